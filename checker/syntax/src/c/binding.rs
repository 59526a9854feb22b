//! Finds the variable of the spec for each integer that a function's parameters are, or point to.

use super::fault::{Location, Result};
use super::respelling::Respellings;
use super::tree::{Function, Parameter};
use super::types::{Integer, Rank, Shape, Type};
use pfns_kernel::{Role, Statement, TermId};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names::show;
use rustc_hash::{FxHashMap, FxHashSet};

/// One cell of an argument.
pub(super) struct Leaf {
    /// The parameter and the members that lead to it, each with its indices.
    route: Vec<(String, Vec<usize>)>,
    /// `None` for a pointer.
    pub integer: Option<Integer>,
    /// Whether the caller sees what is written to it.
    pub is_written_back: bool,
    pub variable: Option<TermId>,
}

pub(super) struct Argument {
    pub at: Location,
    /// How many elements it points to. `None` if it is passed by value.
    pub length: Option<usize>,
    pub leaves: Vec<Leaf>,
}

impl Leaf {
    pub fn name(&self) -> String {
        spell(&self.route)
    }

    /// The names that it answers to, the most exact first. For `a.b[1].c` they are that, `b[1].c`, and then `c[1]` and
    /// `c1`; and for `a.c` they are that and `c`.
    fn names(&self) -> Vec<String> {
        let indices: Vec<usize> = self.route.iter().flat_map(|(_, indices)| indices).copied().collect();
        let first_array = self.route.iter().position(|(_, indices)| !indices.is_empty());
        let last = self.route.len() - 1;
        let mut names: Vec<String> = (0..=first_array.unwrap_or(last)).map(|from| spell(&self.route[from..])).collect();
        let (member, digits) = (self.route[last].0.clone(), Vec::from_iter(indices.iter().map(usize::to_string)));
        names.extend([spell(&[(member.clone(), indices)]), member + &digits.join("_")]);
        names
    }
}

fn spell(route: &[(String, Vec<usize>)]) -> String {
    let step = |(name, indices): &(String, Vec<usize>)| indices.iter().fold(name.clone(), |s, i| format!("{s}[{i}]"));
    route.iter().map(step).collect::<Vec<_>>().join(".")
}

pub(super) struct Binder<'a> {
    statement: &'a Statement,
    variables: FxHashMap<&'a str, TermId>,
    limits: &'a Limits,
    /// Code from `emit c` spells each array as the spec does, and respells what is no identifier.
    is_emitted: bool,
}

impl<'a> Binder<'a> {
    pub fn new(statement: &'a Statement, is_emitted: bool, limits: &'a Limits) -> Binder<'a> {
        let visible = (0..).zip(&statement.variables).filter(|(_, variable)| variable.role != Role::Hidden);
        let variables = visible.map(|(id, variable)| (variable.name.as_str(), TermId(id))).collect();
        Binder { statement, variables, limits, is_emitted }
    }

    fn role(&self, variable: TermId) -> Role {
        self.statement.variables[variable.index()].role
    }

    /// No variable is bound twice.
    pub fn arguments(&self, function: &Function) -> Result<Vec<Argument>> {
        let (mut arguments, mut bound, mut cells) = (Vec::new(), FxHashSet::default(), 0);
        for parameter in &function.parameters {
            let argument = self.argument(parameter)?;
            cells += argument.leaves.len();
            parameter.at.check(self.limits, Limit::Elements, cells)?;
            let mut variables = argument.leaves.iter().filter_map(|leaf| leaf.variable);
            if let Some(twice) = variables.find(|&variable| !bound.insert(variable)) {
                let name = show(&self.statement.variables[twice.index()].name);
                return parameter.at.refuse(format_args!("two parameters or members have the name of {name}"));
            }
            arguments.push(argument);
        }
        Ok(arguments)
    }

    /// A pointer without a length points to one element if that binds, and else to as many as bind.
    fn argument(&self, parameter: &Parameter) -> Result<Argument> {
        let at = parameter.at;
        let leaves_of = |ty: &Type, indices: Vec<usize>| {
            let (mut route, mut leaves) = (vec![(parameter.name.to_string(), indices)], Vec::new());
            self.collect(ty, parameter.ty.pointee().is_some(), &mut route, &mut leaves);
            leaves
        };
        let Some(pointee) = parameter.ty.pointee() else {
            return Ok(Argument { at, length: None, leaves: leaves_of(&parameter.ty, Vec::new()) });
        };
        let binds = |leaves: &[Leaf]| leaves.iter().any(|leaf| leaf.variable.is_some());
        let single = leaves_of(pointee, Vec::new());
        if parameter.length.is_none_or(|length| length == 1) && (binds(&single) || self.is_emitted) {
            return Ok(Argument { at, length: Some(1), leaves: single });
        }
        let (mut length, mut leaves) = (0, Vec::new());
        while parameter.length != Some(length) {
            let element = leaves_of(pointee, vec![length]);
            if parameter.length.is_none() && !binds(&element) {
                break;
            }
            leaves.extend(element);
            at.check(self.limits, Limit::Elements, leaves.len())?;
            length += 1;
        }
        Ok(Argument { at, length: Some(length.max(1)), leaves: if length == 0 { single } else { leaves } })
    }

    fn collect(&self, ty: &Type, is_shared: bool, route: &mut Vec<(String, Vec<usize>)>, leaves: &mut Vec<Leaf>) {
        let last = route.len() - 1;
        match &ty.shape {
            Shape::Void => {}
            Shape::Array(element, length) => {
                for index in 0..length.unwrap_or(0) {
                    route[last].1.push(index);
                    self.collect(element, is_shared, route, leaves);
                    route[last].1.pop();
                }
            }
            Shape::Struct(_) => {
                for member in ty.members() {
                    route.push((member.name.to_string(), Vec::new()));
                    self.collect(&member.ty.qualified(ty.is_const), is_shared, route, leaves);
                    route.pop();
                }
            }
            Shape::Integer(_) | Shape::Pointer(_) => {
                let is_written_back = is_shared && !ty.is_const;
                let mut leaf = Leaf { route: route.clone(), integer: ty.integer(), is_written_back, variable: None };
                leaf.variable = self.variable(&leaf);
                leaves.push(leaf);
            }
        }
    }

    fn variable(&self, leaf: &Leaf) -> Option<TermId> {
        leaf.integer?;
        let names = if self.is_emitted { vec![spell(&leaf.route[1..])] } else { leaf.names() };
        let may_be = |role: Role| match role {
            Role::Input => !(self.is_emitted && leaf.route[0].0 == "out"),
            _ => leaf.is_written_back && (!self.is_emitted || leaf.route[0].0 == "out"),
        };
        let mut named = names.iter().filter_map(|name| self.variables.get(name.as_str()).copied());
        named.find(|&variable| may_be(self.role(variable)))
    }

    /// In code from `emit c`, each variable that is left takes the member that respells it: an output one of `out`, and
    /// an input one of `in` or `state`.
    pub fn bind_respelled(&self, function: &Function, arguments: &mut [Argument]) {
        let bound: FxHashSet<TermId> = arguments.iter().flat_map(|a| &a.leaves).filter_map(|l| l.variable).collect();
        for (role, parameters) in [(Role::Input, &["in", "state"][..]), (Role::Output, &["out"])] {
            let own = function.parameters.iter().zip(&mut *arguments).filter(|(p, _)| parameters.contains(&&*p.name));
            // A struct without variables has one plain `char`.
            let is_free = |leaf: &&mut Leaf| {
                leaf.variable.is_none() && leaf.integer.is_some_and(|integer| integer.rank != Rank::PlainChar)
            };
            let mut free: Vec<&mut Leaf> = own.flat_map(|(_, argument)| &mut argument.leaves).filter(is_free).collect();
            let mut members = Respellings::new(free.iter().map(|leaf| spell(&leaf.route[1..])));
            for variable in pfns_terms::circuit::variables(self.statement, role).filter(|id| !bound.contains(id)) {
                if let Some(position) = members.take(&self.statement.variables[variable.index()].name) {
                    free[position].variable = Some(variable);
                }
            }
        }
    }
}
