//! Which definition a symbol in a term stands for. Symbols are case-sensitive, and the first of these applies:
//!
//! 1. a local, or a definition that comes earlier in the text;
//! 2. in a controller, a definition of its spec;
//! 3. a built-in word.
//!
//! A solver prints a model's functions in any order, so a controller may also call one that it defines later, provided
//! that the name has none of those meanings.

use super::evaluator::{Evaluator, Purpose, Text};
use super::scope::{Entity, Resolved, Scope};
use super::sexp::{NodeId, Symbol};
use super::words;
use crate::error::{Result, SpecError};

impl Evaluator<'_> {
    /// What a symbol stands for where it has no arguments.
    pub(super) fn resolve_constant(&mut self, node: NodeId, symbol: Symbol) -> Result<Resolved> {
        let tree = self.text.tree;
        let is_built_in = matches!(tree.word(node), "true" | "false");
        let resolved = match self.text.scope.lookup(symbol) {
            Some(Entity::Value(meaning)) => Some(Resolved::Value(meaning)),
            Some(Entity::Bound { meaning, variable }) => {
                // A mention is enough: a transition relation is passed the whole state, and reads a part of it.
                self.elaborator.variables[variable].may_be_free = true;
                Some(Resolved::Value(meaning))
            }
            Some(Entity::Function(function)) => Some(Resolved::Function(function)),
            Some(Entity::Withheld | Entity::Sort(_)) => return self.withheld(node),
            None => {
                let of_spec = self.spec.as_ref().and_then(|spec| spec.scope.function_named(tree.name(symbol)));
                self.beyond_the_text(node, symbol, of_spec, is_built_in)?
            }
        };
        resolved.ok_or_else(|| self.unknown(node, symbol, "is not declared"))
    }

    /// What a symbol stands for at the head of a list. A value is never meant there.
    pub(super) fn resolve_function(&mut self, head: NodeId, symbol: Symbol) -> Result<Resolved> {
        let (tree, scope) = (self.text.tree, &self.text.scope);
        let (word, spelling) = (tree.word(head), tree.source.slice(tree.span(head)));
        let is_built_in = words::is_reserved(word) || words::operator(word).is_some();
        let fits = |scope: &Scope, function: usize| !is_built_in || overrides(scope, function, spelling);
        let resolved = match scope.global(symbol) {
            Some(Entity::Function(function)) if fits(scope, function) => Some(Resolved::Function(function)),
            Some(Entity::Withheld) => return self.withheld(head),
            _ => {
                let spec = self.spec.as_ref().map(|spec| &spec.scope);
                let of_spec = spec.and_then(|spec| spec.function_named(tree.name(symbol)).filter(|&at| fits(spec, at)));
                self.beyond_the_text(head, symbol, of_spec, is_built_in)?
            }
        };
        resolved.ok_or_else(|| self.unknown(head, symbol, "is not a known function"))
    }

    /// Resolves a symbol that the text has not defined so far.
    fn beyond_the_text(
        &mut self,
        node: NodeId,
        symbol: Symbol,
        of_spec: Option<usize>,
        is_built_in: bool,
    ) -> Result<Option<Resolved>> {
        let (tree, scope) = (self.text.tree, &self.text.scope);
        let (name, span) = (tree.name(symbol), tree.span(node));
        if self.text.purpose == Purpose::Controller {
            let is_taken = of_spec.is_some() || is_built_in && !words::has_capitals(name);
            let spelling = tree.source.slice(span);
            match scope.function_named(name).filter(|_| scope.global(symbol).is_none()) {
                Some(later) if !is_taken => return Ok(Some(Resolved::Function(later))),
                // Within a function, its own name can only be the earlier meaning.
                Some(later) if scope.functions[later].command.start < span.start => {}
                Some(later) if of_spec.is_some() || overrides(scope, later, spelling) => {
                    let error = tree.source.blame(span, "has a meaning here, and another one is defined below");
                    return Err(error.help("define the function before its first use, or rename it"));
                }
                _ => {}
            }
            if !is_built_in && self.spec.as_ref().is_some_and(|spec| spec.scope.withholds(name)) {
                return self.withheld(node);
            }
        }
        match of_spec {
            Some(function) => Ok(Some(Resolved::OfSpec(function))),
            None if is_built_in => self.check_spelling(node, name).map(|()| Some(Resolved::BuiltIn)),
            None => Ok(None),
        }
    }

    /// Objects to a built-in word that is spelled as some function of the user's might be.
    fn check_spelling(&mut self, node: NodeId, name: &str) -> Result<()> {
        let (tree, span, word) = (self.text.tree, self.text.tree.span(node), self.text.tree.word(node));
        let has_capitals = words::has_capitals(name);
        let (predicate, help) = match self.text.purpose {
            Purpose::Controller if has_capitals => {
                let help = format!("symbols are case-sensitive: write `{word}`, or give the spec that defines this");
                return Err(tree.source.blame(span, "is not defined").help(help));
            }
            Purpose::Controller if self.spec.is_none() && words::is_definable(name) => {
                ("is not standard, and is read as the built-in operator".into(), "give --spec, which may define it")
            }
            Purpose::Spec if has_capitals => {
                (format!("is not defined, and is read as `{word}`"), "symbols are case-sensitive in SMT-LIB")
            }
            _ => return Ok(()),
        };
        if !std::mem::replace(&mut self.text.has_odd_spelling, true) {
            self.elaborator.warn(tree.source.blame(span, predicate).help(help));
        }
        Ok(())
    }

    fn unknown(&self, node: NodeId, symbol: Symbol, predicate: &str) -> SpecError {
        let Text { tree, scope, .. } = &self.text;
        if scope.is_defined_anywhere(symbol) && scope.global(symbol).is_none() {
            let error = tree.source.blame(tree.span(node), "is used before it is defined");
            return error.help("a function may use only what comes before it, and is never recursive");
        }
        let is_alone = self.text.purpose == Purpose::Controller && self.spec.is_none();
        self.text.scope.foreign(node, predicate).help_if(is_alone.then_some("if the spec defines it, give --spec"))
    }

    fn withheld<T>(&self, node: NodeId) -> Result<T> {
        let tree = self.text.tree;
        let error = tree.source.blame(tree.span(node), "is a name of the spec whose value a controller cannot know");
        Err(error.help("a controller computes from its parameters"))
    }
}

/// Whether a function takes the place of the built-in word that is written as `spelling` at the head of a list.
///
/// It does not if it has no parameters, nor if the word is reserved and only the function's name has bars.
fn overrides(scope: &Scope, function: usize, spelling: &str) -> bool {
    let function = &scope.functions[function];
    let is_syntax = words::is_reserved(spelling) && scope.spelling(function) != spelling;
    !function.parameters.is_empty() && !is_syntax
}
