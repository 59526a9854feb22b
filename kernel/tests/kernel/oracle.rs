//! Seeded random formulas, and an evaluator that shares no arithmetic with the kernel.

use crate::draft::*;
use pfns_kernel::*;
use quickcheck::{Arbitrary, Gen};

pub struct Random(Gen);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(Gen::from_size_and_seed(16, seed))
    }

    /// From `low` to `high`, both included.
    pub fn range(&mut self, low: i64, high: i64) -> i64 {
        self.pick(&(low..=high).collect::<Vec<_>>())
    }

    pub fn flip(&mut self) -> bool {
        bool::arbitrary(&mut self.0)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *self.0.choose(choices).unwrap()
    }

    /// Values for a, b, p, y, z and q.
    pub fn point(&mut self) -> [i64; 6] {
        [4, 4, 0, 4, 4, 0].map(|reach| if reach == 0 { self.range(0, 1) } else { self.range(-reach, reach) })
    }

    /// An inequality over these terms, of either sign.
    pub fn atom(&mut self, draft: &mut Draft, over: &[TermId]) -> Lit {
        let terms: Vec<_> = over.iter().map(|&id| (self.range(-3, 3), id)).collect();
        draft.le(&terms, self.range(-6, 6)).xor(self.flip())
    }

    /// A formula over p and inequalities in these terms.
    pub fn formula(&mut self, draft: &mut Draft, over: &[TermId], depth: u32) -> Lit {
        match self.range(0, 9) {
            0 => P.xor(self.flip()),
            kind if kind == 1 || depth == 0 => self.atom(draft, over),
            _ => {
                let operands: Vec<Lit> = (0..self.range(1, 3)).map(|_| self.formula(draft, over, depth - 1)).collect();
                draft.and(&operands).xor(self.flip())
            }
        }
    }
}

/// The value of each term.
pub struct Model(pub Vec<i64>);

impl Model {
    pub fn new(terms: &[Term], variables: [i64; 6]) -> Model {
        let mut model = Model(variables.to_vec());
        for term in &terms[variables.len()..] {
            let value = match *term {
                Term::Variable(_) => unreachable!("a draft has six variables"),
                Term::Linear(ref sum) => model.total(sum),
                Term::Max(a, b) => model.int(a).max(model.int(b)),
                Term::Min(a, b) => model.int(a).min(model.int(b)),
                Term::Div(a, ref k) => {
                    let (a, k) = (model.int(a), k.small().unwrap());
                    a / k - i64::from(a % k < 0)
                }
                Term::Ite(condition, a, b) => model.int(if model.holds(condition) { a } else { b }),
                Term::Le(ref sum) => (model.total(sum) <= 0).into(),
                Term::And(ref lits) => lits.iter().all(|&lit| model.holds(lit)).into(),
            };
            model.0.push(value);
        }
        model
    }

    pub fn int(&self, id: TermId) -> i64 {
        self.0[id.0 as usize]
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.0[lit.0 as usize / 2] != i64::from(lit.0 % 2)
    }

    pub fn total(&self, sum: &Linear) -> i64 {
        let products = sum.terms.iter().map(|(id, c)| c.small().unwrap() * self.int(*id));
        sum.constant.small().unwrap() + products.sum::<i64>()
    }
}

#[test]
fn the_kernel_evaluates_as_the_oracle_does() {
    let (mut random, mut draft) = (Random::new(1), Draft::new());
    let mut ints = vec![A, B, Y, Z];
    for _ in 0..12 {
        let (a, b) = (random.pick(&ints), random.pick(&ints));
        let condition = random.formula(&mut draft, &[a, b], 1);
        let sum = draft.int(&[(random.range(-2, 2), a), (1, b)], random.range(-3, 3));
        let divisor = Int::new(random.range(1, 4));
        ints.extend([Term::Max(a, b), Term::Min(a, sum), Term::Div(sum, divisor)].map(|term| draft.add(term)));
        ints.push(draft.add(Term::Ite(condition, a, b)));
    }
    for _ in 0..40 {
        let values: Vec<Int> = Model::new(&draft.terms, random.point()).0.into_iter().map(Int::new).collect();
        for (index, term) in draft.terms.iter().enumerate().skip(6) {
            assert_eq!(term.evaluate(&values[..index]), values[index], "{term:?}");
        }
    }
}
