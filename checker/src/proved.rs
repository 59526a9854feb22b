//! A theorem of either format, and what ties it to a spec or a controller.

use crate::format;
use crate::spec::controller::{self, CompareError, Comparison, Controller};
use crate::spec::{Difference, Spec};
use crate::verification::{VerifyError, answers, is_about, verify, verify_chain};
use crate::warnings;
use pfns_kernel::{ChainTheorem, Kind, Theorem};
use pfns_terms::Checked;
use pfns_terms::limits::Limits;
use pfns_terms::vacuity::Vacuity;
use pfns_terms::verdict::Verdict;

/// Holds a theorem of either format.
#[derive(Debug)]
pub struct Verified(Held);

#[derive(Debug)]
enum Held {
    Single(Box<Theorem>),
    Chain(Box<ChainTheorem>),
}

impl Verified {
    /// Decodes a certificate file of either format, and has the kernel check it.
    pub fn new(bytes: &[u8], limits: &Limits) -> Result<Verified, VerifyError> {
        if format::is_chain(bytes) {
            verify_chain(bytes, limits)?.try_into()
        } else {
            Ok(verify(bytes, limits)?.into())
        }
    }

    /// What it proves.
    pub fn proved(&self) -> Proved<'_> {
        match &self.0 {
            Held::Single(theorem) => Proved::Single(theorem),
            Held::Chain(theorem) => match Checked::of_chain(theorem) {
                Some(checked) => Proved::Chain(theorem, checked),
                None => Proved::Lost(theorem),
            },
        }
    }
}

impl From<Theorem> for Verified {
    fn from(theorem: Theorem) -> Verified {
        Verified(Held::Single(theorem.into()))
    }
}

impl TryFrom<ChainTheorem> for Verified {
    type Error = VerifyError;

    /// Refuses a circuit that cannot be run, so that only a lost game has none.
    fn try_from(theorem: ChainTheorem) -> Result<Verified, VerifyError> {
        if theorem.parts().1.circuit.is_some() && Checked::of_chain(&theorem).is_none() {
            return Err(VerifyError::Unstarted);
        }
        Ok(Verified(Held::Chain(theorem.into())))
    }
}

/// What a theorem of either format proves.
#[derive(Clone, Copy, Debug)]
pub enum Proved<'a> {
    /// A circuit, in format 1.
    Single(&'a Theorem),
    /// A circuit or the answer to a query, in format 2.
    Chain(&'a ChainTheorem, Checked<'a>),
    /// A spec with state that no controller meets.
    Lost(&'a ChainTheorem),
}

impl<'a> Proved<'a> {
    /// The circuit, unless a game is lost.
    pub fn checked(self) -> Option<Checked<'a>> {
        match self {
            Proved::Single(theorem) => Some(theorem.into()),
            Proved::Chain(_, checked) => Some(checked),
            Proved::Lost(_) => None,
        }
    }

    /// Its summary.
    pub fn verdict(self) -> Verdict {
        match self {
            Proved::Single(theorem) => Verdict::new(theorem),
            Proved::Chain(_, checked) => Verdict::of(checked),
            Proved::Lost(theorem) => Verdict::of_lost_game(theorem).expect("only a lost game has no circuit"),
        }
    }

    /// Whether it answers a query, and is about no spec.
    pub fn is_query(self) -> bool {
        let chain = self.checked().and_then(Checked::chain);
        chain.is_some_and(|chain| matches!(chain.question.kind, Kind::Satisfy | Kind::Eliminate))
    }

    /// How its statement differs from `spec`. `None` if it is about exactly that.
    pub fn difference(self, spec: &Spec) -> Option<Difference> {
        match self {
            Proved::Single(theorem) => (!is_about(theorem, spec)).then(|| Difference::between(theorem, spec)),
            Proved::Chain(theorem, _) | Proved::Lost(theorem) => {
                (!answers(theorem, spec)).then(|| Difference::of_chain(theorem, spec))
            }
        }
    }

    /// Compares its circuit with a controller, which may call the functions of `spec`.
    pub fn compare(self, controller: &Controller, spec: Option<&Spec>) -> Result<Comparison, CompareError> {
        match self {
            Proved::Single(theorem) => Ok(controller::compare(theorem, controller, spec)?),
            Proved::Chain(theorem, _) | Proved::Lost(theorem) => controller::compare_chain(theorem, controller, spec),
        }
    }

    /// Why it may be worthless, as [`warnings::vacuity`] has it.
    pub fn vacuity(self, spec: Option<&Spec>) -> Option<Vacuity> {
        warnings::vacuity(self.checked().filter(|_| !self.is_query())?, spec)
    }
}
