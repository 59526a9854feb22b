//! The work limit for what happens after the kernel: a small circuit can compute huge numbers, or print as a huge text.

use crate::cone;
use crate::limits::{Exceeded, Limit, Limits};
use crate::names;
use pfns_kernel::{Int, Statement, Term, TermId};
use std::cell::Cell;

/// The work that is left for one evaluation or one emitted text.
pub struct Budget {
    left: Cell<u64>,
    refusal: Exceeded,
}

impl Budget {
    pub fn new(limits: &Limits) -> Budget {
        Budget { left: Cell::new(limits.work), refusal: limits.exceeded(Limit::Work) }
    }

    pub fn spend(&self, work: u64) -> Result<(), Exceeded> {
        self.left.set(self.left.get().checked_sub(work).ok_or(self.refusal)?);
        Ok(())
    }

    /// Pays for memory, at the kernel's rate, so that the work limit bounds that too.
    pub fn keep(&self, bytes: u64) -> Result<(), Exceeded> {
        self.spend(bytes.saturating_mul(4))
    }
}

/// Pays in advance for printing `roots`: a short certificate may use a long name or a huge number many times.
pub fn pay_for_text(
    terms: &[Term],
    statement: &Statement,
    roots: impl Iterator<Item = TermId>,
    budget: &Budget,
) -> Result<(), Exceeded> {
    let names = names::show_variables(statement);
    let mention = |id: TermId| budget.keep(8 + names.get(id.index()).map_or(0, String::len) as u64);
    let roots: Vec<TermId> = roots.collect();
    roots.iter().try_for_each(|&root| mention(root))?;
    for (term, _) in terms.iter().zip(cone(terms, roots)).filter(|(_, used)| *used) {
        term.operands().try_for_each(|operand| mention(operand.term().0))?;
        match term {
            Term::Linear(sum) | Term::Le(sum) => sum
                .terms
                .iter()
                .map(|entry| &entry.1)
                .chain([&sum.constant])
                .try_for_each(|n| pay_for_number(n, budget))?,
            Term::Div(_, divisor) => pay_for_number(divisor, budget)?,
            _ => {}
        }
    }
    Ok(())
}

/// Pays for writing a number in decimal.
pub fn pay_for_number(number: &Int, budget: &Budget) -> Result<(), Exceeded> {
    budget.spend(number.words().saturating_mul(number.words()))?;
    budget.keep(20 * (number.words() - 1))
}
