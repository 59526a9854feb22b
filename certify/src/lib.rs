//! Synthesizes a circuit from a Presburger spec, with a certificate that `pfns-check` verifies.
//!
//! Nothing here is trusted: [`certify`] has the kernel check its own work, and a user checks it again.
//!
//! ```
//! use pfns_check::spec::{Format, read_str};
//!
//! let options = pfns_certify::Options::default();
//! let text = "input x  output y  require x < y <= x + 8 and y = 0 (mod 8)";
//! let spec = read_str("align.pa", text, Format::Pa, &options.limits)?;
//! let certified = pfns_certify::certify(&spec, &options)?;
//!
//! let theorem = pfns_check::verify(&certified.bytes, &options.limits)?;
//! assert!(pfns_check::Verdict::new(&theorem).total);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![deny(missing_docs)]

mod analysis;
mod audit;
pub mod cli;
mod conclude;
mod diagnosis;
mod engines;
mod error;
pub mod forms;
mod games;
pub mod generate;
mod linear;
mod minimize;
mod points;
mod quantifiers;
mod synthesis;
mod trim;
mod tuning;

pub use audit::{Audit, Cause, ChainAudit, Fault, Refutation, audit, audit_chain};
pub use diagnosis::{Diagnosis, Difficulty, diagnose, diagnose_checked};
pub use error::Error;
pub use games::{CertifiedGame, Stall, TraceStep, certify_game};
pub use minimize::Minimize;
pub use pfns_prover::{PartStats, Progress};

use conclude::IfTotal;
use pfns_check::spec::Spec;
use pfns_kernel::{ChainTheorem, ClauseId, Theorem};
use pfns_prover::{Meter, Names, Proof};
use pfns_terms::Builder;
use pfns_terms::limits::Limits;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Which engine solves the spec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The best fit for each independent part
    #[default]
    Auto,
    /// Model-based projection; any spec
    General,
    /// Interval networks; one integer output, modulo-tame
    Interval,
    /// Local quantification and interval networks; a spec in PSyNF for some order of its outputs
    Psynf,
    /// Affine maps from vertices of linear systems (Proposition 4.1); any spec, exponential in general
    Affine,
}

/// How to synthesize.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub method: Method,
    /// How hard to try for a smaller circuit. An audited controller is never changed.
    pub minimize: Minimize,
    /// When to give up.
    pub timeout: Option<Duration>,
    /// The most threads that work at once; by default, the machine's cores. The result does not depend on it.
    pub jobs: Option<std::num::NonZeroUsize>,
    /// What the certificate must stay within, for the checker to take it.
    pub limits: Limits,
    /// Keep a clone to follow the run from another thread.
    pub progress: Arc<Progress>,
}

/// A certificate that the kernel has accepted.
#[derive(Debug)]
#[non_exhaustive]
pub struct Certified {
    /// What it proves.
    pub theorem: Theorem,
    /// The certificate file.
    pub bytes: Vec<u8>,
    /// Whether the spec's assumptions can never hold, so that any circuit meets it.
    pub vacuous: bool,
    /// How each part was solved.
    pub parts: Vec<PartStats>,
    /// The time that the kernel took.
    pub checking: Duration,
}

/// Builds a circuit that computes outputs wherever any exist, and proves it.
///
/// The same spec and options give the same bytes.
pub fn certify(spec: &Spec, options: &Options) -> Result<Certified, Error> {
    if spec.needs_chain() {
        return Err(Error::NotApplicable("this spec needs a chain of theorems; call `certify_chain`".into()));
    }
    let mut proof = start(spec, options);
    let solution = synthesis::synthesize(&mut proof, &spec.statement, options)?;
    finish(proof, spec, solution, IfTotal::True, options)
}

/// A chain that the kernel has accepted.
#[derive(Debug)]
#[non_exhaustive]
pub struct CertifiedChain {
    /// What it proves.
    pub theorem: ChainTheorem,
    /// The certificate file, in format 2.
    pub bytes: Vec<u8>,
    /// How each part of each link was solved.
    pub parts: Vec<PartStats>,
    /// The time that the kernel took.
    pub checking: Duration,
}

/// Like [`certify`], for a spec with quantifiers at any depth, or a query.
pub fn certify_chain(spec: &Spec, options: &Options) -> Result<CertifiedChain, Error> {
    let (chain, parts) = quantifiers::answer_in_parts(&spec.question(), options)?;
    CertifiedChain::new(&chain, parts, options)
}

impl CertifiedChain {
    /// Checks the very bytes that a user will.
    fn new(chain: &pfns_kernel::Chain, parts: Vec<PartStats>, options: &Options) -> Result<CertifiedChain, Error> {
        let (bytes, since) = (pfns_check::format::encode_chain(chain), Instant::now());
        let theorem = pfns_check::verify_chain(&bytes, &options.limits)?;
        Ok(CertifiedChain { theorem, bytes, parts, checking: since.elapsed() })
    }
}

/// An empty proof over the spec's terms.
fn start(spec: &Spec, options: &Options) -> Proof {
    let proof = Proof::new(
        Builder::from_terms(&spec.terms),
        Meter::new(options.timeout, options.progress.clone()).with_jobs(options.jobs),
    );
    Proof { names: Arc::new(Names::new(&spec.statement)), ..proof }
}

/// The step that denies the spec's assumptions, if they can never hold.
fn denial(proof: &mut Proof, spec: &Spec, solution: &engines::Solution) -> Result<Option<ClauseId>, Error> {
    match solution.counterexample {
        Some(_) => Ok(None),
        None => conclude::deny_assumptions(proof, &spec.statement),
    }
}

/// Concludes the proof, and checks the very bytes that a user will.
fn finish(
    mut proof: Proof,
    spec: &Spec,
    solution: engines::Solution,
    if_total: IfTotal,
    options: &Options,
) -> Result<Certified, Error> {
    let denial = denial(&mut proof, spec, &solution)?;
    let vacuous = denial.is_some();
    let parts = std::mem::take(&mut proof.meter.parts);
    let certificate = conclude::conclude(&mut proof, &spec.statement, solution, denial, if_total)?;
    let bytes = pfns_check::format::encode(&certificate);
    drop(certificate);
    let since = Instant::now();
    let theorem = pfns_check::verify(&bytes, &options.limits)?;
    Ok(Certified { theorem, bytes, vacuous, parts, checking: since.elapsed() })
}
