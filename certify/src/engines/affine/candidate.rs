//! One system with one map, as gates of the circuit and as an `affine` step.
//!
//! The kernel's gates divide Db + d, so each offset has a division of its own. The circuit divides Db and tests the
//! remainder instead: all the candidates of one basis then share their divisions.

use super::{map::Map, system::System};
use crate::engines::recorder::record;
use crate::engines::select::Case;
use crate::engines::{Problem, default_value};
use crate::error::{Error, Result};
use pfns_kernel::{Affine, Equation, Int, Linear, Lit, Step, Value};
use pfns_prover::Prover;
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{Builder, IntExt, LinearExt};

pub(super) struct Candidate {
    /// The system's conditions hold, and Db + d is an integer solution of its rows.
    pub guard: Lit,
    system: System,
    map: Map,
    /// Db + d by unknown, where the guard holds.
    unknowns: Vec<Linear>,
    /// In the order of the problem's outputs.
    outputs: Vec<Value>,
}

impl Candidate {
    pub fn new(terms: &mut Builder, problem: &Problem, system: System, map: Map) -> Candidate {
        let (a, b): (Vec<Linear>, Vec<Linear>) = system.rows.iter().map(|row| system.sides(row)).unzip();
        let numerator =
            |(row, offset): &(Vec<Int>, Int)| Linear::sum(&row.iter().zip(&b).collect::<Vec<_>>(), offset.clone());
        let numerators: Vec<Linear> = map.rows.iter().map(numerator).collect();
        let (unknowns, mut guard): (Vec<Linear>, Vec<Lit>) =
            numerators.iter().map(|numerator| exact_quotient(terms, numerator, &map.denominator)).unzip();
        for (a, b) in a.iter().zip(&b) {
            let products = system.unknowns.iter().zip(&numerators);
            let excess =
                products.fold(b.times(&-&map.denominator), |sum, (&y, n)| sum.add_scaled(&a.coefficient(y), n));
            guard.push(terms.nonpositive(excess));
        }
        guard.extend(&system.conditions);
        let outputs = problem.outputs.iter().map(|&y| match system.unknowns.binary_search(&y) {
            Ok(index) => Value::Int(terms.int(unknowns[index].clone())),
            Err(_) if system.booleans.contains(&y.lit()) => Value::Bool(terms.constant(true)),
            Err(_) => default_value(terms, y),
        });
        Candidate { outputs: outputs.collect(), guard: terms.and(guard), system, map, unknowns }
    }

    /// The case in which the outputs take this candidate's values.
    pub fn prove(&self, proof: &mut Proof, problem: &Problem) -> Result<Case> {
        let equations: Vec<Equation> =
            problem.outputs.iter().zip(&self.outputs).map(|(&y, &value)| proof.equation(y, value)).collect();
        let known: Vec<Lit> = literals(&equations).chain([self.guard]).collect();
        let lemma = match self.unknowns.is_empty() {
            true => implied(proof, &mut Prover::new([]), &known, problem.formula)?,
            false => self.apply_rule(proof, &known, problem.formula)?,
        };
        Ok(Case { guard: self.guard, equations, lemma })
    }

    /// `known` gives the premises of the `affine` step, the step gives the rows, and the rows give the formula.
    fn apply_rule(&self, proof: &mut Proof, known: &[Lit], formula: Lit) -> Result<Lemma> {
        let System { unknowns, rows, conditions, booleans } = &self.system;
        let rule = Affine {
            rows: rows.iter().map(|row| proof.terms.atom(row.clone())).collect(),
            unknowns: unknowns.iter().zip(self.map.rows.clone()).map(|(&y, (row, offset))| (y, row, offset)).collect(),
            denominator: self.map.denominator.clone(),
        };
        let (built, gates) = record(&mut proof.terms, |gates| rule.build(gates))?;
        let step = proof.derive(Step::Affine(Box::new(rule), gates), built.clause().into());

        // One equality at a time, operands first: none of these queries needs a branch on integers.
        let mut prover = Prover::assuming(proof, known);
        for ((&unknown, &quotient), value) in unknowns.iter().zip(&built.values).zip(&self.unknowns) {
            for gap in [quotient, unknown].map(|term| proof.terms.form(term).minus(value)) {
                for half in [gap.negated(), gap].map(|half| proof.terms.nonpositive(half)) {
                    prover.refute(proof, &[!half])?;
                }
            }
        }
        let others = proof.terms.and([&conditions[..], booleans].concat());
        let mut lemmas = vec![step, implied(proof, &mut Prover::new([]), &[built.system, others], formula)?];
        for premise in [built.guard, built.taken, others] {
            lemmas.push(implied(proof, &mut prover, &[], premise)?);
        }
        let opaque = [built.guard, built.taken, built.system, others, self.guard, formula].map(Lit::term);
        Ok(proof.deduce(&lemmas.iter().collect::<Vec<_>>(), known, formula, &opaque)?)
    }
}

fn implied(proof: &mut Proof, prover: &mut Prover, premises: &[Lit], goal: Lit) -> Result<Lemma> {
    prover.prove(proof, premises, goal)?.ok_or_else(|| Error::Internal("an affine candidate misses its system".into()))
}

/// `numerator` / `denominator` where that is an integer, and the condition that it is one.
fn exact_quotient(terms: &mut Builder, numerator: &Linear, denominator: &Int) -> (Linear, Lit) {
    let varying = Linear { terms: numerator.terms.clone(), constant: Int::ZERO };
    let value = terms.div(&varying, denominator).offset(&numerator.constant.div_ceil(denominator));
    let is_exact = terms.eq(&value.times(denominator), numerator);
    (value, is_exact)
}
