//! Steps that trade costs for conjuncts, or conjuncts for costs, so that another engine's structure appears.

pub(super) mod projection;
pub(super) mod slack;
pub(super) mod threshold;
pub(super) mod unfold;
