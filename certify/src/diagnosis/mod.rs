//! Says why a spec is partial, and what made a run hard. None of it is proved in the certificate.

mod condition;
pub(crate) mod conflict;
mod cores;
mod difficulty;
mod never;
mod plain;
mod presumed;
mod quantified;

pub use difficulty::Difficulty;

use crate::Options;
use crate::error::{Error, Result};
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Certificate, Lit, Term, TermId, Theorem, Totality};
use pfns_prover::{Meter, Proof};
use pfns_terms::digest::statement_terms;
use pfns_terms::{Builder, Checked, cone, renumber};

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
    if pfns_check::is_about(theorem, spec) { diagnose_checked(spec, theorem.into(), options) } else { Ok(None) }
}

/// The same, for a theorem of either format, which must be about `spec`.
pub fn diagnose_checked(spec: &Spec, theorem: Checked, options: &Options) -> Result<Option<Diagnosis>, Error> {
    let certificate = theorem.certificate();
    let Totality::Partial(input) = &certificate.conclusion.totality else { return Ok(None) };
    let meter = Meter::new(options.timeout, options.progress.clone());
    let (mut proof, region) = (Proof::new(Builder::from_terms(&spec.terms), meter), Region::new(certificate));
    let conflict = match spec.blocks.is_empty() {
        true => conflict::find(&mut proof, spec, input)?,
        false => quantified::conflict(&mut proof, spec, input, options)?,
    };
    if theorem.chain().is_some() {
        // The circuit's link has outputs exactly where the spec has, and no quantifier.
        proof =
            Proof::new(Builder::from_terms(statement_terms(&certificate.statement, &certificate.terms)), proof.meter);
    }
    let proof = &mut proof;
    let never = never::decide(proof, &region)?;
    let condition = if never == Some(true) { None } else { condition::shortest(proof, &region)? };
    Ok(Some(Diagnosis { conflict: conflict.places, is_minimal: conflict.is_minimal, never, condition }))
}

/// Runs `search` on a share of work. `None` if that or the time runs out, which costs a diagnosis only its detail.
fn bounded<T>(proof: &mut Proof, work: u64, search: impl FnOnce(&mut Proof) -> Result<T>) -> Result<Option<T>> {
    match proof.within(work, search) {
        Err(Error::Timeout) => Ok(None),
        result => result,
    }
}

/// Where a certificate's circuit has outputs.
struct Region<'a> {
    certificate: &'a Certificate,
    /// The gates of `realizable` and of the assumptions, operands first.
    gates: Vec<TermId>,
}

impl Region<'_> {
    fn new(certificate: &Certificate) -> Region<'_> {
        let Certificate { terms, statement, realizable, .. } = certificate;
        let used = cone(terms, [realizable.term(), statement.assumptions.term()]);
        let gates = (statement.variables.len()..terms.len()).filter(|&index| used[index]);
        Region { certificate, gates: gates.map(|index| TermId(index as u32)).collect() }
    }

    /// Copies `realizable` to terms that start with the statement's variables.
    fn import(&self, terms: &mut Builder) -> Lit {
        let Certificate { terms: own, statement, realizable, .. } = self.certificate;
        let mut images: Vec<TermId> = (0..own.len() as u32).map(TermId).collect();
        debug_assert!(terms.terms().starts_with(&own[..statement.variables.len()]));
        for gate in &self.gates {
            let mut term = own[gate.index()].clone();
            renumber(&mut term, |id| images[id.index()]);
            if let Term::Linear(sum) | Term::Le(sum) = &mut term {
                sum.terms.sort_unstable_by_key(|entry| entry.0);
            }
            images[gate.index()] = terms.raw(term);
        }
        images[realizable.term().index()].lit().xor(realizable.is_negated())
    }
}
