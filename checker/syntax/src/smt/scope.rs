//! What each symbol of an SMT-LIB or SyGuS text stands for, and the commands that define one.

use super::sexp::{Kind, NodeId, Symbol, Tree};
use crate::elaborator::{Meaning, Operator, Relation, Scopes};
use crate::error::{Result, SpecError};
use crate::source::Span;
use pfns_kernel::Sort;

#[derive(Clone, Copy)]
pub(crate) enum Global {
    Constant(Meaning),
    /// A position in [`Scope::functions`].
    Function(usize),
}

pub(crate) struct Function {
    pub name: Span,
    pub parameters: Vec<Parameter>,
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

pub(crate) struct Parameter {
    pub symbol: Symbol,
    pub span: Span,
    pub sort: Sort,
}

pub(crate) struct Scope<'a> {
    tree: &'a Tree<'a>,
    pub functions: Vec<Function>,
    pub names: Scopes<'a, Symbol, Global>,
    sorts: Vec<Option<Sort>>,
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Scope<'a> {
        Scope { tree, functions: Vec::new(), names: Scopes::new(tree.source), sorts: vec![None; tree.symbol_count()] }
    }

    pub fn global(&self, symbol: Symbol) -> Option<Global> {
        self.names.global(&symbol).copied()
    }

    pub fn define(&mut self, name: NodeId, global: Global) -> Result<()> {
        self.names.define(self.tree.symbol(name)?, self.tree.span(name), global)
    }

    /// Defines a function, and gives its position.
    pub fn function(&mut self, name: NodeId, parameters: Vec<Parameter>, sort: Sort, body: Body) -> Result<usize> {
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
    pub fn sorted_names(&self, list: NodeId) -> Result<Vec<Parameter>> {
        let pair = |node| {
            let [name, sort] = self.tree.exactly(node, "(NAME SORT)")?;
            Ok(Parameter { symbol: self.tree.symbol(name)?, span: self.tree.span(name), sort: self.sort(sort)? })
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
