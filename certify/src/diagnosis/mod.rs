//! Says why a spec is partial, and what made a run hard. None of it is proved in the certificate.

mod condition;
mod conflict;
mod cores;
mod difficulty;

pub use difficulty::Difficulty;

use crate::Options;
use crate::error::{Error, Result};
use crate::tuning::{CONDITION_WORK, CONDITION_WORK_PER_STEP, NEVER_SHARES};
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Certificate, Theorem, Totality};
use pfns_prover::logic::below;
use pfns_prover::{Meter, Proof, Prover};
use pfns_terms::Builder;

/// Why a spec is partial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Requirements that no outputs meet together at the certificate's counterexample, in the order of the file.
    pub conflict: Vec<Place>,
    /// Whether it is shown that none of them can be left out. Only a lack of work or time makes it false.
    pub is_minimal: bool,
    /// Whether no input within the assumptions has outputs; `None` if that took too much work or time.
    pub never: Option<bool>,
    /// A short `.pa` formula that, within the assumptions, holds exactly where outputs exist, if one was found.
    pub condition: Option<String>,
}

/// Explains a theorem about `spec`. `None` if the spec is total, or the theorem is about another.
///
/// Counted work bounds each search. Where that or `options.timeout` runs out, the diagnosis says less.
///
/// ```
/// use pfns_check::spec::{Format, read_str};
///
/// let options = pfns_certify::Options::default();
/// let text = "input load in 0..99\noutput fan in 0..5\nrequire 10 * fan >= load";
/// let spec = read_str("fan.pa", text, Format::Pa, &options.limits)?;
/// let certified = pfns_certify::certify(&spec, &options)?;
///
/// let diagnosis = pfns_certify::diagnose(&spec, &certified.theorem, &options)?.expect("the spec is partial");
/// assert_eq!(diagnosis.conflict.iter().map(|place| place.line).collect::<Vec<_>>(), [2, 3]);
/// assert_eq!(diagnosis.condition.as_deref(), Some("load <= 50"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn diagnose(spec: &Spec, theorem: &Theorem, options: &Options) -> Result<Option<Diagnosis>, Error> {
    let certificate = theorem.certificate();
    let Totality::Partial(input) = &certificate.conclusion.totality else { return Ok(None) };
    if !pfns_check::is_about(theorem, spec) {
        return Ok(None);
    }
    let used = spec.terms.len().max(certificate.realizable.term().index() + 1);
    let meter = Meter::new(options.timeout, options.progress.clone());
    let proof = &mut Proof::new(Builder::from_terms(&certificate.terms[..used]), meter);

    let conflict = conflict::find(proof, spec, input)?;
    let never = is_never_realizable(proof, certificate)?;
    let work = CONDITION_WORK + CONDITION_WORK_PER_STEP * certificate.steps.len() as u64;
    let condition = if never == Some(true) { None } else { condition::shortest(proof, certificate, work)? };
    Ok(Some(Diagnosis { conflict: conflict.places, is_minimal: conflict.is_minimal, never, condition }))
}

/// Runs `search` on a share of work. `None` if that or the time runs out, which costs a diagnosis only its detail.
fn bounded<T>(proof: &mut Proof, work: u64, search: impl FnOnce(&mut Proof) -> Result<T>) -> Result<Option<T>> {
    match proof.within(work, search) {
        Err(Error::Timeout) => Ok(None),
        result => result,
    }
}

/// Under the assumptions, the requirements can be met exactly if `realizable` can. Either may be far easier to decide.
fn is_never_realizable(proof: &mut Proof, certificate: &Certificate) -> Result<Option<bool>> {
    let Certificate { statement, realizable, .. } = certificate;
    let mut formulas = [*realizable, statement.requirements];
    formulas.sort_by_cached_key(|formula| below(&proof.terms, [formula.term()]).len());
    for share in NEVER_SHARES {
        for formula in formulas {
            let refuted = bounded(proof, share, |proof| {
                Ok(Prover::assuming(proof, &[statement.assumptions, formula]).refute(proof, &[])?.is_some())
            })?;
            if refuted.is_some() {
                return Ok(refuted);
            }
        }
    }
    Ok(None)
}
