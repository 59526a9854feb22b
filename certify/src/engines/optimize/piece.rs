//! The optimum of a block on one region of the inputs, with the reasons why it is that.

use super::program::Block;
use super::region::{Knowledge, Region};
use super::tableau::{Combination, Row, Slack, Tableau};
use crate::engines::chain::Fact;
use crate::error::{Error, Result};
use crate::linear::lowest_terms;
use pfns_kernel::{Int, Linear, Lit};
use pfns_prover::Proof;
use pfns_prover::logic::ceiling;
use pfns_terms::{IntExt, LinearExt};
use std::rc::Rc;

/// Inequalities with weights, whose sum is some inequality or a stronger one.
pub(super) type Premises = Vec<(Lit, Int)>;

pub(super) struct Piece {
    /// A term over the inputs for each unknown.
    pub values: Vec<Linear>,
    /// For each row: why it holds at the values.
    pub rows: Vec<Premises>,
    /// For each cost.
    pub bounds: Vec<Bound>,
    /// The slacks that are 0 at the values.
    pub basis: Vec<Rc<Slack>>,
    /// By unknown, how it changes with each of those, if by whole numbers.
    pub inverse: Option<Vec<Vec<Int>>>,
    /// The region gives the other premises.
    pub facts: Vec<Fact>,
}

/// Σ weight · cost is no lower at any solution than at the piece's values.
pub(super) struct Bound {
    /// For the costs up to the one that is bounded.
    pub weights: Vec<Int>,
    pub premises: Premises,
}

impl Piece {
    /// The vertex of a tableau, which must be an integer solution wherever `solvable` holds in the region.
    pub fn new(
        proof: &mut Proof,
        knowledge: &mut Knowledge,
        block: &Block,
        region: &Region,
        tableau: &Tableau,
        solvable: Option<Lit>,
    ) -> Result<Piece> {
        let vertex = tableau.unknowns().iter();
        let values: Vec<Linear> =
            vertex.map(|row| ceiling(&mut proof.terms, &tableau.constant(row), &row.denominator)).collect();
        let mut facts = Vec::new();
        let mut justify = |sum: Linear| -> Result<Premises> {
            if sum.as_constant().is_some_and(|constant| !constant.is_positive()) {
                return Ok(Vec::new());
            }
            let (lit, content) = lowest_terms(&mut proof.terms, sum);
            let reasons = region.decide(proof, knowledge, lit, solvable)?;
            facts.extend(reasons.map_err(|_| Error::Internal("an optimal tableau fails in its region".into()))?);
            Ok(vec![(lit, content)])
        };
        let rows = block.rows.iter().map(|row| justify(row.at(&values))).collect::<Result<_>>()?;

        let reached: Vec<Linear> = block.costs.iter().map(|cost| cost.at(&values)).collect();
        let mut bounds = Vec::new();
        for cost in 0..block.costs.len() {
            let Combination { weights, factors } = tableau.combination(cost);
            // This is 0, though perhaps only because some remainder is 0 in the region.
            let gap =
                weights.iter().zip(&reached).fold(tableau.rests(&factors), |sum, (w, cost)| sum.add_scaled(w, cost));
            let mut premises = justify(gap)?;
            premises.extend(tableau.columns.iter().map(|slack| slack.fact.lit).zip(factors));
            bounds.push(Bound { weights, premises });
        }
        let whole = |row: &Row| row.denominator.is_one().then(|| row.entries.clone());
        let inverse = tableau.unknowns().iter().map(whole).collect();
        Ok(Piece { values, rows, bounds, basis: tableau.columns.clone(), inverse, facts })
    }
}
