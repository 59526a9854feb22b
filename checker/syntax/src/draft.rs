//! The parts of a statement as a reader finds them, and the [`Spec`] that they make.

use super::Spec;
use super::canonical::Numbering;
use super::error::{Result, Warning};
use super::source::Span;
use super::store::{Declared, Operand, Store};
use pfns_kernel::{Lit, Objective, Role, Statement, TermId, Variable};
use pfns_terms::cone;
use pfns_terms::names::show;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Draft {
    pub assumptions: Vec<Operand>,
    /// Their quantifiers have been skolemized.
    pub requirements: Vec<Operand>,
    pub objectives: Vec<(Objective, Span)>,
    pub warnings: Vec<Warning>,
}

impl Draft {
    pub fn finish(self, mut store: Store) -> Result<Spec> {
        let assumed = self.assumptions.iter().map(|operand| store.quantifier_free(operand, "an assumption"));
        let assumed = assumed.collect::<Result<Vec<Lit>>>()?;
        self.check_assumptions(&store, &assumed)?;
        let required = self.requirements.iter().map(|operand| store.lit(operand)).collect::<Result<Vec<Lit>>>()?;
        let (assumptions, requirements) = (store.builder.and(assumed), store.builder.and(required.clone()));
        store.spend(0)?;

        let roots = self.objectives.iter().map(|(objective, _)| objective.term);
        let used = cone(store.builder.terms(), roots.chain([assumptions.term(), requirements.term()]));
        let declared = arrange(std::mem::take(&mut store.variables), &used);
        let (terms, numbering) = Numbering::new(store.builder.terms(), declared.iter().map(|v| v.term), &used);
        let variable = |Declared { name, role, mut parameters, .. }| {
            parameters.iter_mut().for_each(|parameter| parameter.1 = numbering.term(parameter.1));
            Some(Variable { name, role: role?, parameters })
        };
        let statement = Statement {
            variables: declared.into_iter().filter_map(variable).collect(),
            assumptions: numbering.lit(assumptions),
            requirements: numbering.lit(requirements),
            objectives: self.objectives.iter().map(|(o, _)| Objective { term: numbering.term(o.term), ..*o }).collect(),
        };

        let mut stated: Vec<(Lit, &Operand)> = required.into_iter().zip(&self.requirements).collect();
        stated.retain(|entry| store.builder.as_constant(entry.0) != Some(true));
        if store.builder.as_constant(requirements) == Some(false) {
            // The statement has no use for their terms. Blame the one that completes the contradiction.
            let mut earlier = FxHashSet::from_iter([!requirements]);
            let culprit = stated.iter().find(|entry| earlier.insert(entry.0) && earlier.contains(&!entry.0));
            stated = culprit.map(|entry| (requirements, entry.1)).into_iter().collect();
        }
        let placed = stated.into_iter().map(|(lit, operand)| (numbering.lit(lit), store.source.place(operand.span)));
        let objectives = self.objectives.iter().map(|&(_, span)| store.source.place(span)).collect();
        Ok(Spec { terms, statement, requirements: placed.collect(), objectives, warnings: self.warnings })
    }

    /// Checks that the assumptions mention inputs only.
    fn check_assumptions(&self, store: &Store, assumed: &[Lit]) -> Result<()> {
        let Some(last) = assumed.iter().map(|lit| lit.term().index()).max() else { return Ok(()) };
        let terms = store.builder.terms();
        let mut output_in: Vec<Option<&Declared>> = vec![None; terms.len()];
        for output in store.variables.iter().filter(|variable| variable.role != Some(Role::Input)) {
            output_in[output.term.index()] = Some(output);
        }
        for (index, term) in terms[..=last].iter().enumerate() {
            let below = term.operands().find_map(|operand| output_in[operand.term().0.index()]);
            output_in[index] = output_in[index].or(below);
        }
        for (lit, operand) in assumed.iter().zip(&self.assumptions) {
            if let Some(output) = output_in[lit.term().index()] {
                let cause = format_args!("is an assumption, and mentions the output {}", show(&output.name));
                return Err(store.source.blame(operand.span, cause).help("an assumption may mention inputs only"));
            }
        }
        Ok(())
    }
}

/// The statement's variables under distinct names: inputs, outputs, and then the hidden outputs in use, by name.
fn arrange(mut variables: Vec<Declared>, used: &[bool]) -> Vec<Declared> {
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
