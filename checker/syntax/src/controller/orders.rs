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
        self.agree(names, &self.parameters) || self.agree(names, &self.input_names(statement))
    }

    fn agree(&self, names: &[&str], expected: &[&str]) -> bool {
        names.len() == expected.len()
            && (0..names.len()).all(|at| names[at] == expected[at] || self.is_numbered(names, at))
    }

    /// Whether a name is one such as `_x3`, by which an input goes whose own name cannot be used.
    fn is_numbered(&self, names: &[&str], at: usize) -> bool {
        names[at].starts_with('_') && names[at].trim_start_matches('_') == format!("x{}", self.inputs[at].index())
    }

    /// The first position whose name belongs to another position, unless the names are right.
    ///
    /// Those of the `synth-fun` are. So are those of the inputs, in a text `like_emitted`.
    pub fn misnamed(&self, names: &[&str], statement: &Statement, like_emitted: bool) -> Option<usize> {
        let inputs = self.input_names(statement);
        if self.agree(names, &self.parameters) || like_emitted && self.agree(names, &inputs) {
            return None;
        }
        [&self.parameters, &inputs].into_iter().find_map(|expected| {
            let known: FxHashSet<&str> = expected.iter().copied().collect();
            (0..expected.len()).find(|&at| names[at] != expected[at] && known.contains(names[at]))
        })
    }

    pub fn input_names<'s>(&self, statement: &'s Statement) -> Vec<&'s str> {
        self.inputs.iter().map(|input| statement.variables[input.index()].name.as_str()).collect()
    }

    /// The inputs, for a message.
    pub fn show(&self, statement: &Statement) -> String {
        let names: Vec<_> = self.input_names(statement).into_iter().map(show).collect();
        format!("({})", names.join(" "))
    }
}
