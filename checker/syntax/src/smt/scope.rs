//! What each symbol of an SMT-LIB or SyGuS text stands for, and the commands that define one.

use super::sexp::{Kind, NodeId, Symbol, Tree};
use super::words;
use crate::elaborator::{Horizon, Mark, Meaning, Scopes};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::Sort;

/// Sorts and terms have names of their own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Term(Symbol),
    Sort(Symbol),
}

#[derive(Clone, Copy)]
pub(crate) enum Entity {
    Value(Meaning),
    /// The variable of a quantifier, and its position among the elaborator's.
    Bound {
        meaning: Meaning,
        variable: usize,
    },
    /// A position in [`Scope::functions`].
    Function(usize),
    Sort(Sort),
    /// A name of the spec whose value a controller cannot know.
    Withheld,
}

/// What a symbol in a term stands for.
pub(super) enum Resolved {
    Value(Meaning),
    /// A position among the functions of the text.
    Function(usize),
    /// A position among the functions of a controller's spec.
    OfSpec(usize),
    BuiltIn,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter {
    pub symbol: Symbol,
    pub span: Span,
    pub sort: Sort,
}

pub(crate) struct Function {
    pub name: Span,
    /// The whole command.
    pub command: Span,
    pub parameters: Vec<Parameter>,
    pub sort: Sort,
    pub body: Body,
}

pub(crate) enum Body {
    /// A `define-fun`. It is evaluated at each call, since `(* a b)` is linear for some arguments only.
    Defined { term: NodeId, horizon: Horizon, running: bool },
    /// A `synth-fun`: its output, and that variable's position among the elaborator's.
    Unknown { output: Meaning, variable: usize, first_call: Option<Span> },
}

pub(crate) struct Scope<'a> {
    tree: &'a Tree<'a>,
    pub functions: Vec<Function>,
    pub names: Scopes<'a, Name, Entity>,
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Scope<'a> {
        Scope { tree, functions: Vec::new(), names: Scopes::new(tree.source) }
    }

    /// What a symbol stands for in a term here.
    pub fn lookup(&self, symbol: Symbol) -> Option<Entity> {
        self.names.lookup(&Name::Term(symbol)).copied()
    }

    /// The same, with locals left aside.
    pub fn global(&self, symbol: Symbol) -> Option<Entity> {
        self.names.global(&Name::Term(symbol)).copied()
    }

    /// The position of the function of this name, wherever in the text it is defined.
    pub fn function_named(&self, name: &str) -> Option<usize> {
        match self.names.anywhere(&Name::Term(self.tree.find(name)?))? {
            Entity::Function(index) => Some(*index),
            _ => None,
        }
    }

    /// Whether the text defines this symbol anywhere, in sight or not.
    pub fn is_defined_anywhere(&self, symbol: Symbol) -> bool {
        self.names.anywhere(&Name::Term(symbol)).is_some()
    }

    /// Whether this is a name of a spec that its controller may not use.
    pub fn withholds(&self, name: &str) -> bool {
        matches!(self.tree.find(name).and_then(|symbol| self.global(symbol)), Some(Entity::Withheld))
    }

    /// A function's name as its definition has it, with any bars.
    pub fn spelling(&self, function: &Function) -> &str {
        self.tree.source.slice(function.name)
    }

    pub fn define(&mut self, name: NodeId, entity: Entity) -> Result<()> {
        self.names.define(Name::Term(self.tree.symbol(name)?), self.tree.span(name), entity)
    }

    /// Binds a local name, one of those bound together since `mark`.
    pub fn bind(&mut self, symbol: Symbol, span: Span, meaning: Meaning, mark: Mark) -> Result<()> {
        self.names.bind(Name::Term(symbol), span, Entity::Value(meaning), mark)
    }

    /// Defines the function that is named at `name`, and gives its position.
    pub fn add_function(&mut self, name: NodeId, function: Function) -> Result<usize> {
        self.define(name, Entity::Function(self.functions.len()))?;
        self.functions.push(function);
        Ok(self.functions.len() - 1)
    }

    /// Reads a `define-fun` or a `define-const`, and gives the function's position.
    pub fn define_function(&mut self, command: NodeId) -> Result<usize> {
        let tree = self.tree;
        let (name, parameters, sort, term) = if tree.head(command) == "define-const" {
            let [_, name, sort, term] = tree.exactly(command, "(define-const NAME SORT TERM)")?;
            (name, Vec::new(), sort, term)
        } else {
            let [_, name, parameters, sort, term] =
                tree.exactly(command, "(define-fun NAME (PARAMETERS) SORT TERM)")?;
            (name, self.parameters(parameters)?, sort, term)
        };
        let (sort, body) = (self.sort(sort)?, Body::Defined { term, horizon: self.names.horizon(), running: false });
        self.add_function(name, Function { name: tree.span(name), command: tree.span(command), parameters, sort, body })
    }

    /// Reads a `define-sort`. SyGuS 1 has no list of parameters in it.
    pub fn define_sort(&mut self, command: NodeId) -> Result<()> {
        let (tree, form) = (self.tree, "(define-sort NAME () SORT)");
        let ([_, name, second], mut rest) = tree.split(command, form)?;
        let sort = tree.take(&mut rest).unwrap_or(second);
        if tree.take(&mut rest).is_some() {
            return Err(tree.source.expected(tree.span(command), form));
        }
        let (symbol, sort) = (tree.symbol(name)?, self.sort(sort)?);
        match self.exact_sort(symbol) {
            None => self.names.define(Name::Sort(symbol), tree.span(name), Entity::Sort(sort)),
            Some(known) if known == sort => Ok(()),
            Some(_) => Err(tree.source.blame(tree.span(name), "is declared twice")),
        }
    }

    /// Reads `((x Int) (b Bool) …)`.
    pub fn parameters(&self, list: NodeId) -> Result<Vec<Parameter>> {
        let parameter = |node| {
            let [name, sort] = self.tree.exactly(node, "(NAME SORT)")?;
            Ok(Parameter { symbol: self.tree.symbol(name)?, span: self.tree.span(name), sort: self.sort(sort)? })
        };
        self.tree.iter(self.tree.items(list, "a list of (NAME SORT)")?).map(parameter).collect()
    }

    /// The sort that has exactly this name here.
    fn exact_sort(&self, symbol: Symbol) -> Option<Sort> {
        match (self.names.global(&Name::Sort(symbol)), self.tree.name(symbol)) {
            (Some(&Entity::Sort(sort)), _) => Some(sort),
            (_, "Int") => Some(Sort::Int),
            (_, "Bool") => Some(Sort::Bool),
            _ => None,
        }
    }

    /// Reads a sort. A wrong guess at `int` or `bool` cannot pass unseen, since the other sort would not fit its uses.
    pub fn sort(&self, node: NodeId) -> Result<Sort> {
        let exact = if let Kind::Symbol(symbol) = self.tree.kind(node) { self.exact_sort(symbol) } else { None };
        match (exact, self.tree.word(node)) {
            (Some(sort), _) => Ok(sort),
            (_, "int") => Ok(Sort::Int),
            (_, "bool") => Ok(Sort::Bool),
            _ => Err(self.foreign(node, "is not a known sort")),
        }
    }

    /// The error for a sort, a function or a constant that pfns does not have. It names the theory if it can.
    pub fn foreign(&self, node: NodeId, otherwise: &str) -> SpecError {
        let (tree, span) = (self.tree, self.tree.span(node));
        let text = tree.source.slice(span);
        if text.contains('\u{fffd}') {
            return tree.source.undecodable(span);
        }
        let mut inner = tree.iter(tree.items(node, "").unwrap_or_default()).map(|item| tree.word(item));
        let theory = match tree.kind(node) {
            Kind::Literal if text.starts_with("#x") || text.starts_with("#b") => Some("bit-vectors"),
            Kind::Literal if text.starts_with('"') => Some("strings"),
            Kind::Literal if text.contains('.') => Some("reals"),
            _ => words::theory(inner.find(|word| !matches!(*word, "_" | "as")).unwrap_or(tree.word(node))),
        };
        let Some(theory) = theory else { return tree.source.blame(span, otherwise) };
        let error = tree.source.blame(span, format_args!("belongs to {theory}, which are not supported"));
        error.help("pfns reads linear arithmetic over Int and Bool")
    }
}
