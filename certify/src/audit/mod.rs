//! Proves that a given controller meets a spec, or finds an input at which it does not.
//!
//! `direct` proves a controller's functions against a statement without quantifiers, and `chain` builds on that for
//! quantifiers and for C. Either gives just an input if it fails. `explain` then says what is wrong there.

mod chain;
mod direct;
mod duties;
mod explain;
mod findings;
mod point;

pub use chain::audit_chain;
pub use findings::{Audit, Cause, ChainAudit, Fault, Refutation};

use crate::Options;
use crate::engines::variables;
use crate::error::{Error, Result};
use direct::Given;
use explain::Subject;
use pfns_check::spec::Spec;
use pfns_check::spec::controller::Controller;

/// Decides whether a controller computes outputs wherever any exist, and the best ones if the spec has objectives.
///
/// Hidden outputs are synthesized, by `options.method`. [`Controller::read`] gives the warnings about its text.
/// [`audit_chain`] takes C, quantifiers and state.
///
/// ```
/// use pfns_certify::{Audit, Options, audit};
/// use pfns_check::spec::{Format, controller::Controller, read_str};
///
/// let options = Options::default();
/// let spec = read_str("up.pa", "input x  output y\nrequire y > x", Format::Pa, &options.limits)?;
/// let controller = Controller::from_text("up.smt2", "(define-fun y ((x Int)) Int (* 2 x))", &options.limits)?;
///
/// let Audit::Wrong(refutation) = audit(&spec, &controller, &options)? else { panic!("2x > x fails at 0") };
/// assert_eq!(refutation.violated.line, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn audit(spec: &Spec, controller: &Controller, options: &Options) -> Result<Audit, Error> {
    if spec.needs_chain() || controller.is_c() {
        return Err(Error::NotApplicable("this audit needs a chain of theorems; call `audit_chain`".into()));
    }
    let (subject, mut proof) = (Subject::read(spec, controller, options)?, crate::start(spec, options));
    proof.terms = subject.code.clone();
    match direct::prove(&mut proof, &spec.statement, &Given::of(&subject.reading), options)? {
        Ok(proved) => Ok(Audit::Correct(crate::finish(proof, spec, proved.solution, proved.if_total, options)?.into())),
        Err(mut model) => {
            let input = variables(&spec.statement, true).into_iter().map(|x| model.term(&proof.terms, x));
            match subject.fault(input.collect())?.cause {
                Cause::Outputs(refutation) => Ok(Audit::Wrong(refutation)),
                _ => Err(Error::Internal("only C can have that fault".into())),
            }
        }
    }
}
