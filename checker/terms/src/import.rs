//! Copies terms from one array into a [`Builder`], with a value in the place of each variable.

use crate::Builder;
use crate::budget::Budget;
use crate::limits::Exceeded;
use pfns_kernel::{Int, Linear, Lit, Term, TermId, Value};

/// About what a word of a sum, or an operand of a gate, takes in memory.
const ENTRY_BYTES: u64 = 16;

/// Why a term has no copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uncopied {
    /// It mentions a variable that was given no value.
    Free(TermId),
    /// Its sums grow too long.
    Limit(Exceeded),
}

impl From<Exceeded> for Uncopied {
    fn from(exceeded: Exceeded) -> Uncopied {
        Uncopied::Limit(exceeded)
    }
}

/// A copy in progress. Only what is asked for is copied, each gate once, with the builder's folding.
pub struct Import<'a> {
    source: &'a [Term],
    /// An integer's image is kept as a literal too, never negated.
    images: Vec<Option<Lit>>,
    budget: &'a Budget,
}

impl<'a> Import<'a> {
    /// Starts on a well-formed array. Each of `kept` that is a variable there stays where it is.
    pub fn new(source: &'a [Term], kept: impl IntoIterator<Item = TermId>, budget: &'a Budget) -> Import<'a> {
        let mut import = Import { source, images: vec![None; source.len()], budget };
        kept.into_iter().for_each(|variable| import.set(variable, Value::Int(variable)));
        import
    }

    /// Gives a variable its value, of its sort, before anything that mentions it is copied.
    pub fn set(&mut self, variable: TermId, value: Value) {
        if let Some(Term::Variable(_)) = self.source.get(variable.index()) {
            self.images[variable.index()] = Some(match value {
                Value::Int(id) => id.lit(),
                Value::Bool(lit) => lit,
            });
        }
    }

    /// The copy of a value of either sort.
    pub fn value(&mut self, target: &mut Builder, value: Value) -> Result<Value, Uncopied> {
        Ok(match value {
            Value::Int(id) => Value::Int(self.lit(target, id.lit())?.term()),
            Value::Bool(lit) => Value::Bool(self.lit(target, lit)?),
        })
    }

    /// The copy of a literal.
    pub fn lit(&mut self, target: &mut Builder, root: Lit) -> Result<Lit, Uncopied> {
        let mut pending = vec![root.term()];
        while let Some(&id) = pending.last() {
            let waiting = pending.len();
            if self.images[id.index()].is_none() {
                let operands = self.source[id.index()].operands().map(|operand| operand.term().0);
                pending.extend(operands.filter(|operand| self.images[operand.index()].is_none()));
                if pending.len() > waiting {
                    pending[waiting..].reverse();
                    continue;
                }
                self.images[id.index()] = Some(self.gate(target, id)?);
            }
            pending.pop();
        }
        Ok(self.image(root))
    }

    fn image(&self, lit: Lit) -> Lit {
        self.images[lit.term().index()].expect("operands are copied first").xor(lit.is_negated())
    }

    fn gate(&self, target: &mut Builder, id: TermId) -> Result<Lit, Uncopied> {
        let form = |operand: &TermId| self.sum(target, &Linear::term(*operand));
        let value = match &self.source[id.index()] {
            Term::Variable(_) => return Err(Uncopied::Free(id)),
            Term::And(lits) => return Ok(target.and(lits.iter().map(|&lit| self.image(lit)).collect())),
            Term::Le(sum) => return Ok(target.nonpositive(self.sum(target, sum)?)),
            Term::Linear(sum) => self.sum(target, sum)?,
            Term::Max(a, b) => target.max(form(a)?, form(b)?),
            Term::Min(a, b) => target.min(form(a)?, form(b)?),
            Term::Ite(condition, a, b) => target.ite(self.image(*condition), form(a)?, form(b)?),
            Term::Div(dividend, divisor) => {
                let dividend = form(dividend)?;
                self.budget.spend(dividend.words().saturating_mul(divisor.words()).saturating_mul(divisor.words()))?;
                target.div(&dividend, divisor)
            }
        };
        Ok(target.int(value).lit())
    }

    fn sum(&self, target: &Builder, sum: &Linear) -> Result<Linear, Exceeded> {
        multiplied_out(sum, |id| target.form(self.image(id.lit()).term()), self.budget)
    }
}

/// A sum with `form` in the place of each term. It is paid for as the operand of a gcd.
pub fn multiplied_out(sum: &Linear, form: impl Fn(TermId) -> Linear, budget: &Budget) -> Result<Linear, Exceeded> {
    let mut parts = Vec::with_capacity(sum.terms.len());
    for (id, factor) in &sum.terms {
        let part = form(*id);
        budget.keep(part.words().saturating_mul(factor.words()).saturating_mul(ENTRY_BYTES))?;
        parts.push((factor, part));
    }
    let parts: Vec<(&Int, &Linear)> = parts.iter().map(|(factor, part)| (*factor, part)).collect();
    let flat = Linear::sum(&parts, sum.constant.clone());
    let widest = flat.terms.iter().map(|(_, coefficient)| coefficient.words()).max().unwrap_or(1);
    budget.keep(flat.words().saturating_mul(widest).saturating_mul(ENTRY_BYTES)).map(|()| flat)
}
