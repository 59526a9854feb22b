//! The machine, and how two of its states become one.

use super::memory::{Cell, Content, Memory, Pointer, Target, Value};
use super::order::{Access, Log};
use crate::c::fault::Result;
use crate::c::symbolic::{Path, Symbolic};
use crate::c::tree::{FunctionId, Program, VariableId};
use pfns_kernel::Lit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The executions on which `path` holds. No execution is in two states.
#[derive(Clone)]
pub(super) struct State {
    pub path: Path,
    pub memory: Memory,
}

/// Where a variable lives.
#[derive(Clone, Copy)]
pub(super) struct Home {
    pub address: usize,
    pub cells: usize,
    /// How deep its block is, through all the calls that are running. Of two variables, the deeper ends first.
    pub depth: usize,
}

/// A call that is running.
pub(super) struct Frame {
    pub function: FunctionId,
    pub result: VariableId,
    /// That of the caller's block.
    pub depth: usize,
    /// What it has done to objects that the caller can see.
    pub accesses: BTreeSet<Access>,
}

/// The states that have jumped, and wait for the execution to get to where they have jumped to.
#[derive(Default)]
pub(super) struct Jumps {
    pub breaks: Vec<State>,
    pub continues: Vec<State>,
    pub returns: Vec<State>,
}

pub(in crate::c) struct Machine<'a> {
    pub symbolic: Symbolic<'a>,
    pub memory: Memory,
    /// The loops that are known to show no end.
    pub endless: FxHashSet<usize>,
    /// For a cell of a parameter that nothing binds, its name.
    pub unbound: FxHashMap<usize, String>,
    pub(super) program: &'a Program,
    pub(super) homes: Vec<Home>,
    pub(super) frames: Vec<Frame>,
    pub(super) jumps: Jumps,
    pub(super) log: Log,
    /// That of the present block.
    pub(super) depth: usize,
    nesting: usize,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, symbolic: Symbolic<'a>) -> Machine<'a> {
        let mut machine = Machine {
            symbolic,
            memory: Memory::default(),
            endless: FxHashSet::default(),
            unbound: FxHashMap::default(),
            program,
            homes: Vec::new(),
            frames: Vec::new(),
            jumps: Jumps::default(),
            log: Log::default(),
            depth: 0,
            nesting: 0,
        };
        for variable in &program.variables {
            machine.allocate(variable.ty.cells());
        }
        machine
    }

    /// A new variable, with its cells unset.
    pub fn allocate(&mut self, cells: usize) -> Target {
        let address = self.homes.last().map_or(0, |last| last.address + last.cells);
        self.homes.push(Home { address, cells, depth: 0 });
        self.memory.grow_to(address + cells);
        self.object(VariableId(self.homes.len() - 1))
    }

    pub fn object(&self, variable: VariableId) -> Target {
        let (guard, address) = (self.symbolic.builder.constant(true), self.homes[variable.0].address);
        Target { guard, variable, address, index: 0, length: 1 }
    }

    /// Every recursion of the machine passes through here.
    pub(super) fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        self.symbolic.at.check_depth(self.symbolic.limits, self.nesting)?;
        self.symbolic.spend(64)?;
        let result = run(self)?;
        self.nesting -= 1;
        Ok(result)
    }

    pub(super) fn snapshot(&self) -> Result<State> {
        self.symbolic.spend(32 * (self.memory.pages() + self.symbolic.path.len()))?;
        Ok(State { path: self.symbolic.path.clone(), memory: self.memory.clone() })
    }

    /// Makes `state` the present one, and gives the one that was.
    pub(super) fn switch_to(&mut self, state: State) -> State {
        let path = std::mem::replace(&mut self.symbolic.path, state.path);
        State { path, memory: std::mem::replace(&mut self.memory, state.memory) }
    }

    /// Goes on where `lit` holds, and gives the state where it does not.
    pub(super) fn split(&mut self, lit: Lit) -> Result<State> {
        let both = self.snapshot()?;
        self.symbolic.enter(!lit);
        let rest = self.switch_to(both);
        self.symbolic.enter(lit);
        Ok(rest)
    }

    /// Takes the executions of `other` into the present state. Gives a literal that holds in those, and in no others.
    pub(super) fn join(&mut self, other: State) -> Result<Lit> {
        let builder = &mut self.symbolic.builder;
        let [no, yes] = [false, true].map(|value| builder.constant(value));
        if other.path.last().is_some_and(|step| step.whole == no) {
            return Ok(no);
        }
        if self.symbolic.is_dead() {
            self.switch_to(other);
            return Ok(yes);
        }
        let (builder, own_path) = (&mut self.symbolic.builder, self.symbolic.path.clone());
        let shared = own_path.iter().zip(&other.path).take_while(|(a, b)| a == b).count();
        let [own, theirs] =
            [&own_path, &other.path].map(|path| Vec::from_iter(path[shared..].iter().map(|step| step.lit)));
        let fork = theirs.first().copied().filter(|&first| own.first() == Some(&!first));
        let (own, theirs) = (builder.and(own), builder.and(theirs));
        let (is_other, either) = (fork.unwrap_or(theirs), builder.or(vec![own, theirs]));
        for address in self.memory.differences(&other.memory) {
            let theirs = self.refined_cell(other.memory.get(address), &other.path);
            let own = self.refined_cell(&self.memory.get(address).clone(), &own_path);
            let cell = self.choose_cell(is_other, &theirs, &own)?;
            self.memory.set(address, cell);
        }
        self.symbolic.path.truncate(shared);
        self.symbolic.enter(either);
        Ok(is_other)
    }

    fn refined_cell(&mut self, cell: &Cell, path: &Path) -> Cell {
        let Some(Content { value: Value::Number(number), is_set }) = cell.as_deref() else { return cell.clone() };
        Some(Rc::new(Content { value: Value::Number(self.symbolic.refined_on(number, path)), is_set: *is_set }))
    }

    pub(super) fn choose_cell(&mut self, condition: Lit, a: &Cell, b: &Cell) -> Result<Cell> {
        let unset = self.symbolic.builder.constant(false);
        let [a_is_set, b_is_set] = [a, b].map(|cell| cell.as_ref().map_or(unset, |content| content.is_set));
        let value = match (a, b) {
            (Some(a), Some(b)) => self.choose(condition, &a.value, &b.value)?,
            (Some(only), None) | (None, Some(only)) => only.value.clone(),
            (None, None) => return Ok(None),
        };
        Ok(Some(Rc::new(Content { value, is_set: self.symbolic.builder.choose(condition, a_is_set, b_is_set) })))
    }

    /// `a` if `condition` holds, and else `b`.
    pub(super) fn choose(&mut self, condition: Lit, a: &Value, b: &Value) -> Result<Value> {
        Ok(match (a, b) {
            (Value::Number(a), Value::Number(b)) => {
                self.symbolic.spend(256 + 16 * (a.form.words() + b.form.words()) as usize)?;
                Value::Number(self.symbolic.choose(condition, a, b))
            }
            (Value::Pointer(a), Value::Pointer(b)) => {
                let mut targets = Vec::new();
                for (side, lit) in [(a, condition), (b, !condition)] {
                    targets.extend(side.iter().map(|target| self.guarded(*target, lit)));
                }
                Value::Pointer(if a == b { a.clone() } else { self.merged(targets)? })
            }
            (Value::Struct(a), Value::Struct(b)) => {
                Value::Struct(a.iter().zip(b).map(|(a, b)| self.choose_cell(condition, a, b)).collect::<Result<_>>()?)
            }
            (Value::Nothing, only) | (only, _) => only.clone(),
        })
    }

    pub(super) fn guarded(&mut self, target: Target, lit: Lit) -> Target {
        Target { guard: self.symbolic.builder.and(vec![target.guard, lit]), ..target }
    }

    /// The same targets, each once, and none that is plainly impossible.
    pub(super) fn merged(&mut self, mut targets: Pointer) -> Result<Pointer> {
        self.symbolic.spend(64 * targets.len())?;
        let builder = &mut self.symbolic.builder;
        let place = |target: &Target| (target.address, target.variable.0, target.index, target.length);
        targets.retain(|target| builder.as_constant(target.guard) != Some(false));
        targets.sort_by_key(place);
        let one = |same: &[Target]| Target { guard: builder.or(same.iter().map(|t| t.guard).collect()), ..same[0] };
        Ok(targets.chunk_by(|a, b| place(a) == place(b)).map(one).collect())
    }
}
