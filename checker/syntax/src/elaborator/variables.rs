//! Inputs, outputs and bound variables, and their order and names in the statement.

use super::{Elaborator, KEPT, Meaning, Operand};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Linear, Role, Sort, TermId, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable of the text.
pub(crate) struct Declared {
    pub name: String,
    pub term: TermId,
    /// Where it is declared.
    pub span: Span,
    /// `None` for a bound variable, until its quantifier is found in the statement.
    pub role: Option<Role>,
    pub bound: bool,
    /// Whether, as an output, it gets no warning although nothing depends on it.
    pub may_be_free: bool,
    /// For a SyGuS function, each parameter's name and the input that is passed for it.
    pub parameters: Vec<(String, TermId)>,
}

impl Elaborator<'_> {
    /// A new variable, declared at [`Elaborator::at`]. One without a role is bound by a quantifier.
    pub fn declare(&mut self, name: &str, sort: Sort, role: Option<Role>) -> Result<Meaning> {
        self.spend(4 * KEPT + 8 * name.len() as u64)?;
        let (term, span, bound) = (self.builder.variable(sort), self.at, role.is_none());
        self.has_quantifier.set(self.has_quantifier.get() || bound);
        self.variables.push(Declared {
            name: name.into(),
            term,
            span,
            role,
            bound,
            may_be_free: false,
            parameters: Vec::new(),
        });
        self.variable(term)
    }

    /// The meaning of a variable that the builder holds.
    pub fn variable(&mut self, term: TermId) -> Result<Meaning> {
        match self.builder[term].sort() {
            Sort::Int => self.keep(Linear::term(term)),
            Sort::Bool => Ok(Meaning::Bool(term.lit(), None)),
        }
    }

    /// The declared input that an operand is.
    pub fn input(&mut self, operand: &Operand) -> Result<Option<TermId>> {
        let variable = self.as_variable(operand)?.map(|at| &self.variables[at]);
        Ok(variable.filter(|variable| variable.role == Some(Role::Input)).map(|input| input.term))
    }

    /// The position of the variable that an operand is.
    pub fn as_variable(&mut self, operand: &Operand) -> Result<Option<usize>> {
        let term = match self.value(operand)? {
            Value::Bool(lit) if lit.is_negated() || self.quantifier(operand).is_some() => return Ok(None),
            value => value.term().0,
        };
        Ok(self.variables.binary_search_by_key(&term, |variable| variable.term).ok())
    }
}

/// The statement's variables under distinct names: inputs, outputs, and then the hidden outputs in use, by name.
pub(super) fn arrange(mut variables: Vec<Declared>, used: &[bool]) -> Vec<Declared> {
    let is_used = |term: TermId| used[term.index()];
    variables.retain(|v| v.role.is_some_and(|role| role != Role::Hidden || !v.bound || is_used(v.term)));
    let rank = |variable: &Declared| variable.role.map(|role| role as u8);
    variables.sort_by_key(|variable| (rank(variable), variable.bound));
    if variables.iter().any(|variable| variable.bound) {
        rename_apart(&mut variables);
    }
    let visible = variables.partition_point(|variable| variable.role != Some(Role::Hidden));
    variables[visible..].sort_by(|a, b| a.name.cmp(&b.name));
    variables
}

/// Renames each bound variable whose name is taken to the first free one of `name_2`, `name_3` and so on.
fn rename_apart(variables: &mut [Declared]) {
    let mut taken: FxHashSet<&str> = variables.iter().filter(|v| !v.bound).map(|v| v.name.as_str()).collect();
    let clashes = |index: &usize| variables[*index].bound && !taken.insert(&variables[*index].name);
    let clashing: Vec<usize> = (0..variables.len()).filter(clashes).collect();
    let mut suffixes: FxHashMap<&str, usize> = FxHashMap::default();
    let mut fresh = Vec::new();
    for &index in &clashing {
        let name = variables[index].name.as_str();
        let suffix = suffixes.entry(name).or_insert(1);
        let candidates = std::iter::repeat_with(|| {
            *suffix += 1;
            format!("{name}_{suffix}")
        });
        fresh.extend(candidates.filter(|candidate| !taken.contains(candidate.as_str())).take(1));
    }
    clashing.into_iter().zip(fresh).for_each(|(index, name)| variables[index].name = name);
}
