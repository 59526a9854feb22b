//! From terms to a function: test the inputs' ranges, the other assumptions and realizable, then compute the outputs.

use super::identifiers::{self, Field, Member};
use super::program::{Flag, Operand, Operation, Program, Register, RegisterId, Word};
use super::sums::Sum;
use pfns_kernel::{Int, Linear, Lit, Role, Sort, Term, TermId, Value};
use pfns_terms::Checked;
use pfns_terms::circuit::Circuit;
use pfns_terms::{IntExt, LinearExt, declared_ranges};
use rustc_hash::FxHashMap;

/// Why a run gives no outputs, other than an overflow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    OutsideAssumptions,
    Unrealizable,
}

/// One statement of the function.
#[derive(Clone, Copy, Debug)]
pub(super) enum Line {
    Compute(RegisterId),
    /// Returns if the flag holds.
    RefuseIf(Flag, Refusal),
}

/// A whole function, ready to be spelled in some language.
pub(super) struct Function<'a> {
    /// The members of the struct of inputs, and of that of outputs.
    pub input_members: Vec<Member<'a>>,
    pub output_members: Vec<Member<'a>>,
    /// Each input, with the range outside which the function refuses before it computes anything.
    pub inputs: Vec<(Field, (i64, i64))>,
    pub outputs: Vec<Field>,
    pub program: Program,
    pub body: Vec<Line>,
    /// For each register that the body computes, its line.
    lines: FxHashMap<RegisterId, usize>,
    /// Whether registers are named as entries of the arrays `words` and `flags`, each as long as the body.
    pub in_arrays: bool,
    /// What a run that gets through the body returns: one operand for each output, or a refusal.
    pub result: Result<Vec<Operand>, Refusal>,
}

impl Function<'_> {
    pub fn new(theorem: Checked<'_>) -> Function<'_> {
        let certificate = theorem.certificate();
        let circuit = Circuit::of(theorem);
        let mut lowering = Lowering { terms: &circuit.terms, operands: Vec::new(), program: Program::default() };

        let ranges = declared_ranges(&certificate.terms, &certificate.statement);
        let mut inputs = Vec::new();
        let [input_members, output_members] =
            [Role::Input, Role::Output].map(|role| identifiers::members(certificate, role));
        for field in identifiers::fields(certificate, &input_members) {
            // Where no `i64` is in the declared range, the assumptions refuse every input by themselves.
            let range = narrowed(&ranges[field.variable.index()]).unwrap_or((i64::MIN, i64::MAX));
            let id = lowering.program.input(inputs.len(), range);
            lowering.operands.push(match field.sort {
                Sort::Int => Operand::Word(Word::Register(id)),
                Sort::Bool => Operand::Flag(Flag::Register(id, false)),
            });
            inputs.push((field, range));
        }
        for gate in &circuit.terms[inputs.len()..] {
            let operand = lowering.lower(gate);
            lowering.operands.push(operand);
        }

        let mut exits = Vec::new();
        let guards = [(circuit.assumptions, Refusal::OutsideAssumptions), (circuit.realizable, Refusal::Unrealizable)];
        let passed = guards.into_iter().try_for_each(|(lit, refusal)| {
            match lowering.flag(!lit) {
                Flag::Constant(true) => return Err(refusal),
                Flag::Constant(false) => {}
                flag => exits.push((flag, refusal)),
            }
            Ok(())
        });
        let operand = |&(_, value): &(TermId, Value)| match value {
            Value::Int(id) => Operand::Word(lowering.word(id)),
            Value::Bool(lit) => Operand::Flag(lowering.flag(lit)),
        };
        let result = passed.map(|()| circuit.outputs.iter().map(operand).collect::<Vec<_>>());
        let outputs = identifiers::fields(certificate, &output_members);
        let body = schedule(&lowering.program, &exits, result.as_deref().unwrap_or_default());
        let numbered =
            |(number, line): (usize, &Line)| if let Line::Compute(id) = line { Some((*id, number)) } else { None };
        let lines = body.iter().enumerate().filter_map(numbered).collect();
        Function {
            input_members,
            output_members,
            inputs,
            outputs,
            program: lowering.program,
            body,
            lines,
            in_arrays: false,
            result,
        }
    }

    /// The registers that the body computes, in no particular order.
    pub fn computed(&self) -> impl Iterator<Item = &Register> {
        self.lines.keys().map(|id| &self.program.registers[id.0])
    }

    /// A register's name; an input's is its field's, after `record`.
    pub fn name(&self, id: RegisterId, record: &str) -> String {
        match self.program.registers[id.0].operation {
            Operation::Input(position) => format!("{record}{}", self.inputs[position].0.path),
            ref test if self.in_arrays && test.is_test() => format!("flags[{}]", self.lines[&id]),
            _ if self.in_arrays => format!("words[{}]", self.lines[&id]),
            _ => format!("t{}", self.lines[&id]),
        }
    }

    /// A flag, as both languages spell it.
    pub fn flag(&self, flag: Flag, record: &str) -> String {
        match flag {
            Flag::Constant(value) => value.to_string(),
            Flag::Register(id, negated) => format!("{}{}", if negated { "!" } else { "" }, self.name(id, record)),
        }
    }

    /// For each input with a range, the test that it is outside, as both languages spell it.
    pub fn range_tests(&self, record: &str, constant: impl Fn(i64) -> String) -> Vec<String> {
        let test = |(field, (low, high)): &(Field, (i64, i64))| {
            let ends = [("<", *low, i64::MIN), (">", *high, i64::MAX)].into_iter().filter(|end| end.1 != end.2);
            let tests = ends.map(|(sign, end, _)| format!("{record}{} {sign} {}", field.path, constant(end)));
            tests.collect::<Vec<_>>().join(" || ")
        };
        self.inputs.iter().map(test).filter(|test| !test.is_empty()).collect()
    }
}

/// The least and the greatest `i64` between two bounds, if there is any.
fn narrowed((low, high): &(Option<Int>, Option<Int>)) -> Option<(i64, i64)> {
    let (least, greatest) = (Int::new(i64::MIN), Int::new(i64::MAX));
    let low = low.as_ref().map_or(&least, |low| low.max(&least)).small()?;
    let high = high.as_ref().map_or(&greatest, |high| high.min(&greatest)).small()?;
    (low <= high).then_some((low, high))
}

/// Before each exit and before the results, computes the registers that they need and that are not there yet.
fn schedule(program: &Program, exits: &[(Flag, Refusal)], results: &[Operand]) -> Vec<Line> {
    let mut done: Vec<bool> = program.registers.iter().map(|r| matches!(r.operation, Operation::Input(_))).collect();
    let mut compute = |mut pending: Vec<RegisterId>| {
        let mut needed = Vec::new();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut done[id.0], true) {
                needed.push(id);
                pending.extend(program.registers[id.0].operation.reads());
            }
        }
        needed.sort_unstable();
        needed.into_iter().map(Line::Compute)
    };
    let mut body = Vec::new();
    for &(flag, refusal) in exits {
        body.extend(compute(flag.register().into_iter().collect()));
        body.push(Line::RefuseIf(flag, refusal));
    }
    body.extend(compute(results.iter().filter_map(|operand| operand.register()).collect()));
    body
}

struct Lowering<'a> {
    terms: &'a [Term],
    /// Where the value of each term so far is.
    operands: Vec<Operand>,
    program: Program,
}

impl Lowering<'_> {
    fn word(&self, id: TermId) -> Word {
        let Operand::Word(word) = self.operands[id.index()] else { unreachable!("the kernel checks sorts") };
        word
    }

    fn flag(&self, lit: Lit) -> Flag {
        let Operand::Flag(flag) = self.operands[lit.term().index()] else { unreachable!("the kernel checks sorts") };
        flag.xor(lit.is_negated())
    }

    fn lower(&mut self, gate: &Term) -> Operand {
        let operation = match gate {
            Term::Variable(_) => unreachable!("a circuit's only variables are its first terms"),
            Term::Linear(sum) => return Operand::Word(self.sum(sum).value(&mut self.program)),
            Term::Le(sum) => return Operand::Flag(self.sum(sum).at_most_zero(&mut self.program)),
            Term::And(lits) => {
                return Operand::Flag(self.program.all(lits.iter().map(|&lit| self.flag(lit)).collect()));
            }
            Term::Max(a, b) => Operation::Max(self.word(*a), self.word(*b)),
            Term::Min(a, b) => Operation::Min(self.word(*a), self.word(*b)),
            Term::Ite(condition, a, b) => Operation::Select(self.flag(*condition), self.word(*a), self.word(*b)),
            Term::Div(a, divisor) => match divisor.small() {
                Some(divisor) => Operation::Divide(self.word(*a), divisor),
                // The divisor is at least the dividend's magnitude.
                None => {
                    let negative = self.program.test(Operation::Less(self.word(*a), Word::Constant(0)));
                    Operation::Select(negative, Word::Constant(-1), Word::Constant(0))
                }
            },
        };
        Operand::Word(self.program.word(operation))
    }

    /// A sum over words, with x − k·⌊x / k⌋ as one remainder, which cannot overflow as the product can.
    fn sum(&mut self, linear: &Linear) -> Sum {
        let (mut rest, mut sum) = (linear.clone(), Sum::default());
        while let Some((id, coefficient)) = rest.terms.pop() {
            if let Term::Div(dividend, divisor) = &self.terms[id.index()]
                && let Some(small) = divisor.small()
                && coefficient.mod_floor(divisor).is_zero()
                && let factor = -&coefficient.div_floor(divisor)
                && let plain = Linear::term(*dividend)
                && let form = (if let Term::Linear(form) = &self.terms[dividend.index()] { form } else { &plain })
                && form.terms.iter().all(|(id, inner)| rest.coefficient(*id) == &factor * inner)
            {
                rest = rest.add_scaled(&-&factor, form);
                sum.add(self.program.word(Operation::Remainder(self.word(*dividend), small)), &factor);
            } else {
                sum.add(self.word(id), &coefficient);
            }
        }
        sum.add(Word::Constant(1), &rest.constant);
        sum
    }
}
