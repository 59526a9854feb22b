//! Calls the audited function on the spec's inputs, and collects what it gives.

use super::binding::{Argument, Binder};
use super::emitted::{self, Emitted};
use super::fault::{Fault, Result};
use super::findings::{ObligationKind, Status};
use super::machine::{Machine, Target, Value};
use super::symbolic::{Number, Range, narrow};
use super::tree::{Function, FunctionId, Program, VariableId};
use super::types::{Integer, Rank};
use pfns_kernel::{self as kernel, Int, Lit, Role, Sort, Statement, TermId};
use pfns_terms::circuit::variables;
use pfns_terms::names::{escape, show};
use std::collections::BTreeMap;

const MISFIT: &str = "an input does not fit its parameter";
const NARROW: &str = "cannot hold every value of its input, and the verdict says nothing of the others";
const UNWRITTEN: &str = "an output is left unset";

/// What is asked of a program.
pub(super) struct Task<'a> {
    pub statement: &'a Statement,
    /// The bounds that the spec puts on each variable.
    pub ranges: Vec<(Option<Int>, Option<Int>)>,
    pub function: Option<&'a str>,
    pub emitted: Option<Emitted>,
}

/// Variables, each with a value.
pub(super) type Values = Vec<(TermId, kernel::Value)>;

#[derive(Default)]
pub(super) struct Results {
    pub outputs: Values,
    pub next: Values,
    pub initial: Values,
    pub status: Option<Status>,
}

/// A variable of the spec that is in the caller's memory.
struct Slot<'a> {
    argument: &'a Argument,
    address: usize,
}

impl Task<'_> {
    fn choose_function(&self, program: &Program) -> Result<FunctionId> {
        let is_wanted = |function: &Function| match self.function {
            Some(name) => &*function.name == name,
            None => !(function.is_static || self.emitted.is_some() && function.name.ends_with("_init")),
        };
        let defined = program.functions.iter().enumerate().filter(|(_, function)| function.body.is_some());
        let mut found = defined.filter(|(_, function)| is_wanted(function));
        match (found.next(), found.next(), self.function) {
            (Some((id, _)), None, _) => Ok(FunctionId(id)),
            (Some((_, first)), Some((_, second)), _) => second.at.refuse(format_args!(
                "both `{}` and `{}` could be the controller; --function says which",
                first.name, second.name
            )),
            (None, _, Some(name)) => Err(Fault::whole(format_args!("no function `{}` is defined", escape(name)))),
            (None, _, None) => Err(Fault::whole("no function is defined that is not `static`; --function names one")),
        }
    }

    pub fn run(&self, program: &Program, machine: &mut Machine) -> Result<Results> {
        let id = self.choose_function(program)?;
        let function = &program.functions[id.0];
        let binder = Binder::new(self.statement, self.emitted.is_some(), machine.symbolic.limits);
        let mut arguments = binder.arguments(function)?;
        if self.emitted.is_some() {
            binder.bind_respelled(function, &mut arguments);
        }
        let (mut slots, mut fits) = (BTreeMap::new(), Vec::new());
        let parameters = function.body.iter().flat_map(|body| body.parameters.iter().copied());
        let values = arguments.iter().zip(parameters).map(|pair| self.pass(machine, pair, &mut slots, &mut fits));
        let values: Vec<Value> = values.collect();
        let returned = self.returned_output(function, &slots)?;

        let mut results = Results::default();
        machine.start()?;
        if self.emitted.is_some() {
            results.initial = self.initial(program, function, &arguments, machine)?;
        }
        machine.symbolic.at = function.at;
        let result = machine.call(id, values, returned.is_some() || self.emitted.is_some())?.number();
        machine.symbolic.path.truncate(1);
        results.status = self.emitted.map(|emitted| status(machine, &result, emitted, fits));

        for (&variable, slot) in slots.iter().filter(|(variable, _)| self.role(**variable) == Role::Input) {
            results.next.push((variable, self.fetch_state(machine, variable, slot)));
        }
        for output in variables(self.statement, Role::Output) {
            let number = match slots.get(&output) {
                Some(slot) => fetch_output(machine, slot, results.status),
                None => result.clone(),
            };
            results.outputs.push((output, in_sort(machine, output, &number)));
        }
        Ok(results)
    }

    fn role(&self, variable: TermId) -> Role {
        self.statement.variables[variable.index()].role
    }

    fn range(&self, variable: TermId) -> Range {
        let Some((low, high)) = self.ranges.get(variable.index()) else { return Range::ALL };
        let [low, high] = [low, high].map(|end| end.as_ref().and_then(narrow));
        Range::new(low.unwrap_or(i128::MIN), high.unwrap_or(i128::MAX))
    }

    /// The output that no parameter binds, if there is one.
    fn returned_output(&self, function: &Function, slots: &BTreeMap<TermId, Slot>) -> Result<Option<TermId>> {
        let left: Vec<TermId> = variables(self.statement, Role::Output).filter(|y| !slots.contains_key(y)).collect();
        let returns_integer = function.returns.integer().is_some();
        if self.emitted.is_some() && !returns_integer {
            return function.at.refuse("code from `emit c` must return its status");
        }
        if left.len() <= usize::from(returns_integer && self.emitted.is_none()) {
            return Ok(left.first().copied());
        }
        let names: Vec<_> = left.iter().take(4).map(|y| show(&self.statement.variables[y.index()].name)).collect();
        let names = names.join(", ") + if left.len() > 4 { ", …" } else { "" };
        function.at.refuse(format_args!(
            "no pointer or array has the name of these outputs, and only a single integer can be returned: {names}"
        ))
    }

    /// Each pointer points to an object of its own.
    fn pass<'a>(
        &self,
        machine: &mut Machine,
        (argument, parameter): (&'a Argument, VariableId),
        slots: &mut BTreeMap<TermId, Slot<'a>>,
        fits: &mut Vec<Lit>,
    ) -> Value {
        machine.symbolic.at = argument.at;
        let object =
            if argument.length.is_some() { machine.allocate(argument.leaves.len()) } else { machine.object(parameter) };
        for (address, leaf) in (object.address..).zip(&argument.leaves) {
            let Some((variable, integer)) = leaf.variable.zip(leaf.integer) else {
                machine.unbound.insert(address, leaf.name());
                continue;
            };
            if self.role(variable) == Role::Input {
                let number = self.input(machine, variable, integer, fits);
                if self.emitted.is_some() && !leaf.is_written_back && self.is_too_narrow(machine, variable, integer) {
                    machine.symbolic.warnings.push(argument.at.fault(format_args!("`{}` {NARROW}", leaf.name())));
                }
                machine.memory.set(address, machine.cell(Value::Number(number)));
            }
            if leaf.is_written_back {
                slots.insert(variable, Slot { argument, address });
            }
        }
        match argument.length {
            Some(length) => Value::Pointer(vec![Target { length, ..object }]),
            None => Value::Struct(
                (0..argument.leaves.len()).map(|at| machine.memory.get(object.address + at).clone()).collect(),
            ),
        }
    }

    /// `emit c` gives an integer 64 bits, or else a type that holds its declared range.
    fn is_too_narrow(&self, machine: &Machine, input: TermId, member: Integer) -> bool {
        let is_integer = machine.symbolic.builder[input].sort() == Sort::Int;
        is_integer && member.bits() < 64 && !Range::from(member).covers(self.range(input))
    }

    fn input(&self, machine: &mut Machine, variable: TermId, integer: Integer, fits: &mut Vec<Lit>) -> Number {
        let symbolic = &mut machine.symbolic;
        if symbolic.builder[variable].sort() == Sort::Bool {
            return symbolic.indicator(variable.lit());
        }
        let declared = if self.emitted.is_some() { Range::ALL } else { self.range(variable) };
        let number = symbolic.input(variable, Range::from(integer).meet(declared));
        let lit = symbolic.between(&number, integer.into());
        match self.emitted {
            Some(_) => fits.push(lit),
            None => symbolic.claim(lit, ObligationKind::Misfit, MISFIT),
        }
        if integer.rank == Rank::PlainChar {
            symbolic.check_plain_char(&number);
        }
        number
    }

    /// What an input's cell holds afterwards. The next call takes a Boolean to be 0 or 1, and a cell to be set.
    fn fetch_state(&self, machine: &mut Machine, variable: TermId, slot: &Slot) -> kernel::Value {
        let (number, is_set) = machine.inspect(slot.address);
        let symbolic = &mut machine.symbolic;
        symbolic.at = slot.argument.at;
        symbolic.require(is_set, "an input is overwritten with an unset value");
        if symbolic.builder[variable].sort() == Sort::Bool && symbolic.as_truth(&number).is_none() {
            let lit = symbolic.between(&number, Range::new(0, 1));
            symbolic.claim(lit, ObligationKind::Presumption, "a Boolean input is left as neither 0 nor 1");
        }
        symbolic.path.truncate(1);
        in_sort(machine, variable, &number)
    }

    /// What the `init` that goes with a `step` writes to the state, which is the first argument of both.
    fn initial(
        &self,
        program: &Program,
        step: &Function,
        arguments: &[Argument],
        machine: &mut Machine,
    ) -> Result<Values> {
        let Some(name) = step.name.strip_suffix("_step").map(|stem| format!("{stem}_init")) else {
            return Ok(Vec::new());
        };
        let takes_state = |init: &Function| match (&init.parameters[..], step.parameters.first()) {
            ([only], Some(first)) => only.ty == first.ty && only.ty.pointee().is_some(),
            _ => false,
        };
        let Some(init) = program.functions.iter().position(|init| *init.name == name && takes_state(init)) else {
            return step.at.refuse(format_args!("no `{name}` takes the state of this"));
        };
        let object = machine.allocate(arguments[0].leaves.len());
        machine.symbolic.at = program.functions[init].at;
        machine.call(FunctionId(init), vec![Value::Pointer(vec![object])], false)?;
        let mut initial = Vec::new();
        for (address, leaf) in (object.address..).zip(&arguments[0].leaves) {
            let Some(variable) = leaf.variable else { continue };
            initial.push((variable, self.fetch_state(machine, variable, &Slot { argument: &arguments[0], address })));
        }
        Ok(initial)
    }
}

fn status(machine: &mut Machine, result: &Number, emitted: Emitted, fits: Vec<Lit>) -> Status {
    let mut is = |value| machine.symbolic.is_exactly(result, value);
    Status {
        ok: is(emitted::OK),
        unrealizable: is(emitted::UNREALIZABLE),
        outside_assumptions: is(emitted::OUTSIDE_ASSUMPTIONS),
        overflow: is(emitted::OVERFLOW),
        fits: machine.symbolic.builder.and(fits),
        admits_overflow: emitted.admits_overflow,
    }
}

fn fetch_output(machine: &mut Machine, slot: &Slot, status: Option<Status>) -> Number {
    let (number, is_set) = machine.inspect(slot.address);
    let symbolic = &mut machine.symbolic;
    symbolic.at = slot.argument.at;
    let lit = status.map_or(is_set, |status| symbolic.builder.implies(status.ok, is_set));
    symbolic.claim(lit, ObligationKind::Unwritten, UNWRITTEN);
    symbolic.path.truncate(1);
    number
}

/// As in C, any number but 0 is true.
fn in_sort(machine: &mut Machine, variable: TermId, number: &Number) -> kernel::Value {
    match machine.symbolic.builder[variable].sort() {
        Sort::Bool => kernel::Value::Bool(!machine.symbolic.is_exactly(number, 0)),
        Sort::Int => kernel::Value::Int(machine.symbolic.builder.int(number.form.clone())),
    }
}
