//! What each form of expression makes of its operands, in terms of the elaborator's operators.

use super::evaluator::Evaluator;
use super::hints::{self, MESSAGES};
use super::lexer::{self, Kind};
use super::tree::{Form, NodeId};
use super::value::{DOMAIN, Item, Value};
use crate::elaborator::{Meaning, Operand, Operator, Relation};
use crate::error::{Result, Warning};
use crate::source::Span;
use num_bigint::BigInt;
use pfns_kernel::{Int, Linear, Sort};
use pfns_terms::limits::Limit;
use pfns_terms::{IntExt, LinearExt};
use std::rc::Rc;

const EQUAL: Operator = Operator::Chain(Relation::Equal);

impl Evaluator<'_, '_> {
    /// The value of a node that names nothing, given the items of its children.
    pub fn combine(&mut self, node: NodeId, items: Vec<Item>) -> Result<Item> {
        let (form, span) = (self.tree[node].form, self.tree[node].span);
        let value = match form {
            Form::Group => return Ok(items[0].clone()),
            Form::Table => return self.elaborator.array(items, span),
            Form::Index => return self.index(&items[0], &self.elaborator.scalars(&items[1..])?, span),
            Form::Apply(Operator::Ite) => {
                return self.choose(self.elaborator.scalar(&items[0])?, &items[1], &items[2], span);
            }
            Form::Set => Value::Set(self.elaborator.elements(&items)?.into()),
            Form::Range => {
                let ends = [self.elaborator.scalar(&items[0])?, self.elaborator.scalar(&items[1])?];
                ends.iter().try_for_each(|end| self.elaborator.expect(end, Sort::Int))?;
                Value::Range(Rc::new(ends))
            }
            Form::In => {
                if !self.is_unrolling() {
                    self.warn_if_empty(&items[1], Int::ZERO)?;
                }
                return self.member(self.elaborator.scalar(&items[0])?, &items[1], span).map(Item::from);
            }
            Form::Comparison if items.len() == 2 && matches!(items[0].value, Value::Array(_)) => {
                return self.compare_arrays(self.relation(node, 1), &items[0], &items[1], span).map(Item::from);
            }
            _ => {
                let operands = self.elaborator.scalars(&items)?;
                let meaning = self.compute(node, &operands);
                Value::Scalar(meaning.map_err(|error| error.help_if(hints::for_sorts(form, &operands)))?)
            }
        };
        Ok(Item { value, span })
    }

    /// The value of a node over scalars.
    fn compute(&mut self, node: NodeId, operands: &[Operand]) -> Result<Meaning> {
        let (tree, span) = (self.tree, self.tree[node].span);
        let link = |position: usize| tree[tree.children(node)[position]].link;
        match tree[node].form {
            Form::Number => self.number(span),
            Form::Truth(value) => Ok(self.elaborator.truth(value)),
            Form::Apply(Operator::Multiply) => self.multiply(operands[0], operands[1], span),
            Form::Apply(operator @ (Operator::Div | Operator::Mod)) => {
                self.divide(operands[1], span, |elaborator, by| elaborator.apply(operator, &[operands[0], by], span))
            }
            Form::Apply(operator) => self.elaborator.apply(operator, operands, span),
            Form::Sum => self.elaborator.add(operands, |position| position > 0 && link(position) == Kind::Minus),
            Form::Shift => self.shift(node, link(1) == Kind::ShiftLeft, operands[0], operands[1]),
            Form::Comparison => {
                let links = self.links(node, operands);
                self.elaborator.all(links.into_iter())
            }
            Form::Congruence => self.congruence(node, operands),
            form => unreachable!("{form:?} is no operator on scalars"),
        }
    }

    fn number(&mut self, span: Span) -> Result<Meaning> {
        let text = self.elaborator.source.slice(span);
        self.elaborator.spend(text.len() as u64)?;
        let Some((radix, digits)) = lexer::radix(&text[1..]) else {
            return self.elaborator.number(&text.replace('_', ""), false);
        };
        let digits: Vec<u8> = digits.chars().filter_map(|c| c.to_digit(radix)).map(|digit| digit as u8).collect();
        // Four bits are more than a decimal digit.
        self.elaborator.check(Limit::Digits, digits.len() as u64 * u64::from(radix.ilog2()) / 4)?;
        let value = BigInt::from_radix_be(num_bigint::Sign::Plus, &digits, radix).expect("each digit is of the radix");
        self.elaborator.keep(Linear::constant(value.into()))
    }

    /// The relation before the child at `position` of a comparison.
    fn relation(&self, node: NodeId, position: usize) -> Relation {
        match self.tree[self.tree.children(node)[position]].link {
            Kind::Compare(relation) => relation,
            link => unreachable!("{link:?} links no comparison"),
        }
    }

    /// Each relation of a comparison, with its two sides.
    fn links<'o>(&self, node: NodeId, sides: &'o [Operand]) -> Vec<(Relation, &'o Operand, &'o Operand)> {
        (1..sides.len()).map(|right| (self.relation(node, right), &sides[right - 1], &sides[right])).collect()
    }

    fn congruence(&mut self, node: NodeId, operands: &[Operand]) -> Result<Meaning> {
        let (sides, modulus) = (&operands[..operands.len() - 1], operands[operands.len() - 1]);
        let links = self.links(node, sides);
        self.divide(modulus, self.tree[node].span, |elaborator, modulus| {
            let mut lits = Vec::new();
            for &(relation, a, b) in &links {
                let difference = elaborator.difference(a, b)?;
                lits.push(elaborator.divisible(&difference, &modulus)?.xor(relation == Relation::Unequal));
            }
            Ok(Meaning::Bool(elaborator.builder.and(lits), None))
        })
    }

    /// `x << n` is x · 2ⁿ, and `x >> n` is x div 2ⁿ.
    fn shift(&mut self, node: NodeId, left: bool, shifted: Operand, count: Operand) -> Result<Meaning> {
        let (source, span) = (self.elaborator.source, self.tree[node].span);
        let bits = self.elaborator.fixed(&count, "a shift is by a constant")?;
        if bits.is_negative() {
            return Err(source.blame(span, "shifts by a negative count"));
        }
        let power = self.elaborator.power(&Int::new(2), &bits)?;
        let operands = [shifted, self.elaborator.integer(power, count.span)?];
        self.elaborator.apply(if left { Operator::Multiply } else { Operator::Div }, &operands, span)
    }

    /// `if condition then a else b`, element by element for arrays.
    pub fn choose(&mut self, condition: Operand, a: &Item, b: &Item, span: Span) -> Result<Item> {
        self.elaborator.at = span;
        self.elaborator.zip(a, b, &mut |elaborator, a, b| elaborator.applied(Operator::Ite, &[condition, a, b], span))
    }

    /// `a = b` is `a[0] = b[0] and …`, and `a != b` is its negation.
    fn compare_arrays(&mut self, relation: Relation, a: &Item, b: &Item, span: Span) -> Result<Operand> {
        if !matches!(relation, Relation::Equal | Relation::Unequal) {
            return Err(self.elaborator.misfit(a, "a single value"));
        }
        let equations = self.elaborator.zip(a, b, &mut |elaborator, a, b| elaborator.applied(EQUAL, &[a, b], span))?;
        let equations = self.elaborator.elements(&[equations])?;
        let equal = self.elaborator.applied(Operator::And, &equations, span)?;
        if relation == Relation::Equal { Ok(equal) } else { self.elaborator.applied(Operator::Not, &[equal], span) }
    }

    /// `x in a..b` is `a <= x <= b`, and `x in {a, b}` is `x = a or x = b`.
    pub fn member(&mut self, tested: Operand, domain: &Item, span: Span) -> Result<Operand> {
        match &domain.value {
            Value::Range(ends) => {
                self.elaborator.applied(Operator::Chain(Relation::AtMost), &[ends[0], tested, ends[1]], span)
            }
            Value::Set(members) => {
                let equations = members.iter().map(|&member| self.elaborator.applied(EQUAL, &[tested, member], span));
                let equations = equations.collect::<Result<Vec<_>>>()?;
                self.elaborator.applied(Operator::Or, &equations, span)
            }
            _ => Err(self.elaborator.misfit(domain, DOMAIN)),
        }
    }

    /// Warns of a set without members, and of a range whose start is past its end by a constant above `slack`.
    pub fn warn_if_empty(&mut self, domain: &Item, slack: Int) -> Result<()> {
        let help = match &domain.value {
            _ if self.empty_ranges == MESSAGES => return Ok(()),
            Value::Set(members) if members.is_empty() => "a set needs a member",
            Value::Range(ends) if self.elaborator.difference(&ends[0], &ends[1])?.as_constant() > Some(&slack) => {
                "a range is written with its lower end first"
            }
            _ => return Ok(()),
        };
        let message = self.elaborator.source.blame(domain.span, "is empty: no value is in it").help(help);
        self.empty_ranges += 1;
        self.elaborator.warn(Warning::empty_range(message));
        Ok(())
    }
}
