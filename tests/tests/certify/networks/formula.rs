//! Random formulas in negation normal form, which brute force can evaluate and quantify locally.

use quickcheck::Gen;
use std::fmt;

pub fn pick<T: Copy>(source: &mut Gen, choices: &[T]) -> T {
    *source.choose(choices).expect("there are choices")
}

/// Σ coefficient · variable + constant. Variable i is named vi.
#[derive(Clone, Debug)]
pub struct Sum(pub Vec<i64>, pub i64);

impl Sum {
    /// A sum in which variable i has one of `coefficients[i]`.
    pub fn draw(source: &mut Gen, coefficients: &[&[i64]]) -> Sum {
        let coefficients = coefficients.iter().map(|choices| pick(source, choices)).collect();
        Sum(coefficients, pick(source, &[-4, -3, -1, 0, 0, 1, 2, 5]))
    }

    fn value(&self, at: &[i64]) -> i64 {
        self.0.iter().zip(at).map(|(coefficient, value)| coefficient * value).sum::<i64>() + self.1
    }

    fn mentions(&self, variables: &[usize]) -> bool {
        variables.iter().any(|&variable| self.0[variable] != 0)
    }
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().enumerate().try_for_each(|(index, coefficient)| write!(f, "({coefficient}) * v{index} + "))?;
        write!(f, "({})", self.1)
    }
}

#[derive(Clone, Debug)]
pub enum Formula {
    AtMostZero(Sum),
    Zero(Sum),
    Divisible(Sum, i64),
    Indivisible(Sum, i64),
    /// The sum has this remainder by this modulus.
    Remainder(Sum, i64, i64),
    /// The first sum is at least as far from 0 as the second is above it.
    Beyond(Sum, Sum),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    pub fn draw(source: &mut Gen, depth: u32, atom: &impl Fn(&mut Gen) -> Formula) -> Formula {
        if depth == 0 || pick(source, &[true, false, false, false]) {
            return atom(source);
        }
        let operands = (0..pick(source, &[2, 2, 3])).map(|_| Formula::draw(source, depth - 1, atom)).collect();
        if pick(source, &[true, false]) { Formula::All(operands) } else { Formula::Any(operands) }
    }

    /// The value, with every atom true that mentions one of `dropped`.
    pub fn holds(&self, at: &[i64], dropped: &[usize]) -> bool {
        let atom = |sum: &Sum, test: &dyn Fn(i64) -> bool| sum.mentions(dropped) || test(sum.value(at));
        match self {
            Formula::AtMostZero(sum) => atom(sum, &|value| value <= 0),
            Formula::Zero(sum) => atom(sum, &|value| value == 0),
            Formula::Divisible(sum, modulus) => atom(sum, &|value| value % modulus == 0),
            Formula::Indivisible(sum, modulus) => atom(sum, &|value| value % modulus != 0),
            Formula::Remainder(sum, rest, modulus) => atom(sum, &|value| value.rem_euclid(*modulus) == *rest),
            Formula::Beyond(sum, gap) => gap.mentions(dropped) || atom(sum, &|value| value.abs() >= gap.value(at)),
            Formula::All(operands) => operands.iter().all(|operand| operand.holds(at, dropped)),
            Formula::Any(operands) => operands.iter().any(|operand| operand.holds(at, dropped)),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let join = |operands: &[Formula], word| operands.iter().map(Formula::to_string).collect::<Vec<_>>().join(word);
        match self {
            Formula::AtMostZero(sum) => write!(f, "{sum} <= 0"),
            Formula::Zero(sum) => write!(f, "{sum} = 0"),
            Formula::Divisible(sum, modulus) => write!(f, "{sum} = 0 (mod {modulus})"),
            Formula::Indivisible(sum, modulus) => write!(f, "{sum} != 0 (mod {modulus})"),
            Formula::Remainder(sum, rest, modulus) => write!(f, "({sum}) mod {modulus} = {rest}"),
            Formula::Beyond(sum, gap) => write!(f, "abs({sum}) >= {gap}"),
            Formula::All(operands) => write!(f, "({})", join(operands, " and ")),
            Formula::Any(operands) => write!(f, "({})", join(operands, " or ")),
        }
    }
}
