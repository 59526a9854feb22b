//! The parts of a statement as a front end finds them, and the [`Spec`] that they make.

use super::canonical::Numbering;
use super::state::{self, State};
use super::variables::{Declared, arrange};
use super::{Elaborator, Operand};
use crate::error::{Place, Result};
use crate::source::Span;
use crate::{Clash, Spec};
use pfns_kernel::{Lit, Objective, Role, Sort, Statement, TermId, Variable};
use pfns_terms::cone;
use pfns_terms::names::show;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Draft {
    pub assumptions: Vec<Operand>,
    pub requirements: Vec<Operand>,
    pub objectives: Vec<Goal>,
    /// The memories, if the statement is a game.
    pub state: Option<Vec<State>>,
}

/// An objective, and where its term stands.
pub(super) struct Goal {
    pub objective: Objective,
    pub span: Span,
}

/// An assumption or a requirement, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Stated {
    pub lit: Lit,
    pub span: Span,
}

impl Elaborator<'_> {
    /// Adds an assumption.
    pub fn assume(&mut self, formula: Operand) -> Result<()> {
        self.expect(&formula, Sort::Bool)?;
        self.draft.assumptions.push(formula);
        Ok(())
    }

    /// Adds a requirement.
    pub fn require(&mut self, formula: Operand) -> Result<()> {
        self.expect(&formula, Sort::Bool)?;
        self.draft.requirements.push(formula);
        Ok(())
    }

    /// Adds an objective, less important than those before it.
    pub fn objective(&mut self, cost: &Operand, maximize: bool) -> Result<()> {
        let objective = Objective { maximize, term: self.term(cost)? };
        self.draft.objectives.push(Goal { objective, span: cost.span });
        Ok(())
    }

    /// Gives `role` to the variables of every quantifier in the requirements so far.
    pub fn skolemize_requirements(&mut self, role: Role) -> Result<()> {
        self.skolemize(&self.draft.requirements.clone(), role)
    }

    /// Makes the spec. The quantifiers of the requirements must have been skolemized.
    pub fn finish(mut self) -> Result<Spec> {
        let (assumed, required) = (self.assumed()?, self.required()?);
        self.check_assumptions(&assumed)?;
        let memories = self.memories()?;
        let assumptions = self.builder.and(assumed.iter().map(|part| part.lit).collect());
        let requirements = self.builder.and(required.iter().map(|part| part.lit).collect());
        self.spend(0)?;
        self.warn_of_free_outputs(&required, &memories);

        let roots = self
            .draft
            .objectives
            .iter()
            .map(|goal| goal.objective.term)
            .chain([assumptions.term(), requirements.term()])
            .chain(state::roots(&memories));
        let used = self.blocks().cone(self.builder.terms(), roots);
        let bound = self.keep_blocks(&used);
        let goals = &self.draft.objectives;
        let declared = arrange(std::mem::take(&mut self.variables), &used);
        let (terms, numbering) =
            Numbering::new(self.builder.terms(), declared.iter().map(|v| v.term).chain(bound), &used, self.blocks());
        let declarations = declared.iter().map(|variable| self.source.place(variable.span)).collect();
        let clash = self.clash(&required, requirements, &declared);
        let renumbered = |goal: &Goal| Objective { term: numbering.term(goal.objective.term), ..goal.objective };
        let statement = Statement {
            variables: declared.into_iter().filter_map(|declared| variable(declared, &numbering)).collect(),
            assumptions: numbering.lit(assumptions),
            requirements: numbering.lit(requirements),
            objectives: goals.iter().map(renumbered).collect(),
        };
        let objectives = goals.iter().map(|goal| self.source.place(goal.span)).collect();
        let assumptions = self.placed(assumed, assumptions, &numbering);
        let absorbed = self.absorbed(&required, requirements);
        let requirements = self.placed(required, requirements, &numbering);
        Ok(Spec {
            terms,
            statement,
            blocks: self.numbered_blocks(&numbering),
            kind: self.kind(&memories, &numbering),
            requests: Vec::new(),
            text: self.source.text.to_string(),
            declarations,
            assumptions,
            requirements,
            absorbed,
            clash,
            presumed: Vec::new(),
            objectives,
            examples: Vec::new(),
            warnings: self.warnings,
            script: Default::default(),
        })
    }

    fn assumed(&self) -> Result<Vec<Stated>> {
        let stated = |part: &Operand| Ok(Stated { lit: self.quantifier_free(part, "an assumption")?, span: part.span });
        self.draft.assumptions.iter().map(stated).collect()
    }

    fn required(&self) -> Result<Vec<Stated>> {
        self.draft
            .requirements
            .iter()
            .map(|part| Ok(Stated { lit: self.opened(part, true)?, span: part.span }))
            .collect()
    }

    /// Checks that the assumptions mention inputs only.
    fn check_assumptions(&self, assumed: &[Stated]) -> Result<()> {
        let Some(last) = assumed.iter().map(|part| part.lit.term().index()).max() else { return Ok(()) };
        let terms = self.builder.terms();
        let mut output_in: Vec<Option<&Declared>> = vec![None; terms.len()];
        let is_output = |variable: &&Declared| variable.role.map_or(!self.makes_blocks, |role| role != Role::Input);
        for output in self.variables.iter().filter(is_output) {
            output_in[output.term.index()] = Some(output);
        }
        for index in 0..=last {
            let below = self.blocks().below(terms, TermId(index as u32)).find_map(|operand| output_in[operand.index()]);
            output_in[index] = output_in[index].or(below);
        }
        for part in assumed {
            if let Some(output) = output_in[part.lit.term().index()] {
                let cause = format_args!("is an assumption, and mentions the output {}", show(&output.name));
                return Err(self.source.blame(part.span, cause).help("an assumption may mention inputs only"));
            }
        }
        Ok(())
    }

    /// The `parts` that a message may name. If their conjunction, `whole`, folds to false, the statement has no use for
    /// their terms, and the part that completes the contradiction stands for all.
    fn placed(&self, mut parts: Vec<Stated>, whole: Lit, numbering: &Numbering) -> Vec<(Lit, Place)> {
        if self.builder.as_constant(whole) == Some(false) {
            parts = Vec::from_iter(self.contradiction(&parts).map(|span| Stated { lit: whole, span }));
        }
        parts.retain(|part| self.builder.as_constant(part.lit) != Some(true));
        parts.iter().map(|part| (numbering.lit(part.lit), self.source.place(part.span))).collect()
    }

    /// The `parts` that [`Self::placed`] leaves out.
    fn absorbed(&self, parts: &[Stated], whole: Lit) -> Vec<Place> {
        let culprit = (self.builder.as_constant(whole) == Some(false)).then(|| self.contradiction(parts)).flatten();
        let is_absorbed = |part: &&Stated| match culprit {
            Some(culprit) => part.span != culprit,
            None => self.builder.as_constant(part.lit) == Some(true),
        };
        parts.iter().filter(is_absorbed).map(|part| self.source.place(part.span)).collect()
    }

    /// The first two `parts` that are each other's negation, if they have made `whole` false.
    fn clash(&self, parts: &[Stated], whole: Lit, declared: &[Declared]) -> Option<Clash> {
        if self.makes_blocks || self.builder.as_constant(whole) != Some(false) {
            return None;
        }
        let mut earlier = FxHashSet::default();
        let second = parts.iter().find(|part| earlier.insert(part.lit) && earlier.contains(&!part.lit))?;
        let first = parts.iter().find(|part| part.lit == !second.lit)?;
        let used = cone(self.builder.terms(), [first.lit.term()]);
        let (terms, numbering) =
            Numbering::new(self.builder.terms(), declared.iter().map(|v| v.term), &used, self.blocks());
        let requirements = [first, second].map(|part| (numbering.lit(part.lit), self.source.place(part.span)));
        Some(Clash { terms, requirements })
    }

    /// The first part that is false, or the negation of an earlier one.
    pub(super) fn contradiction(&self, parts: &[Stated]) -> Option<Span> {
        let mut earlier = FxHashSet::from_iter([self.builder.constant(true)]);
        parts.iter().find(|part| earlier.insert(part.lit) && earlier.contains(&!part.lit)).map(|part| part.span)
    }
}

/// A variable as the statement has it.
fn variable(declared: Declared, numbering: &Numbering) -> Option<Variable> {
    let renumbered = |(name, input): (String, TermId)| (name, numbering.term(input));
    let parameters = declared.parameters.into_iter().map(renumbered).collect();
    Some(Variable { name: declared.name, role: declared.role?, parameters })
}
