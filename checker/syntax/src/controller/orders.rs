//! The orders in which a controller's function may take the inputs, and what the names of its parameters say of them.
//!
//! Parameters bind by position. A SyGuS answer has those of the `synth-fun`, and the text of `emit smt2` has the inputs
//! as they are declared. The two differ if the spec calls the function with its variables in another order.

use pfns_kernel::{Role, Statement, TermId};
use pfns_terms::circuit::variables;
use pfns_terms::names::show;
use rustc_hash::FxHashSet;

/// An input for each position.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Order<'a> {
    pub inputs: Vec<TermId>,
    /// The parameters of the `synth-fun`. Empty for the order of declaration.
    parameters: Vec<&'a str>,
}

impl<'a> Order<'a> {
    /// The inputs as they are declared.
    pub fn declared(statement: &Statement) -> Order<'a> {
        Order { inputs: variables(statement, Role::Input).collect(), parameters: Vec::new() }
    }

    /// The inputs as the spec passes them to an output, if that is a SyGuS function.
    pub fn called(statement: &'a Statement, output: TermId) -> Option<Order<'a>> {
        let pairs = &statement.variables[output.index()].parameters;
        let (parameters, inputs) = pairs.iter().map(|(name, input)| (name.as_str(), *input)).unzip();
        (!pairs.is_empty()).then_some(Order { inputs, parameters })
    }

    /// Whether `names` are those of the `synth-fun`'s parameters, or those of the inputs in this order.
    pub fn is_named_by(&self, names: &[&str], statement: &Statement) -> bool {
        let all = |fits: &dyn Fn(usize) -> bool| (0..names.len()).all(|at| fits(at) || self.is_numbered(names, at));
        all(&|at| self.parameters.get(at) == Some(&names[at])) || all(&|at| self.input_name(at, statement) == names[at])
    }

    /// Whether a name is one such as `_x3`, by which an input goes whose own name cannot be used.
    fn is_numbered(&self, names: &[&str], at: usize) -> bool {
        names[at].starts_with('_') && names[at].trim_start_matches('_') == format!("x{}", self.inputs[at].index())
    }

    /// The first position whose name belongs to another position, unless the names are right.
    pub fn misnamed(&self, names: &[&str], statement: &Statement) -> Option<usize> {
        if self.is_named_by(names, statement) {
            return None;
        }
        let inputs: Vec<&str> = (0..names.len()).map(|at| self.input_name(at, statement)).collect();
        [&self.parameters, &inputs].into_iter().find_map(|expected| {
            let known: FxHashSet<&str> = expected.iter().copied().collect();
            (0..expected.len()).find(|&at| names[at] != expected[at] && known.contains(names[at]))
        })
    }

    pub fn input_name<'s>(&self, at: usize, statement: &'s Statement) -> &'s str {
        &statement.variables[self.inputs[at].index()].name
    }

    /// The inputs, for a message.
    pub fn show(&self, statement: &Statement) -> String {
        let names: Vec<_> = (0..self.inputs.len()).map(|at| show(self.input_name(at, statement))).collect();
        format!("({})", names.join(" "))
    }
}
