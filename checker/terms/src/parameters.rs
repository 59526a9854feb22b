//! The parameters of an output that is a SyGuS function. The kernel does not read them, so their users check them.

use crate::circuit::variables;
use pfns_kernel::{Role, Statement, TermId};
use std::collections::HashSet;

/// The variables whose parameters are not those of a single-invocation function: an output, with distinct parameters
/// that stand for all the inputs and nothing else.
pub fn misfits(statement: &Statement) -> HashSet<TermId> {
    let inputs: HashSet<TermId> = variables(statement, Role::Input).collect();
    let functions = (0..).map(TermId).zip(&statement.variables).filter(|entry| !entry.1.parameters.is_empty());
    let misfits = functions.filter(|(_, function)| {
        let (names, arguments): (HashSet<&str>, HashSet<TermId>) =
            function.parameters.iter().map(|(name, input)| (name.as_str(), *input)).unzip();
        function.role != Role::Output || names.len() < function.parameters.len() || arguments != inputs
    });
    misfits.map(|entry| entry.0).collect()
}
