//! The outputs as the low bits of a cost.

use super::plan::{self, Decision, Domain, Plan};
use crate::analysis::ranges::Ranges;
use crate::engines::Problem;
use crate::engines::query::attempt;
use crate::error::Result;
use crate::tuning::{ENCLOSURE_WORK, FIELD_BITS, MOST_VALUES};
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_prover::logic::below;
use pfns_prover::{Proof, Prover};
use pfns_terms::{Builder, IntExt, LinearExt};

/// The bits of one output.
pub(super) struct Field {
    pub output: TermId,
    /// The output less its least value. A Boolean counts 0 or 1.
    pub count: Linear,
    /// The count is below this power of two.
    pub radix: Int,
    /// The product of the radices before it.
    pub weight: Int,
}

impl Field {
    /// The output's value, given its count.
    pub fn value(&self, terms: &mut Builder, count: &Linear) -> Value {
        match terms[self.output].sort() {
            Sort::Bool => Value::Bool(terms.le(&Linear::constant(Int::ONE), count)),
            Sort::Int => Value::Int(terms.int(count.clone().offset(&-&self.count.constant))),
        }
    }
}

/// A plan that decides every output, and their fields from the lowest up, if they take few bits.
pub(super) fn lay_out(proof: &mut Proof, problem: &Problem) -> Result<Option<(Plan, Vec<Field>)>> {
    let mut conjuncts = vec![problem.formula];
    let mut ranges = Ranges::new(&proof.terms, &[problem.context, problem.formula]);
    for &output in &problem.outputs {
        let range = ranges.term(&proof.terms, output);
        if range.low.is_none() || range.high.is_none() {
            let Some(bounds) = enclosure(proof, problem, output)? else { return Ok(None) };
            conjuncts.push(bounds);
        }
    }
    let enclosed = Problem { formula: proof.terms.and(conjuncts), ..problem.clone() };
    let plan = plan::candidates(proof, &enclosed)?.into_iter().find(|plan| plan.rest.is_empty());
    Ok(plan.and_then(|plan| fields(&mut proof.terms, problem, &plan).map(|fields| (plan, fields))))
}

/// That an output lies between the constants that it is compared with, if those are close and the formula implies it.
fn enclosure(proof: &mut Proof, problem: &Problem, output: TermId) -> Result<Option<Lit>> {
    let threshold = |id: TermId| match &proof.terms[id] {
        Term::Le(sum) if matches!(&sum.terms[..], [(only, factor)] if *only == output && factor.is_one()) => {
            Some((-&sum.constant, id.lit()))
        }
        _ => None,
    };
    let thresholds: Vec<(Int, Lit)> =
        below(&proof.terms, [problem.formula.term()]).into_iter().filter_map(threshold).collect();
    let (Some(first), Some(last)) = (thresholds.iter().min(), thresholds.iter().max()) else { return Ok(None) };
    if first == last || &last.0 - &first.0 > Int::new(MOST_VALUES as i64) {
        return Ok(None);
    }
    let bounds = proof.terms.and(vec![!first.1, last.1]);
    let lemma = attempt(proof, ENCLOSURE_WORK, Prover::new([]), &[], &[problem.context, problem.formula], bounds)?;
    Ok(lemma.map(|_| bounds))
}

/// In the order of the problem's outputs.
fn fields(terms: &mut Builder, problem: &Problem, plan: &Plan) -> Option<Vec<Field>> {
    let (mut fields, mut shift) = (Vec::new(), 0);
    for &output in &problem.outputs {
        let domain = plan.decisions.iter().find_map(|decision| match decision {
            Decision::Value(domain) if domain.output == output => Some(domain),
            _ => None,
        })?;
        let (count, most) = count(terms, domain)?;
        let bits = i64::BITS - most.leading_zeros();
        if shift + bits > FIELD_BITS {
            return None;
        }
        fields.push(Field { output, count, radix: Int::new(1 << bits), weight: Int::new(1 << shift) });
        shift += bits;
    }
    Some(fields)
}

/// An output's count, and the greatest that it can be.
fn count(terms: &mut Builder, domain: &Domain) -> Option<(Linear, i64)> {
    if terms[domain.output].sort() == Sort::Bool {
        return Some((terms.ite(domain.output.lit(), Linear::constant(Int::ONE), Linear::constant(Int::ZERO)), 1));
    }
    let values = || domain.values.iter().map(|value| terms.form(value.term().0).constant);
    let (low, high) = (values().min()?, values().max()?);
    Some((Linear::term(domain.output).offset(&-&low), (&high - &low).small()?))
}
