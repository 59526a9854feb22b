//! From a circuit over all the integers to gates over 64 bits.
//!
//! A sum is exact at any size for as long as it is only added, compared or divided. Where it must become one word and
//! may not fit, it wraps around, and a flag says that it is *lost*. That flag follows the value, but not out of a branch
//! that is not taken, nor out of a conjunction that another operand makes false.

use super::division::{quotient, with_remainders};
use super::gates::Range;
use super::graph::{FALSE, Graph, TRUE};
use super::tuning::{CONSTANT_WORDS, WIDE_TERMS};
use pfns_kernel::{Int, Linear, Lit, Term, TermId};
use pfns_terms::LinearExt;

/// A value that is the circuit's, unless `lost` holds.
#[derive(Clone, Debug)]
pub(super) struct Tracked<T> {
    pub value: T,
    pub lost: Lit,
}

impl<T> Tracked<T> {
    pub fn exact(value: T) -> Tracked<T> {
        Tracked { value, lost: FALSE }
    }
}

/// What became of one of the circuit's terms.
#[derive(Clone, Debug)]
pub(super) enum Image {
    Number(Tracked<Linear>),
    Flag(Tracked<Lit>),
}

/// The graph, and the image of each term so far.
pub(super) struct Words {
    pub graph: Graph,
    pub images: Vec<Image>,
}

impl Words {
    pub fn number(&self, id: TermId) -> Tracked<Linear> {
        let Image::Number(number) = &self.images[id.index()] else { unreachable!("the kernel checks sorts") };
        number.clone()
    }

    pub fn flag(&self, lit: Lit) -> Tracked<Lit> {
        let Image::Flag(flag) = &self.images[lit.term().index()] else { unreachable!("the kernel checks sorts") };
        Tracked { value: flag.value.xor(lit.is_negated()), lost: flag.lost }
    }

    /// Adds the image of the circuit's next gate.
    pub fn lower(&mut self, gate: &Term) {
        let image = match gate {
            Term::Variable(_) => unreachable!("a circuit's only variables are its first terms"),
            Term::Linear(sum) => Image::Number(self.sum(sum)),
            Term::Le(sum) => {
                let Tracked { value, lost } = self.sum(sum);
                Image::Flag(Tracked { value: self.graph.nonpositive(&value), lost })
            }
            Term::And(lits) => Image::Flag(self.and(lits)),
            Term::Max(a, b) => Image::Number(self.extreme(self.number(*a), self.number(*b), true)),
            Term::Min(a, b) => Image::Number(self.extreme(self.number(*a), self.number(*b), false)),
            Term::Ite(test, a, b) => Image::Number(self.ite(self.flag(*test), self.number(*a), self.number(*b))),
            Term::Div(a, divisor) => Image::Number(self.divide(self.number(*a), divisor)),
        };
        self.images.push(image);
    }

    /// A number as one word.
    pub fn word(&mut self, number: &Tracked<Linear>) -> Tracked<Linear> {
        let lost = self.lost_as_word(number);
        let id = self.graph.word(&number.value);
        let Range { low, high } = self.graph.nodes[id.index()].range.clone();
        let value = if low == high { Linear::constant(low) } else { Linear::term(id) };
        Tracked { value, lost }
    }

    fn lost_as_word(&mut self, number: &Tracked<Linear>) -> Lit {
        if self.graph.fits(&number.value) {
            return number.lost;
        }
        let above = number.value.clone().offset(&-&Range::WORD.high);
        let below = number.value.negated().offset(&Range::WORD.low);
        let [above, below] = [above, below].map(|excess| !self.graph.nonpositive(&excess));
        self.graph.or([number.lost, above, below])
    }

    /// `lost`, or false if it cannot hold together with `condition`.
    pub fn lost_where(&self, condition: Lit, lost: Lit) -> Lit {
        let is_refuted = || self.graph.bounds().given(condition).refutes(lost, 16 * self.graph.effort);
        if lost == FALSE || is_refuted() { FALSE } else { lost }
    }

    fn sum(&mut self, sum: &Linear) -> Tracked<Linear> {
        let is_huge = |number: &Int| number.words() > CONSTANT_WORDS;
        if is_huge(&sum.constant) {
            return Tracked { value: Linear::constant(Int::ZERO), lost: TRUE };
        }
        let (mut parts, mut lost) = (Vec::new(), Vec::new());
        for (id, factor) in &sum.terms {
            let mut part = self.number(*id);
            let Linear { terms, constant } = &part.value;
            let grows = terms.iter().map(|entry| &entry.1).chain([constant]).any(|own| is_huge(&(own * factor)));
            let stays = terms.len() <= 1 || terms.len() <= WIDE_TERMS && !self.graph.fits(&part.value);
            if grows || !stays {
                part = self.word(&part);
            }
            lost.push(part.lost);
            if is_huge(factor) {
                lost.extend([part.value.negated(), part.value].map(|side| !self.graph.nonpositive(&side)));
            } else {
                parts.push((factor, part.value));
            }
        }
        let parts: Vec<(&Int, &Linear)> = parts.iter().map(|(factor, part)| (*factor, part)).collect();
        let value = with_remainders(&mut self.graph, Linear::sum(&parts, sum.constant.clone()));
        Tracked { value, lost: self.graph.or(lost) }
    }

    fn and(&mut self, lits: &[Lit]) -> Tracked<Lit> {
        let flags: Vec<Tracked<Lit>> = lits.iter().map(|&lit| self.flag(lit)).collect();
        let value = self.graph.and(flags.iter().map(|flag| flag.value).collect());
        let some_lost = self.graph.or(flags.iter().map(|flag| flag.lost));
        if some_lost == FALSE {
            return Tracked::exact(value);
        }
        let may_hold = flags.iter().map(|flag| self.graph.or([flag.value, flag.lost])).collect();
        let none_false = self.graph.and(may_hold);
        let some_lost = self.lost_where(none_false, some_lost);
        Tracked { value, lost: self.graph.and(vec![none_false, some_lost]) }
    }

    fn ite(&mut self, test: Tracked<Lit>, a: Tracked<Linear>, b: Tracked<Linear>) -> Tracked<Linear> {
        let [first, second] = [(test.value, &a), (!test.value, &b)].map(|(taken, arm)| {
            let lost = self.lost_as_word(arm);
            let lost = self.lost_where(taken, lost);
            self.graph.and(vec![taken, lost])
        });
        Tracked {
            value: self.graph.ite(test.value, &a.value, &b.value),
            lost: self.graph.or([test.lost, first, second]),
        }
    }

    fn extreme(&mut self, a: Tracked<Linear>, b: Tracked<Linear>, is_max: bool) -> Tracked<Linear> {
        let lost = self.graph.or([a.lost, b.lost]);
        if self.graph.fits(&a.value) && self.graph.fits(&b.value) {
            return Tracked { value: self.graph.extreme(&a.value, &b.value, is_max), lost };
        }
        let takes_first = self.graph.nonpositive(&a.value.minus(&b.value)).xor(is_max);
        self.ite(Tracked { value: takes_first, lost }, Tracked::exact(a.value), Tracked::exact(b.value))
    }

    fn divide(&mut self, dividend: Tracked<Linear>, divisor: &Int) -> Tracked<Linear> {
        if divisor.words() <= CONSTANT_WORDS
            && let Some(value) = quotient(&mut self.graph, &dividend.value, divisor)
        {
            return Tracked { value, lost: dividend.lost };
        }
        // Every divisor from 2⁶³ on gives a word the same quotient.
        let (word, greatest) = (self.word(&dividend), -&Range::WORD.low);
        let value = quotient(&mut self.graph, &word.value, divisor.min(&greatest)).expect("a word can be divided");
        Tracked { value, lost: word.lost }
    }
}
