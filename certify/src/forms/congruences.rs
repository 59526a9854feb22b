//! Linear congruences: one alone, and what a conjunction of them implies.

use num_integer::Integer;
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use std::collections::BTreeMap;

/// `sum` ≡ 0 (mod `modulus`).
#[derive(Clone, Debug)]
pub(super) struct Congruence {
    pub sum: Linear,
    pub modulus: Int,
}

/// The `count` numbers from `first` on, `step` apart.
#[derive(Clone)]
pub(super) struct Progression {
    first: Int,
    step: Int,
    pub count: Int,
}

impl Progression {
    /// All the numbers from 0 to `end` − 1.
    pub fn below(end: &Int) -> Progression {
        Progression { first: Int::ZERO, step: Int::ONE, count: end.clone() }
    }

    /// One number of each residue that `variable` can have, where the `bounds` are at most 0 and in lowest terms.
    pub fn residues<'a>(
        variable: TermId,
        bounds: impl Iterator<Item = &'a Linear> + Clone,
        modulus: &Int,
    ) -> Progression {
        let tightest = |sign: Int| {
            let alone = [(variable, sign)];
            bounds.clone().filter(|sum| sum.terms == alone).map(|sum| sum.constant.clone()).max()
        };
        let range = tightest(Int::MINUS_ONE).zip(tightest(Int::ONE)).map(|(low, negated_high)| Progression {
            count: Int::ZERO.max(&Int::ONE - &(&low + &negated_high)),
            first: low,
            step: Int::ONE,
        });
        range.filter(|range| range.count < *modulus).unwrap_or(Progression::below(modulus))
    }

    pub fn iter(&self) -> impl Iterator<Item = Int> + '_ {
        (0..).map(Int::new).take_while(|at| *at < self.count).map(|at| &self.first + &(&at * &self.step))
    }
}

/// Coefficients of least size, and a constant that is the negation of a residue.
fn reduced(sum: &Linear, modulus: &Int) -> Linear {
    let least = |c: &Int| Some(c.mod_floor(modulus)).map(|c| if &c + &c > *modulus { &c - modulus } else { c });
    let terms = sum.terms.iter().filter_map(|(id, c)| Some((*id, least(c).filter(|c| !c.is_zero())?))).collect();
    Linear { terms, constant: -&(-&sum.constant).mod_floor(modulus) }
}

impl Congruence {
    /// The modulus must be positive.
    pub fn new(sum: &Linear, modulus: &Int) -> Congruence {
        Congruence { sum: reduced(sum, modulus), modulus: modulus.clone() }
    }

    /// `variable` ≡ `residue`.
    pub fn residue(variable: TermId, residue: &Int, modulus: &Int) -> Congruence {
        Congruence::new(&Linear::term(variable).offset(&-residue), modulus)
    }

    pub fn lit(&self, terms: &mut Builder) -> Lit {
        let flip = self.sum.terms.last().is_some_and(|last| last.1.is_negative());
        terms.divisible(
            &if flip { reduced(&self.sum.negated(), &self.modulus) } else { self.sum.clone() },
            &self.modulus,
        )
    }

    pub fn offset(&self, constant: &Int) -> Congruence {
        Congruence::new(&self.sum.clone().offset(constant), &self.modulus)
    }

    /// With `value` for `variable`.
    pub fn at(&self, variable: TermId, value: &Int) -> Congruence {
        Congruence::new(&self.sum.without(variable).offset(&(&self.sum.coefficient(variable) * value)), &self.modulus)
    }

    /// The least step of `variable` that changes nothing.
    pub fn period(&self, variable: TermId) -> Int {
        self.modulus.div_floor(&self.modulus.gcd(&self.sum.coefficient(variable)))
    }

    /// Those of some values of `variable` at which the congruence can hold.
    pub fn values(&self, variable: TermId, among: &Progression) -> Progression {
        let factor = &self.sum.coefficient(variable) * &among.step;
        let Progression { first, step, count } =
            solutions(&factor, &self.at(variable, &among.first).sum, &self.modulus, &among.count);
        Progression { first: &among.first + &(&first * &among.step), step: &step * &among.step, count }
    }
}

/// The z from 0 to `end` − 1 for which `factor`·z + `rest` ≡ 0 (mod `modulus`) has a solution in the terms of `rest`.
pub(super) fn solutions(factor: &Int, rest: &Linear, modulus: &Int, end: &Int) -> Progression {
    let modulus = modulus.gcd(&rest.content());
    let euclid = factor.mod_floor(&modulus).big().extended_gcd(&modulus.big());
    let (common, inverse) = (Int::from(euclid.gcd), Int::from(euclid.x));
    if !rest.constant.mod_floor(&common).is_zero() {
        return Progression::below(&Int::ZERO);
    }
    let step = modulus.div_floor(&common);
    let first = (&inverse * &-&rest.constant.div_floor(&common)).mod_floor(&step);
    Progression { count: Int::ZERO.max((end - &first).div_ceil(&step)), first, step }
}

/// A conjunction of congruences over one modulus, as a triangular basis of the sums that it makes divisible.
#[derive(Clone)]
pub(super) struct Congruences {
    modulus: Int,
    /// By last term. Where a term has no row, its row is the modulus times the term.
    rows: BTreeMap<TermId, Linear>,
    /// Whether they have no solution. The rows still follow from them.
    pub contradictory: bool,
}

impl Congruences {
    pub fn new() -> Congruences {
        Congruences { modulus: Int::ONE, rows: BTreeMap::new(), contradictory: false }
    }

    /// Moves to a modulus that the congruence's divides, and gives its sum over that one.
    fn widen(&mut self, congruence: &Congruence) -> Linear {
        let modulus = self.modulus.lcm(&congruence.modulus);
        let factor = modulus.div_floor(&self.modulus);
        if !factor.is_one() {
            self.rows.values_mut().for_each(|row| *row = row.times(&factor));
        }
        self.modulus = modulus;
        reduced(&congruence.sum.times(&self.modulus.div_floor(&congruence.modulus)), &self.modulus)
    }

    pub fn add(&mut self, congruence: &Congruence) {
        let mut sum = self.widen(congruence);
        while let Some(&(last, _)) = sum.terms.last() {
            let mut row = self.rows.remove(&last).unwrap_or_else(|| Linear::term(last).times(&self.modulus));
            // Euclid's algorithm on the last coefficients. The row's stays positive.
            loop {
                let quotient = sum.coefficient(last).div_floor(&row.coefficient(last));
                sum = sum.add_scaled(&-&quotient, &row);
                if sum.coefficient(last).is_zero() {
                    break;
                }
                std::mem::swap(&mut sum, &mut row);
            }
            self.rows.insert(last, reduced(&row, &self.modulus));
            sum = reduced(&sum, &self.modulus);
        }
        self.contradictory |= !sum.constant.is_zero();
    }

    /// Whether the congruence is an integer combination of these.
    pub fn implies(&mut self, congruence: &Congruence) -> bool {
        let mut sum = self.widen(congruence);
        while let Some((last, coefficient)) = sum.terms.last() {
            let Some(row) = self.rows.get(last) else { return false };
            let pivot = row.coefficient(*last);
            if !coefficient.mod_floor(&pivot).is_zero() {
                return false;
            }
            sum = reduced(&sum.add_scaled(&-&coefficient.div_floor(&pivot), row), &self.modulus);
        }
        sum.constant.is_zero()
    }

    /// Takes out the one congruence that mentions `last`, which no term of any may come after.
    pub fn take(&mut self, last: TermId) -> Congruence {
        Congruence::new(&self.rows.remove(&last).unwrap_or(Linear::constant(Int::ZERO)), &self.modulus)
    }

    pub fn iter(&self) -> impl Iterator<Item = Congruence> + '_ {
        self.rows.values().map(|row| Congruence::new(row, &self.modulus))
    }
}
