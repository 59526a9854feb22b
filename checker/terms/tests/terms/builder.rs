//! Whatever the builder folds or normalizes, each term has the value of the expression that was asked for.

use crate::between;
use pfns_kernel::{Int, Linear, Lit, Sort, Term, TermId};
use pfns_terms::{Builder, LinearExt, cone, renumber};
use quickcheck::Gen;

/// The box: x and y from −4 to 4, and a Boolean p.
fn points() -> impl Iterator<Item = [i64; 3]> {
    (-4..=4).flat_map(|x| (-4..=4).flat_map(move |y| [[x, y, 0], [x, y, 1]]))
}

fn start() -> (Builder, [TermId; 3]) {
    let variables = [Sort::Int, Sort::Int, Sort::Bool].map(Term::Variable);
    (Builder::from_terms(&variables), [0, 1, 2].map(TermId))
}

fn evaluate(terms: &[Term], point: [i64; 3]) -> Vec<Int> {
    let mut values = point.map(Int::new).to_vec();
    terms[3..].iter().for_each(|term| values.push(term.evaluate(&values)));
    values
}

/// Expressions, each with its expected value at every point of the box.
struct Pool {
    builder: Builder,
    ints: Vec<(Linear, Vec<i64>)>,
    lits: Vec<(Lit, Vec<bool>)>,
}

fn table<T>(value: impl Fn(usize) -> T) -> Vec<T> {
    (0..points().count()).map(value).collect()
}

impl Pool {
    fn new() -> Pool {
        let (builder, [x, y, p]) = start();
        let column = |at: usize| points().map(|point| point[at]).collect();
        let one = (Linear::constant(Int::ONE), table(|_| 1));
        let ints = vec![one, (Linear::term(x), column(0)), (Linear::term(y), column(1))];
        let p = (p.lit(), points().map(|point| point[2] == 1).collect());
        Pool { lits: vec![(builder.constant(true), table(|_| true)), p], builder, ints }
    }

    /// A multiple of a known integer, plus a constant.
    fn int(&self, random: &mut Gen) -> (Linear, Vec<i64>) {
        let (sum, values) = random.choose(&self.ints).unwrap();
        let (factor, constant) = (*random.choose(&[1, 1, 1, -1, -1, 0, 2, -2]).unwrap(), between(random, -2, 2));
        (sum.times(&Int::new(factor)).offset(&Int::new(constant)), table(|at| factor * values[at] + constant))
    }

    fn lit(&self, random: &mut Gen) -> (Lit, Vec<bool>) {
        let ((lit, values), negate) = (random.choose(&self.lits).unwrap(), between(random, 0, 1) == 1);
        (lit.xor(negate), table(|at| values[at] != negate))
    }

    fn grow(&mut self, random: &mut Gen) {
        let [(a, u), (b, v)] = [(); 2].map(|()| self.int(random));
        let [(p, f), (q, g), (r, h)] = [(); 3].map(|()| self.lit(random));
        let k = between(random, 1, 4);
        let (builder, divisor) = (&mut self.builder, Int::new(k));
        self.ints.push(match between(random, 0, 5) {
            0 => (a.plus(&b), table(|i| u[i] + v[i])),
            1 => (builder.max(a.clone(), b.clone()), table(|i| u[i].max(v[i]))),
            2 => (builder.min(a.clone(), b.clone()), table(|i| u[i].min(v[i]))),
            3 => (builder.ite(p, a.clone(), b.clone()), table(|i| if f[i] { u[i] } else { v[i] })),
            4 => (builder.div(&a, &divisor), table(|i| u[i].div_euclid(k))),
            _ => (builder.modulo(&a, &divisor), table(|i| u[i].rem_euclid(k))),
        });
        self.lits.push(match between(random, 0, 10) {
            0 => (builder.atom(a), table(|i| u[i] <= 0)),
            1 => (builder.nonpositive(a), table(|i| u[i] <= 0)),
            2 => (builder.le(&a, &b), table(|i| u[i] <= v[i])),
            3 => (builder.lt(&a, &b), table(|i| u[i] < v[i])),
            4 => (builder.eq(&a, &b), table(|i| u[i] == v[i])),
            5 => (builder.divisible(&a, &divisor), table(|i| u[i] % k == 0)),
            6 => (builder.and(vec![p, q, r]), table(|i| f[i] && g[i] && h[i])),
            7 => (builder.or(vec![p, q, r]), table(|i| f[i] || g[i] || h[i])),
            8 => (builder.implies(p, q), table(|i| !f[i] || g[i])),
            9 => (builder.iff(p, q), table(|i| f[i] == g[i])),
            _ => (builder.choose(p, q, r), table(|i| if f[i] { g[i] } else { h[i] })),
        });
    }
}

#[test]
fn random_expressions_keep_their_values() {
    for seed in 0..400 {
        let (mut random, mut pool) = (Gen::from_size_and_seed(16, seed), Pool::new());
        (0..12).for_each(|_| pool.grow(&mut random));
        let Pool { mut builder, ints, lits } = pool;
        let ids: Vec<TermId> = ints.iter().map(|(sum, _)| builder.int(sum.clone())).collect();
        for (at, point) in points().enumerate() {
            let values = evaluate(builder.terms(), point);
            let of = |id: TermId| values[id.index()].clone();
            for (&id, (sum, expected)) in ids.iter().zip(&ints) {
                assert_eq!((of(id), &builder.form(id)), (Int::new(expected[at]), sum), "seed {seed} at {point:?}");
            }
            for &(lit, ref expected) in &lits {
                let holds = (of(lit.term()) == Int::ONE) != lit.is_negated();
                assert_eq!(holds, expected[at], "seed {seed} at {point:?}");
                assert!(builder.as_constant(lit).is_none_or(|constant| constant == holds));
                assert!(builder.as_inequality(lit).is_none_or(|sum| (sum.value(of) <= Int::ZERO) == holds));
            }
        }
    }
}

#[test]
fn a_bound_on_a_remainder_folds_exactly_when_it_is_constant() {
    for (modulus, sign, bound) in (2..=4).flat_map(|m| (-5..=5).flat_map(move |c| [(m, 1, c), (m, -1, c)])) {
        let (mut builder, [x, ..]) = start();
        let remainder = builder.modulo(&Linear::term(x).offset(&Int::ONE), &Int::new(modulus));
        let lit = builder.le(&remainder.times(&Int::new(sign)), &Linear::constant(Int::new(bound)));
        let holding = (0..modulus).filter(|r| sign * r <= bound).count() as i64;
        assert_eq!(builder.as_constant(lit), (holding % modulus == 0).then_some(holding > 0), "{sign}·r ≤ {bound}");
    }
}

#[test]
fn spellings_of_one_expression_share_a_position() {
    let (mut builder, [x, y, p]) = start();
    let (x, y, p, two) = (Linear::term(x), Linear::term(y), p.lit(), Int::new(2));
    let less = builder.lt(&x, &y);
    assert_eq!(builder.le(&x.times(&two).offset(&Int::ONE), &y.times(&two)), less);
    assert_eq!(builder.eq(&x, &y), builder.eq(&y, &x));
    assert_eq!(builder.and(vec![p, less, p]), builder.and(vec![less, p]));
    assert_eq!(builder.iff(p, less), builder.iff(less, p));
    assert_eq!(builder.max(x.clone(), y.clone()), builder.max(y.clone(), x.clone()));
    assert_eq!(builder.ite(!p, x.clone(), y.clone()), builder.ite(p, y.clone(), x.clone()));
    assert_eq!(builder.div(&x.times(&two), &Int::new(6)), builder.div(&x, &Int::new(3)));

    let mut continued = Builder::from_terms(builder.terms());
    assert_eq!(continued.lt(&x, &y), less);
    assert_eq!(continued.into_terms(), builder.terms());
}

#[test]
fn a_renumbered_cone_has_the_same_values() {
    for seed in 0..100 {
        let (mut random, mut pool) = (Gen::from_size_and_seed(16, seed), Pool::new());
        (0..12).for_each(|_| pool.grow(&mut random));
        let terms = pool.builder.into_terms();
        let root = TermId(terms.len() as u32 - 1);
        let used = cone(&terms, [0, 1, 2, root.0].map(TermId));
        let position = |id: TermId| TermId(used[..id.index()].iter().filter(|&&used| used).count() as u32);
        let mut kept: Vec<Term> =
            terms.iter().zip(&used).filter(|entry| *entry.1).map(|entry| entry.0.clone()).collect();
        kept.iter_mut().for_each(|term| renumber(term, position));
        assert!(points().all(|point| evaluate(&kept, point).last() == evaluate(&terms, point).last()), "seed {seed}");
    }
    let (mut builder, [x, _, p]) = start();
    let gate = builder.raw(Term::Ite(p.lit(), x, x));
    assert_eq!(cone(builder.terms(), [gate]), [true, false, true, false, true]);
}
