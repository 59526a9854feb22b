//! A short formula that agrees with `realizable` within the assumptions: the assumption that the spec lacks.
//!
//! The engines write `realizable` as their cases fall. This covers it anew with a few conjunctions of its own atoms,
//! each as wide as the assumptions allow, and does the same for its negation. The shortest text wins. A second
//! round restates that with each `if`, `min` and `max` opened into its branches, which often leaves plain bounds.

use super::{Region, bounded, cores, plain};
use crate::error::Result;
use crate::tuning::{
    CONDITION_ATOMS, CONDITION_CASES, CONDITION_GATES, CONDITION_OPENED_GATES, CONDITION_WIDTH, CONDITION_WORK,
    CONDITION_WORK_PER_STEP,
};
use pfns_emit::Line;
use pfns_kernel::{Certificate, Int, Lit, Statement, Term, TermId, Value};
use pfns_prover::logic::{below, postorder};
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt};
use std::cmp::Reverse;

/// The text of the condition, if a short one is found.
pub(super) fn shortest(proof: &mut Proof, region: &Region) -> Result<Option<String>> {
    let Certificate { statement, steps, .. } = region.certificate;
    if region.gates.len() > CONDITION_GATES {
        return Ok(None);
    }
    let realizable = region.import(&mut proof.terms);
    let search = Search { statement, work: CONDITION_WORK + CONDITION_WORK_PER_STEP * steps.len() as u64 };
    let quoted = search.restate(proof, realizable, false)?;
    let opened = search.restate(proof, quoted.as_ref().map_or(realizable, |quoted| quoted.formula), true)?;
    let lines = opened.into_iter().chain(quoted).map(|found| found.line);
    Ok(lines.filter(|line| line.is_whole).map(|line| line.text).min_by_key(String::len))
}

struct Restated {
    formula: Lit,
    line: Line,
}

struct Search<'a> {
    statement: &'a Statement,
    /// For each restatement.
    work: u64,
}

impl Search<'_> {
    /// The shorter of the two covers of `formula`, if either is found.
    fn restate(&self, proof: &mut Proof, formula: Lit, opens_gates: bool) -> Result<Option<Restated>> {
        let atoms = atoms(&proof.terms, formula, self.statement.assumptions);
        let is_gate =
            |id: &TermId| matches!(proof.terms[*id], Term::Ite(..) | Term::Min(..) | Term::Max(..) | Term::Div(..));
        let gates = || below(&proof.terms, atoms.iter().copied()).into_iter().filter(is_gate).count();
        if atoms.len() > CONDITION_ATOMS || opens_gates && !(1..=CONDITION_OPENED_GATES).contains(&gates()) {
            return Ok(None);
        }
        let mut coverer =
            Coverer { prover: Prover::assuming(proof, &[self.statement.assumptions]), atoms, opens_gates };
        let mut found = Vec::new();
        // Where the work runs out, what has been found by then stands.
        bounded(proof, self.work, |proof| {
            for negate in [true, false] {
                let Some(cases) = coverer.cover(proof, formula.xor(negate))? else { continue };
                // Both covers of a plain conjunction or disjunction have the same atoms.
                let is_flat = cases.len() == 1 || cases.iter().all(|case| case.len() == 1);
                let formula = disjunction(&mut proof.terms, cases).xor(negate);
                let line = Line::new(proof.terms.terms(), self.statement, Value::Bool(formula), CONDITION_WIDTH);
                found.push(Restated { formula, line });
                if is_flat {
                    break;
                }
            }
            Ok(())
        })?;
        Ok(found.into_iter().min_by_key(|found| (!found.line.is_whole, found.line.text.len())))
    }
}

/// The inequalities and Boolean inputs whose values decide `formula` where `assumptions` hold.
fn atoms(terms: &Builder, formula: Lit, assumptions: Lit) -> Vec<TermId> {
    let is_atom = |id: TermId| !matches!(terms[id], Term::And(_));
    let is_assumed = |id: TermId| id == assumptions.term();
    postorder(terms, [formula.term()], is_assumed, is_atom).into_iter().filter(|&id| is_atom(id)).collect()
}

/// The literals of one conjunction.
type Case = Vec<Lit>;

struct Coverer {
    /// It assumes the spec's assumptions.
    prover: Prover,
    atoms: Vec<TermId>,
    /// Whether a case follows one branch of each `if`, `min` and `max`, in place of quoting the gate.
    opens_gates: bool,
}

impl Coverer {
    /// Cases whose union is `target`, with no case and no literal to spare. `None` if they are too many.
    fn cover(&mut self, proof: &mut Proof, target: Lit) -> Result<Option<Vec<Case>>> {
        let (mut cases, mut outside): (Vec<(Lit, Case)>, _) = (Vec::new(), vec![target]);
        while self.prover.refute(proof, &outside)?.is_none() {
            if cases.len() == CONDITION_CASES {
                return Ok(None);
            }
            let Some(mut case) = self.literals(proof) else { return Ok(None) };
            cores::shrink(proof, &mut self.prover, &[!target], &mut case, |lit| *lit)?;
            let all = proof.terms.and(case.clone());
            outside.push(!all);
            cases.push((!all, case));
        }
        // That the target lies outside all the cases is a contradiction. Keep the cases that it needs.
        if cases.len() > 1 {
            cores::shrink(proof, &mut self.prover, &[target], &mut cases, |case| case.0)?;
        }
        Ok(Some(cases.into_iter().map(|case| case.1).collect()))
    }

    /// The atoms as they are in the prover's model. `None` if opening their gates gives too many.
    ///
    /// Those to keep come first: the small, and then those that are far from failing.
    fn literals(&self, proof: &mut Proof) -> Option<Case> {
        let (mut point, terms) = (self.prover.model(proof), &mut proof.terms);
        let mut lits: Case = self.atoms.iter().map(|id| plain::as_at(terms, &mut point, id.lit())).collect();
        if self.opens_gates {
            lits = plain::literals(terms, &mut point, lits, CONDITION_ATOMS)?;
        }
        lits.sort_by_cached_key(|&lit| {
            let slack = terms.as_inequality(lit).map_or(Int::ZERO, |sum| point.sum(terms, &sum).abs());
            (below(terms, [lit.term()]).len(), Reverse(slack), lit)
        });
        Some(lits)
    }
}

/// The union of `cases`, nested so that it prints with ranges and equations.
fn disjunction(terms: &mut Builder, cases: Vec<Case>) -> Lit {
    let excluded = cases.into_iter().map(|case| !conjunction(terms, case)).collect();
    !conjunction(terms, excluded)
}

/// The conjunction, in which the two bounds of one sum are a conjunction of their own.
fn conjunction(terms: &mut Builder, mut lits: Vec<Lit>) -> Lit {
    let bounded_sum = |lit: &Lit| match &terms[lit.term()] {
        Term::Le(sum) => Ok(sum.terms.clone()),
        _ => Err(*lit),
    };
    lits.sort_by_cached_key(bounded_sum);
    let ranges: Vec<Vec<Lit>> = lits.chunk_by(|a, b| bounded_sum(a) == bounded_sum(b)).map(<[Lit]>::to_vec).collect();
    let operands = ranges.into_iter().map(|range| terms.and(range)).collect();
    terms.and(operands)
}
