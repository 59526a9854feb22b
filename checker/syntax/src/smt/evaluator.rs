//! Evaluates SMT-LIB terms. The stack is explicit.

use super::invocation::Invocation;
use super::scope::{Entity, Name, Parameter, Resolved, Scope};
use super::sexp::{Kind, NodeId, Siblings, Tree};
use super::words;
use crate::elaborator::{Caller, Cardinality, Elaborator, Mark, Meaning, Operand, Operator, ShapeId};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::{Sort, Value};
use rustc_hash::FxHashMap;

/// Work charged for visiting a node.
pub(super) const VISIT: u64 = 24;
/// The most variables of a quantifier that is taken for a person's. Tools bind a whole state, used or not.
const WRITTEN_BINDERS: usize = 8;

/// A function and its arguments. A quantified argument is more than its literal.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Call {
    pub function: usize,
    pub arguments: Vec<(Value, Option<ShapeId>)>,
}

/// The term at `span`, whose operands are those on the stack from `base` on.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub base: usize,
    pub span: Span,
}

/// What remains to be done.
pub(super) enum Task {
    Evaluate(NodeId),
    Arguments(Siblings),
    /// The terms of a `let`.
    Bindings(Siblings),
    /// The names of a `let`.
    Bind(Siblings, Site),
    Unbind(Mark),
    Apply(Operator, Site),
    Divisible(Site),
    Count(Cardinality, Site),
    /// Whether it is a `forall`, and the positions of its variables.
    Quantify(bool, std::ops::Range<usize>, Site),
    /// The sort that `as` gives the last operand.
    Expect(Sort),
    Call(usize, Site),
    /// A controller's call of a function of its spec.
    CallSpec(usize, Site),
    Return(Call, Caller, Site),
    Name(NodeId),
}

/// Why a text is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Spec,
    Controller,
    /// It is a spec, of which only the functions are wanted, for a controller.
    Helpers,
}

/// One text: its names, and the state of its evaluation.
pub(crate) struct Text<'a> {
    pub tree: &'a Tree<'a>,
    pub scope: Scope<'a>,
    pub purpose: Purpose,
    /// The calls of functions to synthesize, where each constraint has a tuple of its own.
    pub invocations: Option<Vec<Invocation>>,
    /// Whether a built-in word has had a warning for its spelling.
    pub(super) has_odd_spelling: bool,
    tasks: Vec<Task>,
    pub(super) operands: Vec<Operand>,
    pub(super) results: FxHashMap<Call, Meaning>,
}

impl<'a> Text<'a> {
    pub fn new(tree: &'a Tree<'a>, purpose: Purpose) -> Text<'a> {
        let (tasks, operands, results) = Default::default();
        Text {
            tree,
            scope: Scope::new(tree),
            purpose,
            invocations: None,
            has_odd_spelling: false,
            tasks,
            operands,
            results,
        }
    }
}

pub(crate) struct Evaluator<'a> {
    pub elaborator: Elaborator<'a>,
    pub text: Text<'a>,
    /// The spec of a controller, if that is known.
    pub spec: Option<Text<'a>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(tree: &'a Tree<'a>, purpose: Purpose, elaborator: Elaborator<'a>) -> Evaluator<'a> {
        Evaluator { elaborator, text: Text::new(tree, purpose), spec: None }
    }

    pub fn evaluate(&mut self, term: NodeId) -> Result<Operand> {
        self.run(Task::Evaluate(term))
    }

    /// The value of a function at some arguments.
    pub fn call(&mut self, function: usize, arguments: &[Meaning]) -> Result<Operand> {
        let span = self.text.scope.functions[function].name;
        self.text.operands.extend(arguments.iter().map(|&meaning| Operand { meaning, span }));
        self.run(Task::Call(function, Site { base: 0, span }))
    }

    /// Starts a list of invocations that misses none, since no earlier result is used again.
    pub(super) fn forget_calls(&mut self) {
        self.text.results.clear();
        self.text.invocations = Some(Vec::new());
    }

    fn run(&mut self, first: Task) -> Result<Operand> {
        self.text.tasks.push(first);
        while let Some(task) = self.text.tasks.pop() {
            self.perform(task)?;
        }
        Ok(self.text.operands.pop().expect("a term leaves its value"))
    }

    /// Adds tasks, to be done next and in their order.
    pub(super) fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.text.tasks.extend(tasks.into_iter().rev());
    }

    pub(super) fn last(&self) -> Operand {
        *self.text.operands.last().expect("a term leaves its value")
    }

    /// Replaces a term's operands by its value.
    pub(super) fn finish(&mut self, site: Site, meaning: Meaning) {
        self.text.operands.truncate(site.base);
        self.text.operands.push(Operand { meaning, span: site.span });
    }

    fn perform(&mut self, task: Task) -> Result<()> {
        let tree = self.text.tree;
        match task {
            Task::Evaluate(node) => self.visit(node)?,
            Task::Arguments(mut rest) => {
                if let Some(node) = tree.take(&mut rest) {
                    self.schedule([Task::Arguments(rest)]);
                    self.visit(node)?;
                }
            }
            Task::Bindings(mut rest) => {
                if let Some(binding) = tree.take(&mut rest) {
                    self.schedule([Task::Evaluate(self.bound_term(binding)?), Task::Bindings(rest)]);
                }
            }
            Task::Bind(bindings, site) => {
                let Text { scope, operands, .. } = &mut self.text;
                let mark = scope.names.mark();
                for (binding, value) in tree.iter(bindings).zip(operands.drain(site.base..)) {
                    let ([name], _) = tree.split(binding, "(NAME TERM)")?;
                    scope.bind(tree.symbol(name)?, tree.span(name), value.meaning, mark)?;
                }
            }
            Task::Unbind(mark) => self.text.scope.names.unbind(mark),
            Task::Apply(operator, site) => {
                let meaning = self.elaborator.apply(operator, &self.text.operands[site.base..], site.span)?;
                self.finish(site, meaning);
            }
            Task::Divisible(site) => {
                let (modulus, arguments) = (&self.text.operands[site.base], &self.text.operands[site.base + 1..]);
                self.elaborator.at = site.span;
                self.elaborator.check_arity(arguments.len(), (1, 1))?;
                let sum = self.elaborator.linear(&arguments[0])?;
                let lit = self.elaborator.divisible(&sum, modulus)?;
                self.finish(site, Meaning::Bool(lit, None));
            }
            Task::Count(constraint, site) => {
                let meaning = self.elaborator.cardinality(constraint, &self.text.operands[site.base..], site.span)?;
                self.finish(site, meaning);
            }
            Task::Quantify(is_universal, bound, site) => {
                let body = self.last();
                self.elaborator.at = site.span;
                let meaning = self.elaborator.quantify(is_universal, bound, body)?;
                self.finish(site, meaning);
            }
            Task::Expect(sort) => self.elaborator.expect(&self.last(), sort)?,
            Task::Call(function, site) => self.enter(function, site)?,
            Task::CallSpec(function, site) => self.call_spec(function, site)?,
            Task::Return(call, caller, site) => self.leave(call, caller, site)?,
            // For a controller the spec is read again without these names, and the built-in word would take its place.
            Task::Name(name) if matches!(tree.word(name), "true" | "false") => {
                return Err(tree.source.blame(tree.span(name), "cannot be the name of a term"));
            }
            Task::Name(name) if self.text.invocations.is_some() => {
                return Err(tree
                    .source
                    .blame(tree.span(name), "names a term, where the constraints have several tuples"));
            }
            Task::Name(name) => self.text.scope.define(name, Entity::Value(self.last().meaning))?,
        }
        Ok(())
    }

    /// The term of one binding of a `let`. SyGuS 1 has a sort between it and the name.
    fn bound_term(&self, binding: NodeId) -> Result<NodeId> {
        let (tree, form) = (self.text.tree, "(NAME TERM)");
        let ([_, second], mut rest) = tree.split(binding, form)?;
        match (tree.take(&mut rest), tree.take(&mut rest)) {
            (None, _) => Ok(second),
            (Some(term), None) if self.text.scope.sort(second).is_ok() => Ok(term),
            _ => Err(tree.source.expected(tree.span(binding), form)),
        }
    }

    fn visit(&mut self, node: NodeId) -> Result<()> {
        let tree = self.text.tree;
        let site = Site { base: self.text.operands.len(), span: tree.span(node) };
        self.elaborator.at = site.span;
        self.elaborator.spend(VISIT)?;
        let meaning = match (tree.kind(node), words::numeral(tree.source.slice(site.span))) {
            (Kind::List(_), _) => return self.application(node, site),
            (Kind::Numeral, Some((digits, negative))) => self.elaborator.number(digits, negative)?,
            (Kind::Numeral | Kind::Literal, _) => return Err(self.text.scope.foreign(node, "is not an integer")),
            (Kind::Symbol(symbol), _) => match self.resolve_constant(node, symbol)? {
                Resolved::Value(meaning) => meaning,
                Resolved::Function(function) => return self.enter(function, site),
                Resolved::OfSpec(function) => return self.call_spec(function, site),
                Resolved::BuiltIn => self.elaborator.truth(tree.word(node) == "true"),
            },
        };
        self.finish(site, meaning);
        Ok(())
    }

    fn application(&mut self, node: NodeId, site: Site) -> Result<()> {
        let tree = self.text.tree;
        let ([mut head], arguments) = tree.split(node, "a term")?;
        if tree.head(head) == "as" && tree.iter(arguments).next().is_some() {
            head = self.qualified(head)?;
        }
        let Kind::Symbol(symbol) = tree.kind(head) else { return self.indexed(head, arguments, site) };
        let task = match (self.resolve_function(head, symbol)?, words::operator(tree.word(head))) {
            (Resolved::Function(function), _) => Task::Call(function, site),
            (Resolved::OfSpec(function), _) => Task::CallSpec(function, site),
            (_, Some(operator)) => Task::Apply(operator, site),
            (_, None) => return self.special_form(node, site),
        };
        self.schedule([Task::Arguments(arguments), task]);
        Ok(())
    }

    /// The name in `(as NAME SORT)`. The sort is checked once the term has its value.
    fn qualified(&mut self, node: NodeId) -> Result<NodeId> {
        let [_, name, sort] = self.text.tree.exactly(node, "(as NAME SORT)")?;
        self.schedule([Task::Expect(self.text.scope.sort(sort)?)]);
        self.text.tree.symbol(name).map(|_| name)
    }

    /// Applies a `head` that is no symbol.
    fn indexed(&mut self, head: NodeId, arguments: Siblings, site: Site) -> Result<()> {
        let tree = self.text.tree;
        if let Ok(([mark, name], indices)) = tree.split(head, "")
            && tree.word(mark) == "_"
            && let Some(constraint) = Cardinality::named(tree.word(name), tree.iter(indices).count())
        {
            self.schedule([Task::Arguments(indices), Task::Arguments(arguments), Task::Count(constraint, site)]);
            return Ok(());
        }
        match tree.exactly(head, "") {
            Ok([mark, name, modulus]) if tree.word(mark) == "_" && tree.word(name) == "divisible" => {
                self.schedule([Task::Evaluate(modulus), Task::Arguments(arguments), Task::Divisible(site)]);
                Ok(())
            }
            _ if tree.iter(arguments).next().is_none() => {
                Err(tree.source.blame(site.span, "has a pair of parentheses too many"))
            }
            _ => Err(self.text.scope.foreign(head, "is not a known function")),
        }
    }

    /// Starts a term whose head is a reserved word.
    fn special_form(&mut self, node: NodeId, site: Site) -> Result<()> {
        let (tree, mark) = (self.text.tree, self.text.scope.names.mark());
        match tree.head(node) {
            "let" => {
                let [_, bindings, body] = tree.exactly(node, "(let (BINDINGS) TERM)")?;
                let list = tree.items(bindings, "a list of (NAME TERM)")?;
                self.schedule([Task::Bindings(list), Task::Bind(list, site), Task::Evaluate(body), Task::Unbind(mark)]);
            }
            "exists" | "forall" => self.quantifier(node, site)?,
            "!" => {
                let ([_, term], mut attributes) = tree.split(node, "(! TERM ATTRIBUTES)")?;
                // A term under a binder has no meaning outside it, and so gets no name there.
                let may_name = mark == Mark::default() && self.text.purpose == Purpose::Spec;
                while let Some(attribute) = tree.take(&mut attributes) {
                    self.elaborator.spend(VISIT)?;
                    if may_name && tree.word(attribute) == ":named" {
                        self.text.tasks.extend(tree.take(&mut attributes).map(Task::Name));
                    }
                }
                self.schedule([Task::Evaluate(term)]);
            }
            "as" => {
                let name = self.qualified(node)?;
                self.schedule([Task::Evaluate(name)]);
            }
            _ => return Err(self.text.scope.foreign(node, "is not supported")),
        }
        Ok(())
    }

    fn quantifier(&mut self, node: NodeId, site: Site) -> Result<()> {
        let (tree, mark) = (self.text.tree, self.text.scope.names.mark());
        if self.text.purpose != Purpose::Spec {
            return Err(tree.source.blame(site.span, "is a quantifier, which a controller cannot compute"));
        }
        if self.text.invocations.is_some() {
            return Err(tree.source.blame(site.span, "is a quantifier, where the constraints have several tuples"));
        }
        let [_, variables, body] = tree.exactly(node, "a quantifier, its variables and one term")?;
        let first = self.elaborator.variables.len();
        for Parameter { symbol, span, sort } in self.text.scope.parameters(variables)? {
            self.elaborator.at = span;
            let meaning = self.elaborator.declare(tree.name(symbol), sort, None)?;
            let variable = self.elaborator.variables.len() - 1;
            self.text.scope.names.bind(Name::Term(symbol), span, Entity::Bound { meaning, variable }, mark)?;
        }
        let bound = first..self.elaborator.variables.len();
        if bound.len() > WRITTEN_BINDERS {
            self.elaborator.variables[first..].iter_mut().for_each(|variable| variable.may_be_free = true);
        }
        let quantify = Task::Quantify(tree.head(node) == "forall", bound, site);
        self.schedule([Task::Evaluate(body), Task::Unbind(mark), quantify]);
        Ok(())
    }
}
