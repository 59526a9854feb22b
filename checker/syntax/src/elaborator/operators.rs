//! What each operator means. All the languages share this, so they cannot disagree.

use super::{Connective, Elaborator, KEPT, Meaning, Operand};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Int, Linear, Lit, Sort};
use pfns_terms::{IntExt, LinearExt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Xor,
    /// Between each operand and the next.
    Chain(Relation),
    Distinct,
    Ite,
    Add,
    /// With one operand, its negation.
    Subtract,
    Multiply,
    Div,
    Mod,
    /// cvc5's variants, for which x div 0 is 0 and x mod 0 is x.
    DivTotal,
    ModTotal,
    Power,
    Abs,
    Min,
    Max,
}

impl Operator {
    /// The least and the greatest number of operands.
    fn arity(self) -> (usize, usize) {
        use Operator::*;
        match self {
            And | Or => (0, usize::MAX),
            Add | Subtract | Multiply | Min | Max => (1, usize::MAX),
            Implies | Xor | Chain(_) | Distinct | Div | DivTotal => (2, usize::MAX),
            Not | Abs => (1, 1),
            Iff | Mod | ModTotal | Power => (2, 2),
            Ite => (3, 3),
        }
    }
}

impl Elaborator<'_> {
    /// Refuses `count` operands for the expression being evaluated, unless that is within the bounds.
    pub fn check_arity(&self, count: usize, (least, most): (usize, usize)) -> Result<()> {
        if (least..=most).contains(&count) {
            return Ok(());
        }
        let (at_least, plural) = (if least < most { "at least " } else { "" }, if least == 1 { "" } else { "s" });
        Err(self.source.blame(self.at, format_args!("needs {at_least}{least} argument{plural}, and has {count}")))
    }

    /// Evaluates the expression at `span`.
    pub fn apply(&mut self, operator: Operator, operands: &[Operand], span: Span) -> Result<Meaning> {
        use Operator::*;
        self.at = span;
        self.check_arity(operands.len(), operator.arity())?;
        self.spend(KEPT + KEPT / 4 * operands.len() as u64)?;
        match operator {
            Not => Ok(self.shaped(!self.lit(&operands[0])?, Connective::Not, operands)),
            And | Or | Implies => self.junction(operator, operands),
            Iff | Xor => {
                let first = self.two_sided(&operands[0])?;
                let lit = operands[1..].iter().try_fold(first, |lit, operand| {
                    self.spend(4 * KEPT)?;
                    self.two_sided(operand).map(|next| self.builder.iff(lit, next).xor(operator == Xor))
                })?;
                Ok(Meaning::Bool(lit, None))
            }
            Chain(relation) => self.all(operands.windows(2).map(|pair| (relation, &pair[0], &pair[1]))),
            Distinct => {
                let later = |(at, a)| operands[at + 1..].iter().map(move |b| (Relation::Unequal, a, b));
                self.all(operands.iter().enumerate().flat_map(later))
            }
            Ite => self.choose(operands),
            Add => self.add(operands, |_| false),
            Subtract => self.add(operands, |index| index > 0 || operands.len() == 1),
            Multiply => self.multiply(operands),
            Div | Mod | DivTotal | ModTotal => {
                let first = self.linear(&operands[0])?;
                let result = operands[1..].iter().try_fold(first, |sum, by| self.divide(operator, sum, by))?;
                self.keep(result)
            }
            Power => {
                let base = self.fixed(&operands[0], "`^` takes constants")?;
                let exponent = self.fixed(&operands[1], "`^` takes constants")?;
                if exponent.is_negative() {
                    return Err(self.source.blame(span, "has a negative exponent"));
                }
                let power = self.power(&base, &exponent)?;
                self.keep(Linear::constant(power))
            }
            Abs => {
                let sum = self.linear(&operands[0])?;
                let absolute = self.builder.max(sum.negated(), sum);
                self.keep(absolute)
            }
            Min | Max => {
                let first = self.linear(&operands[0])?;
                let extreme = operands[1..].iter().try_fold(first, |a, operand| {
                    let b = self.linear(operand)?;
                    Ok(if operator == Max { self.builder.max(a, b) } else { self.builder.min(a, b) })
                })?;
                self.keep(extreme)
            }
        }
    }

    fn junction(&mut self, operator: Operator, operands: &[Operand]) -> Result<Meaning> {
        let mut lits = operands.iter().map(|operand| self.lit(operand)).collect::<Result<Vec<Lit>>>()?;
        let (lit, connective) = match operator {
            Operator::And => (self.builder.and(lits), Connective::And),
            Operator::Or => (self.builder.or(lits), Connective::Or),
            _ => {
                lits.iter_mut().rev().skip(1).for_each(|premise| *premise = !*premise);
                (self.builder.or(lits), Connective::Implies)
            }
        };
        Ok(self.shaped(lit, connective, operands))
    }

    /// The conjunction of some comparisons.
    pub fn all<'o>(&mut self, links: impl Iterator<Item = (Relation, &'o Operand, &'o Operand)>) -> Result<Meaning> {
        let lits = links.map(|(relation, a, b)| self.compare(relation, a, b)).collect::<Result<_>>()?;
        Ok(Meaning::Bool(self.builder.and(lits), None))
    }

    fn compare(&mut self, relation: Relation, a: &Operand, b: &Operand) -> Result<Lit> {
        use Relation::*;
        let lit = match relation {
            Equal | Unequal if a.meaning.sort() == Sort::Bool => {
                self.spend(4 * KEPT)?;
                let (a, b) = (self.two_sided(a)?, self.two_sided(b)?);
                self.builder.iff(a, b)
            }
            Equal | Unequal => {
                let difference = self.difference(a, b)?;
                self.spend(KEPT * (difference.terms.len() as u64 + 2))?;
                self.builder.eq(&difference, &Linear::constant(Int::ZERO))
            }
            AtMost | Greater => self.difference(a, b).map(|sum| self.builder.nonpositive(sum))?,
            AtLeast | Less => self.difference(a, b).map(|sum| !self.builder.nonpositive(sum.offset(&Int::ONE)))?,
        };
        Ok(lit.xor(matches!(relation, Unequal | Greater | Less)))
    }

    /// Whether `modulus` divides `sum`.
    pub fn divisible(&mut self, sum: &Linear, modulus: &Operand) -> Result<Lit> {
        let modulus = self.divisor(modulus, false)?.abs();
        self.pay_for_gcd(sum, Some(&modulus))?;
        self.spend(KEPT * (sum.words() + modulus.words()))?;
        Ok(self.builder.divisible(sum, &modulus))
    }

    fn choose(&mut self, operands: &[Operand]) -> Result<Meaning> {
        let (condition, a, b) = (self.two_sided(&operands[0])?, &operands[1], &operands[2]);
        if let Meaning::Bool(then, _) = a.meaning {
            self.spend(4 * KEPT)?;
            let otherwise = self.lit(b)?;
            let lit = self.builder.choose(condition, then, otherwise);
            return Ok(self.shaped(lit, Connective::Choice(condition), &operands[1..]));
        }
        let (a, b) = (self.linear(a)?, self.linear(b)?);
        let chosen = self.builder.ite(condition, a, b);
        self.keep(chosen)
    }

    /// The sum of the operands, with those at which `negated` holds subtracted.
    pub fn add(&mut self, operands: &[Operand], negated: impl Fn(usize) -> bool) -> Result<Meaning> {
        let sign = |index| if negated(index) { Int::MINUS_ONE } else { Int::ONE };
        let parts = operands.iter().enumerate().map(|(index, operand)| Ok((sign(index), self.sum_id(operand)?)));
        self.combine(parts.collect::<Result<_>>()?)
    }

    fn multiply(&mut self, operands: &[Operand]) -> Result<Meaning> {
        // The second pass finds long sums whose variables cancel.
        for thorough in [false, true] {
            let (mut factor, mut variable, mut count) = (Int::ONE, None, 0);
            for operand in operands {
                match self.constant(operand, thorough)? {
                    Some(constant) => factor = self.product(&factor, &constant)?,
                    None => (variable, count) = (Some(self.sum_id(operand)?), count + 1),
                }
            }
            match variable.filter(|_| !factor.is_zero()) {
                None => return self.keep(Linear::constant(factor)),
                Some(sum) if count == 1 => return self.combine(vec![(factor, sum)]),
                Some(_) => {}
            }
        }
        Err(self.source.blame(self.at, "multiplies two variables").help("one factor must be a constant"))
    }

    /// The value of an integer that must be constant, as `rule` says.
    pub fn fixed(&mut self, operand: &Operand, rule: &str) -> Result<Int> {
        self.constant(operand, true)?.ok_or_else(|| self.source.blame(operand.span, "is not a constant").help(rule))
    }

    fn divisor(&mut self, operand: &Operand, may_be_zero: bool) -> Result<Int> {
        match self.constant(operand, true)? {
            None => Err(self.source.blame(self.at, "divides by a variable").help("a divisor must be a constant")),
            Some(zero) if zero.is_zero() && !may_be_zero => Err(self.source.blame(self.at, "divides by zero")),
            Some(divisor) => Ok(divisor),
        }
    }

    /// Euclidean division: the remainder is that by |d|, and the quotient takes the sign of d.
    fn divide(&mut self, operator: Operator, sum: Linear, divisor: &Operand) -> Result<Linear> {
        let divisor = self.divisor(divisor, matches!(operator, Operator::DivTotal | Operator::ModTotal))?;
        self.pay_for_gcd(&sum, Some(&divisor))?;
        self.spend(KEPT * (sum.words() + divisor.words()))?;
        Ok(match operator {
            Operator::DivTotal if divisor.is_zero() => Linear::constant(Int::ZERO),
            Operator::ModTotal if divisor.is_zero() => sum,
            Operator::Mod | Operator::ModTotal => self.builder.modulo(&sum, &divisor.abs()),
            _ if divisor.is_negative() => self.builder.div(&sum, &divisor.abs()).negated(),
            _ => self.builder.div(&sum, &divisor),
        })
    }
}
