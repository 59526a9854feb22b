//! What each symbol of an SMT-LIB or SyGuS text stands for, and the commands that define one.

use super::sexp::{Kind, NodeId, Symbol, Tree};
use crate::error::{Result, SpecError};
use crate::operators::{Operator, Relation};
use crate::source::Span;
use crate::store::Meaning;
use pfns_kernel::Sort;

#[derive(Clone, Copy)]
pub(crate) enum Global {
    Constant(Meaning),
    /// A position in [`Scope::functions`].
    Function(usize),
}

pub(crate) struct Function {
    pub name: Span,
    pub parameters: Vec<(Symbol, Sort)>,
    pub sort: Sort,
    pub body: Body,
}

pub(crate) enum Body {
    /// A `define-fun`. It is evaluated at each call, since `(* a b)` is linear for some arguments only.
    Defined { term: NodeId, running: bool },
    /// A `synth-fun`: its output, and that variable's position in the store.
    Unknown { output: Meaning, variable: usize, first_call: Option<Span> },
}

/// The operator that a word stands for, unless the text defines it.
pub(super) fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "not" => Operator::Not,
        "and" => Operator::And,
        "or" => Operator::Or,
        "=>" | "implies" => Operator::Implies,
        "iff" => Operator::Iff,
        "xor" => Operator::Xor,
        "=" => Operator::Chain(Relation::Equal),
        "<" => Operator::Chain(Relation::Less),
        "<=" => Operator::Chain(Relation::AtMost),
        ">" => Operator::Chain(Relation::Greater),
        ">=" => Operator::Chain(Relation::AtLeast),
        "distinct" => Operator::Distinct,
        "ite" | "if" => Operator::Ite,
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        "div_total" => Operator::DivTotal,
        "mod_total" => Operator::ModTotal,
        "^" | "**" => Operator::Power,
        "abs" => Operator::Abs,
        _ => return None,
    })
}

struct Local {
    symbol: Symbol,
    meaning: Meaning,
    shadowed: Option<u32>,
}

pub(crate) struct Scope<'a> {
    tree: &'a Tree<'a>,
    pub functions: Vec<Function>,
    /// These three are indexed by symbol.
    globals: Vec<Option<Global>>,
    sorts: Vec<Option<Sort>>,
    innermost: Vec<Option<u32>>,
    locals: Vec<Local>,
    /// The locals below this belong to callers, and are out of sight.
    pub floor: usize,
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Scope<'a> {
        let count = tree.symbol_count();
        let (globals, sorts, innermost) = (vec![None; count], vec![None; count], vec![None; count]);
        Scope { tree, functions: Vec::new(), globals, sorts, innermost, locals: Vec::new(), floor: 0 }
    }

    pub fn lookup(&self, symbol: Symbol) -> Option<Global> {
        match self.innermost[symbol.index()] {
            Some(local) if local as usize >= self.floor => Some(Global::Constant(self.locals[local as usize].meaning)),
            _ => self.global(symbol),
        }
    }

    pub fn global(&self, symbol: Symbol) -> Option<Global> {
        self.globals[symbol.index()]
    }

    /// The number of locals, to be given to [`Scope::unbind`].
    pub fn mark(&self) -> usize {
        self.locals.len()
    }

    /// Binds the name at `span`, one of those bound together since `mark`.
    pub fn bind(&mut self, symbol: Symbol, meaning: Meaning, mark: usize, span: Span) -> Result<()> {
        let shadowed = self.innermost[symbol.index()].replace(self.locals.len() as u32);
        self.locals.push(Local { symbol, meaning, shadowed });
        if shadowed.is_some_and(|local| local as usize >= mark) {
            let name = pfns_terms::names::show(self.tree.name(symbol));
            return Err(self.tree.source.error(span, format_args!("the name {name} is bound twice")));
        }
        Ok(())
    }

    pub fn unbind(&mut self, mark: usize) {
        for local in self.locals.drain(mark..).rev() {
            self.innermost[local.symbol.index()] = local.shadowed;
        }
    }

    pub fn define(&mut self, name: NodeId, global: Global) -> Result<()> {
        match self.globals[self.tree.symbol(name)?.index()].replace(global) {
            Some(_) => Err(self.tree.source.blame(self.tree.span(name), "is declared twice")),
            None => Ok(()),
        }
    }

    /// Defines a function, and gives its position.
    pub fn function(&mut self, name: NodeId, parameters: Vec<(Symbol, Sort)>, sort: Sort, body: Body) -> Result<usize> {
        self.define(name, Global::Function(self.functions.len()))?;
        self.functions.push(Function { name: self.tree.span(name), parameters, sort, body });
        Ok(self.functions.len() - 1)
    }

    /// Reads a `define-fun` or a `define-const`, and gives the function's position.
    pub fn define_function(&mut self, command: NodeId) -> Result<usize> {
        let ([head], _) = self.tree.split(command, "a command")?;
        let (name, parameters, sort, term) = if self.tree.word(head) == "define-const" {
            let [_, name, sort, term] = self.tree.exactly(command, "(define-const NAME SORT TERM)")?;
            (name, Vec::new(), sort, term)
        } else {
            let [_, name, parameters, sort, term] =
                self.tree.exactly(command, "(define-fun NAME (PARAMETERS) SORT TERM)")?;
            (name, self.sorted_names(parameters)?, sort, term)
        };
        self.function(name, parameters, self.sort(sort)?, Body::Defined { term, running: false })
    }

    /// Reads a `define-sort`. SyGuS 1 has no list of parameters in it.
    pub fn define_sort(&mut self, command: NodeId) -> Result<()> {
        let ([_, name, second], mut rest) = self.tree.split(command, "(define-sort NAME () SORT)")?;
        let sort = self.sort(self.tree.take(&mut rest).unwrap_or(second))?;
        match self.sort(name) {
            Ok(known) if known != sort => Err(self.tree.source.blame(self.tree.span(name), "is declared twice")),
            _ => self.tree.symbol(name).map(|symbol| self.sorts[symbol.index()] = Some(sort)),
        }
    }

    /// Reads `((x Int) (b Bool) …)`.
    pub fn sorted_names(&self, list: NodeId) -> Result<Vec<(Symbol, Sort)>> {
        let pair = |node| {
            let [name, sort] = self.tree.exactly(node, "(NAME SORT)")?;
            Ok((self.tree.symbol(name)?, self.sort(sort)?))
        };
        self.tree.iter(self.tree.items(list, "a list of (NAME SORT)")?).map(pair).collect()
    }

    pub fn sort(&self, node: NodeId) -> Result<Sort> {
        let alias = if let Kind::Symbol(symbol) = self.tree.kind(node) { self.sorts[symbol.index()] } else { None };
        match (alias, self.tree.word(node)) {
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
        let items = tree.iter(tree.items(node, "").unwrap_or_default());
        let word =
            items.map(|item| tree.word(item)).find(|word| !matches!(*word, "_" | "as")).unwrap_or(tree.word(node));
        let theory = match word {
            _ if text.contains('\u{fffd}') => return tree.source.undecodable(span),
            "real" | "/" | "to_real" | "to_int" | "is_int" => "reals",
            "array" | "select" | "store" => "arrays",
            "bitvec" | "concat" | "extract" | "zero_extend" | "sign_extend" | "int2bv" => "bit-vectors",
            _ if word.starts_with("bv") || text.starts_with("#x") || text.starts_with("#b") => "bit-vectors",
            _ if word == "string" || word.starts_with("str.") || text.starts_with('"') => "strings",
            _ if word.starts_with("float") || word.starts_with("fp.") => "floating-point numbers",
            _ if tree.kind(node) == Kind::Literal && text.contains('.') => "reals",
            _ => return tree.source.blame(span, otherwise),
        };
        let error = tree.source.blame(span, format_args!("belongs to {theory}, which are not supported"));
        error.help("pfns reads linear arithmetic over Int and Bool")
    }
}
