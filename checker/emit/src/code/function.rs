//! A whole function, ready to be spelled in some language.

use super::body::Body;
use super::branches::Branches;
use super::flow::Flow;
use super::interface::Interface;
use super::loops;
use super::lower::Lowered;
use super::schedule::steps;
use super::syntax::{Refusal, Statement};
use super::tuning::OPERATION_BYTES;
use pfns_kernel::Int;
use pfns_terms::circuit::Circuit;
use pfns_terms::{Checked, digest};

pub(super) struct Function<'a> {
    pub theorem: Checked<'a>,
    pub interface: Interface<'a>,
    pub body: Body,
    /// For each field, its first value if it is a memory, and else 0.
    pub first_values: Vec<Int>,
    pub may_overflow: bool,
    pub circuit_digest: String,
}

impl Function<'_> {
    pub fn new(theorem: Checked<'_>, is_narrow: bool) -> Function<'_> {
        let circuit = Circuit::of(theorem);
        let lowered = Lowered::new(theorem, &circuit, is_narrow);
        let (mut body, bytes) = body(&lowered, &Branches::default());
        // Branches break up loops, and are not taken at twice the size.
        let branches = Branches::new(&lowered.graph.nodes, &lowered.roots());
        if !branches.is_empty()
            && let (lazy, lazy_bytes) = self::body(&lowered, &branches)
            && lazy_bytes < 2 * bytes
        {
            body = lazy;
        }
        let Lowered { interface, exits, first_values, .. } = lowered;
        Function {
            theorem,
            first_values,
            interface,
            body,
            may_overflow: exits.iter().any(|exit| exit.1 == Refusal::Overflow),
            circuit_digest: digest::circuit_digest(&circuit),
        }
    }

    /// Whether the body can run to its end.
    pub fn answers(&self) -> bool {
        !matches!(self.body.statements.last(), Some(Statement::Refuse(_)))
    }
}

/// The body with these branches, and about its bytes.
fn body(lowered: &Lowered, branches: &Branches) -> (Body, usize) {
    let (steps, tables) = steps(lowered, branches);
    let flow = Flow::new(&steps, &lowered.interface.fields);
    let loops = loops::find(&flow);
    let straight = steps.iter().map(|step| step.work * OPERATION_BYTES).sum::<usize>();
    let bytes = straight - loops.iter().map(|found| found.gain).sum::<usize>();
    (Body::new(&flow, &loops, &lowered.graph.nodes, &lowered.interface.fields, tables), bytes)
}
