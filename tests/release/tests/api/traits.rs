//! The traits that released types have. Losing one, even `Send`, breaks callers, and stops this file from compiling.

use clap::{Args, ValueEnum};
use pfns_certify::forms::{Form, Order, OrderError, Report};
use pfns_certify::generate::{Family, GenerateError};
use pfns_certify::{Audit, Certified, Method, Options, PartStats, Progress, Refutation};
use pfns_check::emit::{Basis, EmitError};
use pfns_check::eval::{EvalError, Evaluator, Outcome};
use pfns_check::format::FormatError;
use pfns_check::limits::{Exceeded, Limit, Limits};
use pfns_check::spec::controller::Controller;
use pfns_check::spec::{self, Format, Spec, SpecError, Warning};
use pfns_check::{Verdict, VerifyError};
use pfns_kernel::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::UnwindSafe;

/// Compiles only if each type meets the bounds.
macro_rules! each {
    ([$($bounds:tt)*]: $($kind:ty),*) => {
        const _: fn() = || {
            fn meets<T: $($bounds)*>() {}
            $(meets::<$kind>();)*
        };
    };
}

trait Shared: Debug + Send + Sync + Unpin + UnwindSafe + 'static {}
impl<T: Debug + Send + Sync + Unpin + UnwindSafe + 'static> Shared for T {}

trait Data: Shared + Clone + Eq {}
impl<T: Shared + Clone + Eq> Data for T {}

trait Stored: Data + Serialize + DeserializeOwned {}
impl<T: Data + Serialize + DeserializeOwned> Stored for T {}

each!([Shared]: Theorem, Evaluator, Certified, Audit, Progress);
each!([Shared + Clone]: Candidate, Network, Spec, Verdict, Options, PartStats, Report);
each!([Send + 'static]: Controller);
each!([Data]: Outcome, spec::Place, Warning, Refutation, Order);
each!([Data + Copy]: Place, Limits, Limit, Exceeded, Format, Basis, Method, Form, Family);
each!([Stored]: Certificate, Statement, Variable, Step, Conclusion, Totality, Affine, Interval, Local);
each!([Stored + Copy]: Role, Objective, Equation, Optimum, Node);
each!([Stored + Hash]: Int, Sort, Linear, Term);
each!([Stored + Copy + Ord + Hash]: ClauseId, TermId, Lit, Value);
each!([Copy]: Sort, Network);
each!([Ord + From<num_bigint::BigInt>]: Int);
each!([Default]: Limits, Basis, Method, Options, Progress);
each!([Display]: Int, Verdict, Warning, Report);
each!([ValueEnum]: Format, Basis, Method, Form);
each!([Args]: Limits);
each!([Data + Error]: Rejection, Place, Cause, Exceeded, SpecError, EvalError, EmitError, OrderError, GenerateError);
each!([Shared + Eq + Error + From<Exceeded>]: FormatError, VerifyError, EvalError, EmitError);
each!([From<Rejection>]: VerifyError);
each!([Shared + Error + From<SpecError> + From<Cause> + From<VerifyError>]: pfns_certify::Error);
