//! Auxiliary outputs. A certificate has no variables but the spec's, so a step that wants one more uses a *stand-in*.
//!
//! Every rule but `witness` stays valid when a variable is replaced by a gate. So the steps about a stand-in are copied
//! twice: with the term that defines it, to show that no solution is lost, and with the value that the circuit gives
//! it, to show that the circuit is right. The originals are never used, and leave the certificate.

use super::query::Query;
use super::relink::{Relinked, relink};
use super::{Problem, Solution};
use crate::error::Result;
use pfns_kernel::{ClauseId, Equation, Lit, Step, Term, TermId, Value};
use pfns_prover::logic::{operands, postorder};
use pfns_prover::{Lemma, Positions, Proof, Relocate};
use pfns_terms::Builder;
use rustc_hash::FxHashMap;

/// Some stand-ins, each with the equation that *ties* it to a term over the problem's variables.
pub(super) struct StandIns {
    pub ties: Vec<Equation>,
    /// The first step that may mention one.
    first_step: usize,
}

/// A copy of some steps with gates in place of the stand-ins.
struct Replay<'a> {
    terms: &'a mut Builder,
    /// No earlier term mentions a stand-in.
    first: TermId,
    images: FxHashMap<TermId, TermId>,
    copies: FxHashMap<ClauseId, ClauseId>,
}

impl StandIns {
    pub fn new(proof: &mut Proof, definitions: &[Value]) -> StandIns {
        let variables: Vec<TermId> = definitions.iter().map(|value| proof.terms.variable(value.term().1)).collect();
        let ties = variables.into_iter().zip(definitions).map(|(variable, &value)| proof.equation(variable, value));
        StandIns { ties: ties.collect(), first_step: proof.earlier_steps + proof.steps.len() }
    }

    /// A solution of `problem` from one of an inner problem that has the stand-ins among its outputs.
    ///
    /// By the `links`, the ties and the formula imply the inner formula, at no higher costs; and so do the inner formula
    /// and the `further` equations imply the formula. `None` if the inner proof has a `witness` step.
    pub fn lift(
        &self,
        proof: &mut Proof,
        problem: &Problem,
        inner: &Problem,
        solution: &Solution,
        further: &[Equation],
        links: &[Lemma],
    ) -> Result<Option<Solution>> {
        let is_stand_in = |equation: &Equation| self.ties.iter().any(|tie| tie.variable == equation.variable);
        let mut whole = solution.clone();
        whole.equations.extend(further);
        let computed: Vec<Equation> = whole.equations.iter().copied().filter(is_stand_in).collect();
        let Some(tied) = self.copy(proof, &self.ties, inner, &whole, links)? else { return Ok(None) };
        let Some(run) = self.copy(proof, &computed, inner, &whole, links)? else { return Ok(None) };

        let (mut merged, mut equations) = (run.solution, Vec::new());
        merged.complete = tied.solution.complete;
        for (least, other) in merged.optima.iter_mut().zip(tied.solution.optima) {
            least.bound = other.bound;
        }
        for (copy, _) in merged.equations.iter().zip(&whole.equations).filter(|(_, own)| !is_stand_in(own)) {
            equations.push(proof.equation(copy.variable, copy.value));
        }
        let least = merged.optima.iter().map(|least| least.level.value.clone()).collect();
        let links = Query::new(tied.links.iter().chain(&run.links)).hide([tied.formula, run.formula, problem.formula]);
        relink(proof, problem, &merged, Relinked { equations, realizable: merged.realizable, least }, links).map(Some)
    }

    /// The solution and the links with the stand-ins at the values of `equations`, which the links then prove too.
    fn copy(
        &self,
        proof: &mut Proof,
        equations: &[Equation],
        inner: &Problem,
        solution: &Solution,
        links: &[Lemma],
    ) -> Result<Option<Copied>> {
        let mut copied = Copied { solution: solution.clone(), links: links.to_vec(), formula: inner.formula };
        let Some(needed) = self.needed(proof, &mut copied) else { return Ok(None) };
        proof.meter.spend(10 * needed.len())?;
        let (mut equations, next) = (equations.to_vec(), proof.earlier_steps + proof.steps.len());
        let copies = needed.iter().zip(next..).map(|(&id, copy)| (id, ClauseId(copy as u32))).collect();
        let mut steps: Vec<Step> =
            needed.iter().map(|id| proof.steps[id.0 as usize - proof.earlier_steps].clone()).collect();
        let mut replay =
            Replay { terms: &mut proof.terms, first: self.ties[0].variable, images: FxHashMap::default(), copies };
        for equation in &mut equations {
            equation.value.relocate(&mut replay);
            let wire = replay.wire(equation.value);
            replay.images.insert(equation.variable, wire);
            equation.variable = wire;
            equation.literals.relocate(&mut replay);
        }
        steps.relocate(&mut replay);
        copied.relocate(&mut replay);
        steps.into_iter().for_each(|step| _ = proof.push(step));
        for Equation { variable, value, literals } in equations {
            let (value, _) = value.term();
            let wires = postorder(&proof.terms, [variable], |id| id == value, |_| false);
            let query = Query::new([]).open_gates(wires).hide([value.lit()]);
            for lit in literals {
                copied.links.push(query.prove(proof, &[], lit)?);
            }
        }
        Ok(Some(copied))
    }

    /// The steps since the stand-ins were made on which some lemmas rest, in order, unless one is a `witness` step.
    fn needed(&self, proof: &Proof, lemmas: &mut Copied) -> Option<Vec<ClauseId>> {
        let mut mentioned = Mentioned(Vec::new());
        lemmas.relocate(&mut mentioned);
        let (mut pending, mut seen) = (mentioned.0, std::collections::BTreeSet::new());
        while let Some(ClauseId(id)) = pending.pop() {
            if id as usize >= self.first_step && seen.insert(id) {
                match &proof.steps[id as usize - proof.earlier_steps] {
                    Step::Resolve(_, hints) => pending.extend(hints),
                    Step::Witness(..) => return None,
                    _ => {}
                }
            }
        }
        Some(seen.into_iter().map(ClauseId).collect())
    }
}

/// What one replay gives.
struct Copied {
    solution: Solution,
    links: Vec<Lemma>,
    formula: Lit,
}

impl Relocate for Copied {
    fn relocate(&mut self, to: &mut impl Positions) {
        self.solution.relocate(to);
        self.links.relocate(to);
        self.formula.relocate(to);
    }
}

/// Moves nothing, and lists the steps that it is asked about.
struct Mentioned(Vec<ClauseId>);

impl Positions for Mentioned {
    fn term(&mut self, id: TermId) -> TermId {
        id
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        self.0.push(id);
        id
    }
}

impl Replay<'_> {
    /// A new gate with this value. Being new, it makes no two terms of the copy coincide.
    fn wire(&mut self, mut value: Value) -> TermId {
        let known = self.terms.terms().len();
        while value.term().0.index() < known {
            value = match value {
                Value::Int(id) => Value::Int(self.terms.raw(Term::Max(id, id))),
                Value::Bool(lit) => Value::Bool(self.terms.raw(Term::And(vec![lit])).lit()),
            };
        }
        value.term().0
    }
}

impl Positions for Replay<'_> {
    fn term(&mut self, root: TermId) -> TermId {
        let is_done = |replay: &Replay, id: TermId| id < replay.first || replay.images.contains_key(&id);
        if !is_done(self, root) {
            for id in postorder(self.terms, [root], |id| is_done(self, id), |_| false) {
                let mut term = self.terms[id].clone();
                let changes = operands(self.terms, id)
                    .any(|operand| self.images.get(&operand).is_some_and(|&image| image != operand));
                term.relocate(self);
                let image = if changes { self.terms.raw(term) } else { id };
                self.images.insert(id, image);
            }
        }
        self.images.get(&root).copied().unwrap_or(root)
    }

    fn clause(&mut self, id: ClauseId) -> ClauseId {
        self.copies.get(&id).copied().unwrap_or(id)
    }
}
