//! Recognizes outputs that are one vertex map y = Db + d of a linear formula, and proves them by one `affine` step.

use super::matrix::{Elimination, Vector, rational};
use crate::engines::Problem;
use crate::error::Result;
use crate::linear::{Row, lowest_terms};
use crate::tuning::AFFINE_ENTRIES;
use pfns_kernel::{Affine, Equation, Int, Linear, Lit, Term, TermId, Value};
use pfns_prover::logic::{conjuncts, dependents};
use pfns_prover::{Lemma, Proof, literals};
use pfns_terms::{IntExt, LinearExt};
use std::collections::BTreeMap;

/// The lemma `guard` ∧ `equations` ⇒ formula, where the guard is the formula at the equations' values.
///
/// There is none unless the formula is a system Ay ≤ b, and the rows that are tight at the values, up to a constant,
/// hold a basis with an integral inverse.
pub(crate) fn prove(proof: &mut Proof, problem: &Problem, equations: &[Equation], guard: Lit) -> Result<Option<Lemma>> {
    let mut values = BTreeMap::new();
    for equation in equations {
        let Value::Int(value) = equation.value else { return Ok(None) };
        values.insert(equation.variable, proof.terms.form(value));
    }
    let unknowns: Vec<TermId> = values.keys().copied().collect();
    let Some(system) = System::new(proof, problem.formula, &unknowns) else { return Ok(None) };
    let excesses: Vec<Linear> = system.rows.iter().map(|row| row.at(|unknown| &values[&unknown])).collect();
    let Some(inverse) = system.inverse(proof, &unknowns, &excesses)? else { return Ok(None) };

    // At the values a row of the basis is a constant e, so Ay = b + e there, and d = De.
    let offset = |row: &[Int]| row.iter().zip(&excesses).fold(Int::ZERO, |sum, (d, e)| &sum + &(d * &e.constant));
    let map = |equation: &Equation| {
        let row = &inverse[unknowns.binary_search(&equation.variable).expect("it is an unknown")];
        (equation.variable, row.clone(), offset(row))
    };
    let rule =
        Affine { rows: system.atoms.clone(), unknowns: equations.iter().map(map).collect(), denominator: Int::ONE };
    let reason = |excess: Linear| match excess.as_constant().is_some_and(|constant| !constant.is_positive()) {
        true => Vec::new(),
        false => vec![lowest_terms(&mut proof.terms, excess)],
    };
    let reasons: Vec<_> = excesses.iter().cloned().map(reason).collect();
    let equal: Vec<[Lit; 2]> = equations.iter().map(|equation| equation.literals).collect();
    let lemma = super::step::prove(proof, rule, &reasons, &equal)?;
    let known: Vec<Lit> = literals(equations).chain([guard]).collect();
    Ok(Some(proof.deduce(&[&lemma], &known, problem.formula, &[])?))
}

/// The conjuncts of a formula that mention outputs.
struct System {
    atoms: Vec<Lit>,
    rows: Vec<Row>,
}

impl System {
    /// `None` unless each is an inequality that is linear in the outputs, and they are few enough for a dense D.
    fn new(proof: &Proof, formula: Lit, outputs: &[TermId]) -> Option<System> {
        let open = dependents(&proof.terms, formula.term(), outputs);
        let mut atoms = conjuncts(&proof.terms, formula);
        let is_linear = |id: &TermId| matches!(proof.terms[*id], Term::Variable(_) | Term::Le(_) | Term::And(_));
        let is_system = open.iter().all(is_linear) && atoms.iter().all(|&lit| proof.terms.as_inequality(lit).is_some());
        atoms.retain(|lit| open.contains(&lit.term()));
        if !is_system || !(1..=AFFINE_ENTRIES).contains(&(atoms.len() * outputs.len())) {
            return None;
        }
        let row = |&lit: &Lit| Some(Row::split(&proof.terms.as_inequality(lit)?, outputs));
        Some(System { rows: atoms.iter().map(row).collect::<Option<_>>()?, atoms })
    }

    /// D, by unknown and then by row.
    fn inverse(&self, proof: &mut Proof, unknowns: &[TermId], excesses: &[Linear]) -> Result<Option<Vec<Vec<Int>>>> {
        let mut inverse = vec![vec![Int::ZERO; self.rows.len()]; unknowns.len()];
        let mut tight: Vec<usize> = (0..self.rows.len()).filter(|&at| excesses[at].terms.is_empty()).collect();
        tight.sort_by_key(|&at| self.rows[at].left.terms.len());
        let (mut basis, mut elimination) = (Vec::new(), Elimination::new(unknowns.len()));
        for at in tight {
            let row: Vector = unknowns.iter().map(|&y| rational(&self.rows[at].left.coefficient(y))).collect();
            basis.extend(elimination.add(&row, &mut proof.meter)?.then_some(at));
        }
        if basis.len() < unknowns.len() || !elimination.inverse.iter().flatten().all(|entry| entry.is_integer()) {
            return Ok(None);
        }
        for (&at, column) in basis.iter().zip(&elimination.inverse) {
            inverse.iter_mut().zip(column).for_each(|(row, entry)| row[at] = entry.to_integer().into());
        }
        Ok(Some(inverse))
    }
}
