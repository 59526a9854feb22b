//! The requirements that no outputs meet together at one input.

use super::{bounded, cores};
use crate::engines::variables;
use crate::error::Result;
use crate::points::constant;
use crate::tuning::CONFLICT_WORK;
use pfns_check::spec::{Clash, Place, Spec};
use pfns_kernel::{Int, Lit, TermId};
use pfns_prover::{Proof, Prover, Substitution};
use pfns_terms::Builder;

pub(crate) struct Conflict {
    pub places: Vec<Place>,
    /// Whether none of them can be left out.
    pub is_minimal: bool,
}

impl Conflict {
    /// The ranges that one declaration gives end at one place, and count as one requirement.
    pub fn new<'a>(places: impl Iterator<Item = &'a Place>, is_minimal: bool) -> Conflict {
        let mut places: Vec<Place> = places.cloned().collect();
        places.dedup_by_key(|place| place.bytes.end);
        Conflict { places, is_minimal }
    }
}

/// Which requirements belong together. The lines are made minimal first, and then the statements on them.
pub(super) const LEVELS: [fn(&Place, &Place) -> bool; 2] = [|a, b| a.line == b.line, |a, b| a.bytes.end == b.bytes.end];

/// Requirements that are kept or left out together.
struct Group<'a> {
    /// Each with the input's values in it.
    requirements: Vec<(Lit, &'a Place)>,
    all: Lit,
}

/// A conflict at `input`, which must have no outputs.
pub(super) fn find(proof: &mut Proof, spec: &Spec, input: &[Int]) -> Result<Conflict> {
    let input: Vec<(TermId, &Int)> = variables(&spec.statement, true).into_iter().zip(input).collect();
    let Some(Clash { terms, requirements, .. }) = &spec.clash else {
        let requirements = super::presumed::guarded(&mut proof.terms, spec);
        return among(proof, &requirements, &input);
    };
    // Its terms stand in for the statement's meanwhile, so that one meter counts all the work.
    let own = std::mem::replace(&mut proof.terms, Builder::from_terms(terms));
    let conflict = among(proof, requirements, &input);
    proof.terms = own;
    conflict
}

pub(crate) fn among(proof: &mut Proof, requirements: &[(Lit, Place)], input: &[(TermId, &Int)]) -> Result<Conflict> {
    let mut remaining = at_input(&mut proof.terms, requirements, input);
    let refuted_alone = remaining.iter().find(|entry| proof.terms.as_constant(entry.0) == Some(false));
    if let Some((_, place)) = refuted_alone {
        return Ok(Conflict { places: vec![(*place).clone()], is_minimal: true });
    }
    let (mut prover, mut is_minimal, mut known) = (Prover::new([]), true, 0);
    for belong_together in LEVELS {
        let mut groups = Vec::new();
        for requirements in remaining.chunk_by(|a, b| belong_together(a.1, b.1)) {
            let all = proof.terms.and(requirements.iter().map(|entry| entry.0).collect());
            groups.push(Group { requirements: requirements.to_vec(), all });
        }
        if is_minimal && groups.len() > known.max(1) {
            let shrink = |proof: &mut Proof| cores::shrink(proof, &mut prover, &[], &mut groups, |group| group.all);
            is_minimal = bounded(proof, CONFLICT_WORK, shrink)?.is_some();
        }
        known = groups.len();
        remaining = groups.into_iter().flat_map(|group| group.requirements).collect();
    }
    Ok(Conflict::new(remaining.into_iter().map(|entry| entry.1), is_minimal))
}

/// The requirements with the values of `input` in them, without those that this makes true.
fn at_input<'a>(
    terms: &mut Builder,
    requirements: &'a [(Lit, Place)],
    input: &[(TermId, &Int)],
) -> Vec<(Lit, &'a Place)> {
    let mut values = Substitution::new(input.iter().map(|&(id, value)| (id, constant(terms, id, value))));
    let mut remaining: Vec<_> = requirements.iter().map(|(lit, place)| (values.lit(terms, *lit), place)).collect();
    remaining.retain(|entry| terms.as_constant(entry.0) != Some(true));
    remaining.sort_by_key(|entry| entry.1.bytes.start);
    remaining
}
