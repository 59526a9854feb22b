//! Straight-line code over `i64`, with the range of each register.
//!
//! An operation whose exact result may leave 64 bits is *checked*: it ends the run with "overflow". So every register
//! that is reached holds its exact value, which lies in its range.
//!
//! The range of a register at or above a check holds only once that check has passed. Such a register is *fallible*,
//! and is never folded by its range: that could drop the check along with it.

use rustc_hash::FxHashMap;

/// The operands of one conjunction, so that no line or expression grows with the circuit.
const CONJUNCTS: usize = 8;

/// A position in [`Program::registers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RegisterId(pub usize);

/// An integer operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Word {
    Constant(i64),
    Register(RegisterId),
}

/// A Boolean operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Flag {
    Constant(bool),
    /// A register, and whether it is negated.
    Register(RegisterId, bool),
}

/// An operand of either sort.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Word(Word),
    Flag(Flag),
}

/// How a register gets its value. Factors and divisors are positive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The input at this position.
    Input(usize),
    Add(Word, Word),
    Subtract(Word, Word),
    Multiply(Word, i64),
    /// The product with a factor beyond 64 bits: 0, or an overflow.
    MultiplyWide(Word),
    /// Rounded down.
    Divide(Word, i64),
    /// Never negative.
    Remainder(Word, i64),
    Max(Word, Word),
    Min(Word, Word),
    Select(Flag, Word, Word),
    AtMost(Word, Word),
    Less(Word, Word),
    All(Vec<Flag>),
}

#[derive(Debug)]
pub(super) struct Register {
    pub operation: Operation,
    /// The least and the greatest value; true is 1 and false is 0.
    pub range: (i64, i64),
    /// Whether the operation may overflow.
    pub checked: bool,
    /// Whether it, or one below it, may.
    pub fallible: bool,
}

/// Registers in the order of computation. Equal operations share one.
#[derive(Debug, Default)]
pub(super) struct Program {
    pub registers: Vec<Register>,
    known: FxHashMap<Operation, RegisterId>,
}

impl Word {
    pub fn register(self) -> Option<RegisterId> {
        if let Word::Register(id) = self { Some(id) } else { None }
    }
}

impl Flag {
    pub fn register(self) -> Option<RegisterId> {
        if let Flag::Register(id, _) = self { Some(id) } else { None }
    }

    /// This flag, negated if `negate` is set.
    pub fn xor(self, negate: bool) -> Flag {
        match self {
            Flag::Constant(value) => Flag::Constant(value != negate),
            Flag::Register(id, negated) => Flag::Register(id, negated != negate),
        }
    }
}

impl Operand {
    pub fn register(self) -> Option<RegisterId> {
        match self {
            Operand::Word(word) => word.register(),
            Operand::Flag(flag) => flag.register(),
        }
    }
}

impl Operation {
    /// The registers that it reads.
    pub fn reads(&self) -> Vec<RegisterId> {
        use Operation::*;
        let operands = match *self {
            Input(_) => vec![],
            Multiply(a, _) | MultiplyWide(a) | Divide(a, _) | Remainder(a, _) => vec![a.register()],
            Add(a, b) | Subtract(a, b) | Max(a, b) | Min(a, b) | AtMost(a, b) | Less(a, b) => {
                vec![a.register(), b.register()]
            }
            Select(condition, a, b) => vec![condition.register(), a.register(), b.register()],
            All(ref flags) => flags.iter().map(|flag| flag.register()).collect(),
        };
        operands.into_iter().flatten().collect()
    }

    /// Whether it gives a Boolean. An input's sort is that of its variable.
    pub fn is_test(&self) -> bool {
        matches!(self, Operation::AtMost(..) | Operation::Less(..) | Operation::All(_))
    }
}

impl Program {
    /// The register of an input that is known to lie in `range`.
    pub fn input(&mut self, position: usize, range: (i64, i64)) -> RegisterId {
        self.registers.push(Register { operation: Operation::Input(position), range, checked: false, fallible: false });
        RegisterId(self.registers.len() - 1)
    }

    pub fn range(&self, word: Word) -> (i64, i64) {
        match word {
            Word::Constant(value) => (value, value),
            Word::Register(id) => self.registers[id.0].range,
        }
    }

    pub fn is_fallible(&self, word: Word) -> bool {
        word.register().is_some_and(|id| self.registers[id.0].fallible)
    }

    /// The result of an integer operation.
    pub fn word(&mut self, operation: Operation) -> Word {
        use {Operation::*, Word::Constant};
        let below = |a, b| a == b || !self.is_fallible(a) && !self.is_fallible(b) && self.range(a).1 <= self.range(b).0;
        match operation {
            Add(a, Constant(0)) | Add(Constant(0), a) | Subtract(a, Constant(0)) | Multiply(a, 1) | Divide(a, 1) => a,
            MultiplyWide(Constant(0)) => Constant(0),
            Select(Flag::Constant(true), a, _) | Select(Flag::Constant(false), _, a) => a,
            Select(_, a, b) if a == b => a,
            Max(a, b) if below(a, b) => b,
            Max(a, b) if below(b, a) => a,
            Min(a, b) if below(a, b) => a,
            Min(a, b) if below(b, a) => b,
            _ => self.push(operation),
        }
    }

    /// The result of a comparison.
    pub fn test(&mut self, operation: Operation) -> Flag {
        let result = match operation {
            Operation::AtMost(a, b) if a == b => Word::Constant(1),
            Operation::Less(a, b) if a == b => Word::Constant(0),
            _ => self.push(operation),
        };
        match result {
            Word::Constant(value) => Flag::Constant(value != 0),
            Word::Register(id) => Flag::Register(id, false),
        }
    }

    /// The conjunction of `flags`.
    pub fn all(&mut self, mut flags: Vec<Flag>) -> Flag {
        loop {
            flags.retain(|&flag| flag != Flag::Constant(true));
            flags.sort_unstable();
            flags.dedup();
            match flags[..] {
                [] => return Flag::Constant(true),
                [only] | [only @ Flag::Constant(false), ..] => return only,
                _ if flags.windows(2).any(|pair| pair[0] == pair[1].xor(true)) => return Flag::Constant(false),
                _ => flags = flags.chunks(CONJUNCTS).map(|chunk| self.test(Operation::All(chunk.to_vec()))).collect(),
            }
        }
    }

    fn push(&mut self, operation: Operation) -> Word {
        if let Some(&id) = self.known.get(&operation) {
            return Word::Register(id);
        }
        let (low, high) = self.exact_range(&operation);
        let clamp = |value: i128| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let range = (clamp(low), clamp(high));
        let checked = (low, high) != (range.0.into(), range.1.into());
        let fallible = checked || operation.reads().iter().any(|id| self.registers[id.0].fallible);
        if low == high && !fallible {
            return Word::Constant(range.0);
        }
        let id = RegisterId(self.registers.len());
        self.known.insert(operation.clone(), id);
        self.registers.push(Register { operation, range, checked, fallible });
        Word::Register(id)
    }

    /// Bounds on the exact result, for operands within their ranges. No product of two `i64` overflows an `i128`.
    fn exact_range(&self, operation: &Operation) -> (i128, i128) {
        use Operation::*;
        let low = |word| i128::from(self.range(word).0);
        let high = |word| i128::from(self.range(word).1);
        match *operation {
            Input(_) | MultiplyWide(_) => (i128::MIN, i128::MAX),
            Add(a, b) => (low(a) + low(b), high(a) + high(b)),
            Subtract(a, b) => (low(a) - high(b), high(a) - low(b)),
            Multiply(a, factor) => (low(a) * i128::from(factor), high(a) * i128::from(factor)),
            Divide(a, divisor) => (low(a).div_euclid(divisor.into()), high(a).div_euclid(divisor.into())),
            Remainder(a, divisor) if low(a) == high(a) => {
                (low(a).rem_euclid(divisor.into()), low(a).rem_euclid(divisor.into()))
            }
            Remainder(_, divisor) => (0, i128::from(divisor) - 1),
            Max(a, b) => (low(a).max(low(b)), high(a).max(high(b))),
            Min(a, b) => (low(a).min(low(b)), high(a).min(high(b))),
            Select(_, a, b) => (low(a).min(low(b)), high(a).max(high(b))),
            AtMost(a, b) => ((high(a) <= low(b)).into(), (low(a) <= high(b)).into()),
            Less(a, b) => ((high(a) < low(b)).into(), (low(a) < high(b)).into()),
            All(_) => (0, 1),
        }
    }
}
