//! Which declaration a name stands for: globals, locals that shadow them, and the calls that hide a caller's locals.
//!
//! Scoping is lexical, although a function's body is evaluated at each call. The body sees its own locals, and the
//! globals that were defined before the function.

use crate::error::Result;
use crate::source::{Source, Span};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// The locals that were bound at some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark(usize);

/// The globals that were defined at some time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Horizon(usize);

impl Horizon {
    /// All globals, whenever they are defined.
    const ALL: Horizon = Horizon(usize::MAX);
}

/// What a caller saw, to be given back to [`Scopes::leave`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    floor: Mark,
    horizon: Horizon,
}

struct Global<V> {
    value: V,
    /// The globals before this one.
    after: Horizon,
}

struct Local<K, V> {
    name: K,
    value: V,
    /// The position of the local that had this name before.
    shadowed: Option<usize>,
}

/// Names of type `K`, each bound to a `V`.
pub(crate) struct Scopes<'a, K, V> {
    source: &'a Source<'a>,
    globals: FxHashMap<K, Global<V>>,
    locals: Vec<Local<K, V>>,
    /// The position of the last local of each name.
    innermost: FxHashMap<K, usize>,
    /// The locals below this belong to callers, and are out of sight.
    floor: Mark,
    /// The globals beyond this are out of sight.
    horizon: Horizon,
}

impl<'a, K: Clone + Eq + Hash, V> Scopes<'a, K, V> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let (globals, locals, innermost) = Default::default();
        Scopes { source, globals, locals, innermost, floor: Mark::default(), horizon: Horizon::ALL }
    }

    /// What a name stands for here.
    pub fn lookup(&self, name: &K) -> Option<&V> {
        match self.innermost.get(name) {
            Some(&local) if local >= self.floor.0 => Some(&self.locals[local].value),
            _ => self.global(name),
        }
    }

    /// What a name stands for here, if locals are left aside.
    pub fn global(&self, name: &K) -> Option<&V> {
        self.globals.get(name).filter(|global| global.after < self.horizon).map(|global| &global.value)
    }

    /// The global of this name, even if it is out of sight here.
    pub fn anywhere(&self, name: &K) -> Option<&V> {
        self.globals.get(name).map(|global| &global.value)
    }

    /// Defines the global name that is written at `span`.
    pub fn define(&mut self, name: K, span: Span, value: V) -> Result<()> {
        let after = self.horizon();
        match self.globals.insert(name, Global { value, after }) {
            Some(_) => Err(self.source.blame(span, "is declared twice")),
            None => Ok(()),
        }
    }

    /// The globals so far, which are those that a function defined now may use.
    pub fn horizon(&self) -> Horizon {
        Horizon(self.globals.len())
    }

    /// The locals so far, to be given to [`Scopes::bind`] and [`Scopes::unbind`].
    pub fn mark(&self) -> Mark {
        Mark(self.locals.len())
    }

    /// Binds the local name that is written at `span`, one of those bound together since `mark`.
    pub fn bind(&mut self, name: K, span: Span, value: V, mark: Mark) -> Result<()> {
        let shadowed = self.innermost.insert(name.clone(), self.locals.len());
        self.locals.push(Local { name, value, shadowed });
        match shadowed {
            Some(local) if local >= mark.0 => Err(self.source.blame(span, "is bound twice")),
            _ => Ok(()),
        }
    }

    /// Ends the scope of the locals bound since `mark`.
    pub fn unbind(&mut self, mark: Mark) {
        for local in self.locals.drain(mark.0..).rev() {
            match local.shadowed {
                Some(position) => self.innermost.insert(local.name, position),
                None => self.innermost.remove(&local.name),
            };
        }
    }

    /// Starts the body of a function that was defined at `horizon`. Its parameters are bound next.
    pub fn enter(&mut self, horizon: Horizon) -> Caller {
        let caller = Caller { floor: self.floor, horizon: self.horizon };
        (self.floor, self.horizon) = (self.mark(), horizon);
        caller
    }

    /// Ends the body of a function, and the scope of its parameters.
    pub fn leave(&mut self, caller: Caller) {
        self.unbind(self.floor);
        (self.floor, self.horizon) = (caller.floor, caller.horizon);
    }
}
