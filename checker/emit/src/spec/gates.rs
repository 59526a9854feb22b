//! Writes one gate in the `.pa` language.
//!
//! The kernel has few gates. This finds the richer operators in them again, each in just the form that the reader
//! builds, so that the text reads back to the same terms.

use super::layout::Layout;
use super::sums::Sum;
use crate::smtlib::shapes::{Shape, absolute, conjunction, form, inequality};
use pfns_kernel::{Block, Int, Linear, Lit, Sort, Term, TermId, Value};
use pfns_terms::blocks::Blocks;
use pfns_terms::notation::Level;
use pfns_terms::{IntExt, LinearExt, arrays};

/// The size in words up to which a sum may be written out in each of many users.
const SMALL_SUM: u64 = 80;

pub(super) struct Gates<'a> {
    pub terms: &'a [Term],
    pub blocks: Blocks<'a>,
    /// How a `forall` is spelled.
    forall: &'static str,
    /// How often each term is an operand or a root.
    users: Vec<u32>,
}

impl<'a> Gates<'a> {
    pub fn new(terms: &'a [Term], blocks: Blocks<'a>, roots: &[Value]) -> Gates<'a> {
        let mut users = vec![0u32; terms.len()];
        roots.iter().for_each(|root| users[root.term().0.index()] += 1);
        for id in (0..terms.len() as u32).rev().map(TermId) {
            if users[id.index()] > 0 {
                blocks.below(terms, id).for_each(|operand| users[operand.index()] += 1);
            }
        }
        Gates { terms, blocks, forall: "forall ", users }
    }

    /// The same for variables of these names. Where `forall` is one, the quantifier is its sign.
    pub fn among(self, names: &[String]) -> Gates<'a> {
        let is_taken = names.iter().any(|name| arrays::split(name).0.eq_ignore_ascii_case("forall"));
        if is_taken { Gates { forall: "∀ ", ..self } } else { self }
    }

    /// Whether a term is a free or a bound variable, and so has a name.
    pub fn is_variable(&self, id: TermId) -> bool {
        matches!(self.terms[id.index()], Term::Variable(_)) && self.blocks.at(id).is_none()
    }

    /// ∃k ψ, or its negation as ∀k ¬ψ. Each sort has a quantifier of its own.
    fn quantifier(&self, block: &Block, negate: bool) -> Layout {
        let mut layout = Layout::new(Level::Open);
        for group in block.bound.chunk_by(|a, b| self.terms[a.index()] == self.terms[b.index()]) {
            let names = group.iter().map(|&id| Value::Int(id));
            layout = layout.text(if negate { self.forall } else { "exists " }).joined(names, ", ", Level::Open);
            layout = layout.text(if self.terms[group[0].index()].sort() == Sort::Bool { " : bool: " } else { ": " });
        }
        layout.hole(Value::Bool(block.body.xor(negate)), Level::Open)
    }

    /// Whether a user may look inside this term, without the text or the time growing quadratically.
    pub fn is_open(&self, id: TermId) -> bool {
        let (Term::Linear(sum) | Term::Le(sum)) = &self.terms[id.index()] else { return true };
        self.users[id.index()] <= 2 || sum.terms.len() as u64 <= SMALL_SUM && sum.words() <= SMALL_SUM
    }

    /// A gate, or the negation of a Boolean one.
    pub fn layout(&self, value: Value) -> Layout {
        let id = value.term().0;
        let lit = if let Value::Bool(lit) = value { lit } else { id.lit() };
        match &self.terms[id.index()] {
            Term::Variable(_) => self.quantifier(self.blocks.at(id).expect("a variable has a name"), lit.is_negated()),
            Term::Linear(sum) => self.sum(sum).layout(),
            &Term::Max(a, b) | &Term::Min(a, b) => self.extreme(&self.terms[id.index()], a, b),
            Term::Div(a, divisor) => {
                Layout::new(Level::Product).hole(Value::Int(*a), Level::Atom).text(format!(" div {divisor}"))
            }
            &Term::Ite(condition, a, b) => Layout::choice(condition, Value::Int(a), Value::Int(b)),
            Term::Le(sum) => self.atom(sum, lit.is_negated()),
            Term::And(lits) => {
                self.operator(lits, lit.is_negated()).unwrap_or_else(|| self.junction(lits, lit.is_negated()))
            }
        }
    }

    fn extreme(&self, gate: &Term, mut a: TermId, mut b: TermId) -> Layout {
        let (call, max) = (Layout::new(Level::Atom), matches!(gate, Term::Max(..)));
        if let Some(operand) = (max && self.is_open(a) && self.is_open(b)).then(|| absolute(self.terms, gate)).flatten()
        {
            return call.text("abs(").hole(Value::Int(operand), Level::Open).text(")");
        }
        let nested = |id: TermId| match self.terms[id.index()] {
            Term::Max(a, b) if max && self.users[id.index()] == 1 => Some((a, b)),
            Term::Min(a, b) if !max && self.users[id.index()] == 1 => Some((a, b)),
            _ => None,
        };
        let mut later = Vec::new();
        while let Some((inner, other)) = nested(b).zip(Some(a)).or(nested(a).zip(Some(b))) {
            later.push(other);
            (a, b) = inner;
        }
        let operands = [a, b].into_iter().chain(later.into_iter().rev()).map(Value::Int);
        call.text(if max { "max(" } else { "min(" }).joined(operands, ", ", Level::Open).text(")")
    }

    /// `sum` ≤ 0, or its negation.
    fn atom(&self, sum: &Linear, negate: bool) -> Layout {
        let mut holds = self.sum(sum);
        let mut fails = holds.negated();
        fails.constant = &fails.constant + &Int::ONE;
        for (bound, differs) in [(&holds, negate), (&fails, !negate)] {
            match &bound.summands[..] {
                [(one, (dividend, Some(modulus)))] if one.is_one() && bound.constant.is_zero() => {
                    let (left, right) = self.sum(&form(self.terms, *dividend)).sides();
                    return compare(left, if differs { " != " } else { " = " }, right)
                        .text(format!(" (mod {modulus})"));
                }
                _ => {}
            }
        }
        if negate {
            holds = fails;
        }
        let flip = holds.ends_negative();
        let (left, mut right) = if flip { holds.negated() } else { holds }.sides();
        let strict = right.make_strict(if flip { 1 } else { -1 });
        compare(left, [[" <= ", " < "], [" >= ", " > "]][usize::from(flip)][usize::from(strict)], right)
    }

    /// The equation, equivalence or if-then-else that a conjunction is.
    pub fn operator(&self, lits: &[Lit], negate: bool) -> Option<Layout> {
        if lits.len() != 2 || !lits.iter().all(|lit| self.is_open(lit.term())) {
            return None;
        }
        match conjunction(self.terms, lits) {
            Shape::All(_, zeros) => {
                let zero = self.sum(zeros.first()?);
                let (left, right) = if zero.ends_negative() { zero.negated() } else { zero }.sides();
                Some(compare(left, if negate { " != " } else { " = " }, right))
            }
            Shape::Iff(a, b) => {
                let (a, b) = (a.min(b), a.max(b));
                let sides = [a, b].map(|side| Value::Bool(side.xor(a.is_negated())));
                Some(Layout::new(Level::Iff).joined(sides.into_iter(), " <=> ", Level::Or).negated_if(negate))
            }
            Shape::Choice(_, a, b) if a == b => None,
            Shape::Choice(condition, a, b) => {
                let (a, b) = if condition.is_negated() { (b, a) } else { (a, b) };
                Some(Layout::choice(condition.term().lit(), Value::Bool(a), Value::Bool(b)).negated_if(negate))
            }
        }
    }

    /// The low, middle and high of a conjunction low ≤ middle ≤ high, whose middle has the last term of both halves.
    pub fn chain(&self, lits: &[Lit]) -> Option<[Linear; 3]> {
        let half = |lit: Lit| self.is_open(lit.term()).then(|| inequality(self.terms, lit)).flatten();
        let &[first, second] = lits else { return None };
        let (mut lower, mut upper) = (half(first)?, half(second)?);
        if lower.terms.last()?.1.is_positive() {
            std::mem::swap(&mut lower, &mut upper);
        }
        // Below a variable, negative terms go to the ends. Below a gate they may be part of a remainder.
        let is_gate = !matches!(self.terms[upper.terms.last()?.0.index()], Term::Variable(_));
        let stays =
            |(id, factor): &&(TermId, Int)| (is_gate || factor.is_positive()) && lower.coefficient(*id) == -factor;
        let terms = upper.terms.iter().filter(stays).cloned().collect();
        let middle = Linear { terms, constant: Int::ZERO };
        let last = middle.terms.last()?.0;
        (last == lower.terms.last()?.0 && last == upper.terms.last()?.0)
            .then(|| [lower.plus(&middle), middle.clone(), middle.minus(&upper)])
    }

    fn junction(&self, lits: &[Lit], negate: bool) -> Layout {
        let operands = lits.iter().map(|lit| Value::Bool(lit.xor(negate)));
        let is_premise = |lit: Lit| !lit.is_negated() && !matches!(self.terms[lit.term().index()], Term::Le(_));
        match (lits, negate) {
            ([], _) => Layout::new(Level::Atom).text(if negate { "false" } else { "true" }),
            (&[a, b], true) if is_premise(a) != is_premise(b) => {
                let sides = if is_premise(a) { [a, !b] } else { [b, !a] };
                Layout::new(Level::Implies).joined(sides.into_iter().map(Value::Bool), " => ", Level::Or)
            }
            (_, true) => Layout::new(Level::Or).joined(operands, " or ", Level::Not),
            (_, false) => match self.chain(lits) {
                None => Layout::new(Level::And).joined(operands, " and ", Level::Not),
                Some(parts) => {
                    let [mut low, mut middle, mut high] = parts.map(|part| self.sum(&part));
                    if middle.ends_negative() {
                        (low, middle, high) = (high.negated(), middle.negated(), low.negated());
                    }
                    let [first, second] =
                        [low.make_strict(1), high.make_strict(-1)].map(|strict| if strict { " < " } else { " <= " });
                    compare(low, first, middle).text(second).then(high.layout())
                }
            },
        }
    }
}

fn compare(left: Sum, relation: &'static str, right: Sum) -> Layout {
    Layout::new(Level::Comparison).then(left.layout()).text(relation).then(right.layout())
}
