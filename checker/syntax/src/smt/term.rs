//! Evaluates SMT-LIB terms. The stack is explicit, and equal calls are evaluated once.

use super::scope::{Body, Global, Parameter, Scope, operator};
use super::sexp::{Kind, NodeId, Siblings, Tree};
use crate::elaborator::{Caller, Connective, Elaborator, Horizon, KEPT, Mark, Meaning, Operand, Operator, ShapeId};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::Value;
use rustc_hash::FxHashMap;

/// Work charged for visiting a node.
const VISIT: u64 = 24;

/// A function's position and its arguments. A quantified argument is more than its literal.
type Call = (usize, Vec<(Value, Option<ShapeId>)>);

/// What remains to be done. A `base` is the position of the first operand; a `mark` is one of [`crate::elaborator::Scopes::mark`].
enum Task {
    Evaluate(NodeId),
    Arguments(Siblings),
    /// The terms of a `let`.
    Bindings(Siblings),
    Apply {
        operator: Operator,
        base: usize,
        span: Span,
    },
    Divisible {
        base: usize,
        span: Span,
    },
    Bind {
        bindings: Siblings,
        base: usize,
    },
    Unbind {
        mark: Mark,
    },
    Quantify {
        connective: Connective,
        span: Span,
    },
    Call {
        function: usize,
        base: usize,
        span: Span,
    },
    Return {
        call: Call,
        caller: Caller,
        span: Span,
    },
    Name(NodeId),
}

pub(crate) struct Evaluator<'a> {
    pub tree: &'a Tree<'a>,
    pub store: Elaborator<'a>,
    pub scope: Scope<'a>,
    tasks: Vec<Task>,
    operands: Vec<Operand>,
    results: FxHashMap<Call, Meaning>,
}

impl<'a> Evaluator<'a> {
    pub fn new(tree: &'a Tree<'a>, store: Elaborator<'a>) -> Evaluator<'a> {
        let (tasks, operands, results) = Default::default();
        Evaluator { tree, store, scope: Scope::new(tree), tasks, operands, results }
    }

    pub fn evaluate(&mut self, term: NodeId) -> Result<Operand> {
        self.run(Task::Evaluate(term))
    }

    /// The value of a function at some arguments.
    pub fn call(&mut self, function: usize, arguments: &[Meaning]) -> Result<Operand> {
        let span = self.scope.functions[function].name;
        self.operands.extend(arguments.iter().map(|&meaning| Operand { meaning, span }));
        self.run(Task::Call { function, base: 0, span })
    }

    fn run(&mut self, first: Task) -> Result<Operand> {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            self.perform(task)?;
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("a term leaves its value")
    }

    /// Replaces the operands from `base` on by their result.
    fn finish(&mut self, base: usize, meaning: Meaning, span: Span) {
        self.operands.truncate(base);
        self.operands.push(Operand { meaning, span });
    }

    fn perform(&mut self, task: Task) -> Result<()> {
        let tree = self.tree;
        match task {
            Task::Evaluate(node) => self.visit(node)?,
            Task::Arguments(mut rest) => {
                if let Some(node) = tree.take(&mut rest) {
                    self.tasks.push(Task::Arguments(rest));
                    self.visit(node)?;
                }
            }
            Task::Bindings(mut rest) => {
                if let Some(binding) = tree.take(&mut rest) {
                    // SyGuS 1 has a sort between the name and the term.
                    let term = match tree.exactly(binding, "(NAME TERM)") {
                        Ok([_, term]) => term,
                        Err(error) => match tree.exactly(binding, "") {
                            Ok([_, sort, term]) if self.scope.sort(sort).is_ok() => term,
                            _ => return Err(error),
                        },
                    };
                    self.tasks.extend([Task::Bindings(rest), Task::Evaluate(term)]);
                }
            }
            Task::Apply { operator, base, span } => {
                let meaning = self.store.apply(operator, &self.operands[base..], span)?;
                self.finish(base, meaning, span);
            }
            Task::Divisible { base, span } => {
                self.store.at = span;
                self.store.check_arity(self.operands.len() - base - 1, (1, 1))?;
                let sum = self.store.linear(&self.operands[base + 1])?;
                let lit = self.store.divisible(&sum, &self.operands[base])?;
                self.finish(base, Meaning::Bool(lit, None), span);
            }
            Task::Bind { bindings, base } => {
                let mark = self.scope.names.mark();
                for (binding, value) in tree.iter(bindings).zip(self.operands.drain(base..)) {
                    let ([name], _) = tree.split(binding, "(NAME TERM)")?;
                    self.scope.names.bind(
                        tree.symbol(name)?,
                        tree.span(name),
                        Global::Constant(value.meaning),
                        mark,
                    )?;
                }
            }
            Task::Unbind { mark } => self.scope.names.unbind(mark),
            Task::Quantify { connective, span } => {
                let body = self.pop();
                self.store.at = span;
                let meaning = self.store.shaped(self.store.lit(&body)?, connective, &[body]);
                self.operands.push(Operand { meaning, span });
            }
            Task::Call { function, base, span } => self.enter(function, base, span)?,
            Task::Return { call, caller, span } => {
                let (result, function) = (self.pop(), &mut self.scope.functions[call.0]);
                self.store.expect(&result, function.sort)?;
                if let Body::Defined { running, .. } = &mut function.body {
                    *running = false;
                }
                self.scope.names.leave(caller);
                self.results.insert(call, result.meaning);
                self.operands.push(Operand { meaning: result.meaning, span });
            }
            Task::Name(name) => {
                self.scope.define(name, Global::Constant(self.operands[self.operands.len() - 1].meaning))?
            }
        }
        Ok(())
    }

    fn visit(&mut self, node: NodeId) -> Result<()> {
        let (tree, span, base) = (self.tree, self.tree.span(node), self.operands.len());
        self.store.at = span;
        self.store.spend(VISIT)?;
        let meaning = match tree.kind(node) {
            Kind::List(_) => return self.application(node),
            Kind::Numeral => self.store.number(tree.source.slice(span), false)?,
            Kind::Literal => return Err(self.scope.foreign(node, "is not an integer")),
            Kind::Symbol(symbol) => match (self.scope.names.lookup(&symbol).copied(), tree.word(node)) {
                (Some(Global::Constant(meaning)), _) => meaning,
                (Some(Global::Function(function)), _) => return self.enter(function, base, span),
                (None, word @ ("true" | "false")) => self.store.truth(word == "true"),
                (None, word) => match word.strip_prefix('-') {
                    Some(digits) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                        self.store.number(digits, true)?
                    }
                    _ => return Err(self.scope.foreign(node, "is not declared")),
                },
            },
        };
        self.operands.push(Operand { meaning, span });
        Ok(())
    }

    fn application(&mut self, node: NodeId) -> Result<()> {
        let (tree, span, base, mark) = (self.tree, self.tree.span(node), self.operands.len(), self.scope.names.mark());
        let ([head], mut arguments) = tree.split(node, "a term")?;
        if let Some(function) = self.callee(head) {
            self.tasks.extend([Task::Call { function, base, span }, Task::Arguments(arguments)]);
            return Ok(());
        }
        if let Some(operator) = operator(tree.word(head)) {
            self.tasks.extend([Task::Apply { operator, base, span }, Task::Arguments(arguments)]);
            return Ok(());
        }
        match tree.word(head) {
            "let" => {
                let [_, bindings, body] = tree.exactly(node, "(let (BINDINGS) TERM)")?;
                let bindings = tree.items(bindings, "a list of (NAME TERM)")?;
                self.tasks.extend([Task::Unbind { mark }, Task::Evaluate(body)]);
                self.tasks.extend([Task::Bind { bindings, base }, Task::Bindings(bindings)]);
            }
            word @ ("exists" | "forall") => {
                let [_, variables, body] = tree.exactly(node, "a quantifier, its variables and one term")?;
                let first = self.store.variables.len();
                for Parameter { symbol, span, sort } in self.scope.sorted_names(variables)? {
                    let meaning = self.store.declare(tree.name(symbol), sort, None)?;
                    self.scope.names.bind(symbol, span, Global::Constant(meaning), mark)?;
                }
                let bound = first..self.store.variables.len();
                let connective = if word == "exists" { Connective::Exists(bound) } else { Connective::Forall(bound) };
                self.tasks.extend([Task::Quantify { connective, span }, Task::Unbind { mark }, Task::Evaluate(body)]);
            }
            "!" => {
                let ([_, term], mut attributes) = tree.split(node, "(! TERM ATTRIBUTES)")?;
                while let Some(attribute) = tree.take(&mut attributes) {
                    self.store.spend(VISIT)?;
                    // A term under a binder has no meaning outside it, and so gets no name there.
                    if tree.word(attribute) == ":named" && mark == Mark::default() {
                        self.tasks.extend(tree.take(&mut attributes).map(Task::Name));
                    }
                }
                self.tasks.push(Task::Evaluate(term));
            }
            "_" | "as" => return Err(self.scope.foreign(node, "is not supported")),
            _ => match tree.exactly(head, "").map(|[mark, name, index]| (tree.word(mark), tree.word(name), index)) {
                Ok(("_", "divisible", modulus)) => {
                    self.tasks.extend([
                        Task::Divisible { base, span },
                        Task::Arguments(arguments),
                        Task::Evaluate(modulus),
                    ]);
                }
                _ if tree.take(&mut arguments).is_none() && tree.symbol(head).is_err() => {
                    return Err(tree.source.blame(span, "has a pair of parentheses too many"));
                }
                _ => return Err(self.scope.foreign(head, "is not a known function")),
            },
        }
        Ok(())
    }

    /// The function of the text that `head` names. An operator keeps its meaning where such a function cannot be
    /// meant: inside that function, or if it has no parameters.
    fn callee(&self, head: NodeId) -> Option<usize> {
        let Kind::Symbol(symbol) = self.tree.kind(head) else { return None };
        let Global::Function(index) = self.scope.global(symbol)? else { return None };
        let function = &self.scope.functions[index];
        let unfit = function.parameters.is_empty() || matches!(function.body, Body::Defined { running: true, .. });
        (!unfit || operator(self.tree.word(head)).is_none()).then_some(index)
    }

    /// Starts a call whose arguments are the operands from `base` on.
    fn enter(&mut self, index: usize, base: usize, span: Span) -> Result<()> {
        let (function, arguments) = (&mut self.scope.functions[index], &self.operands[base..]);
        self.store.at = span;
        self.store.check_arity(arguments.len(), (function.parameters.len(), function.parameters.len()))?;
        let mut call: Call = (index, Vec::with_capacity(arguments.len()));
        for (argument, &Parameter { sort, .. }) in arguments.iter().zip(&function.parameters) {
            self.store.expect(argument, sort)?;
            let shape = self.store.quantifier(argument).and(self.store.shape(argument)).map(|shape| shape.0);
            call.1.push((self.store.value(argument)?, shape));
        }
        if let Some(&meaning) = self.results.get(&call) {
            self.finish(base, meaning, span);
            return Ok(());
        }
        self.store.spend(4 * KEPT + 2 * VISIT * arguments.len() as u64)?;
        match &mut function.body {
            Body::Unknown { output, .. } => {
                let output = *output;
                super::sygus::invoke(self.tree, &mut self.store, function, arguments)?;
                self.results.insert(call, output);
                self.finish(base, output, span);
            }
            Body::Defined { running: true, .. } => return Err(self.tree.source.blame(span, "is a recursive call")),
            Body::Defined { term, running } => {
                *running = true;
                let (term, mark) = (*term, self.scope.names.mark());
                let caller = self.scope.names.enter(Horizon::ALL);
                for (at, argument) in self.operands.drain(base..).enumerate() {
                    let Parameter { symbol, span, .. } = self.scope.functions[index].parameters[at];
                    self.scope.names.bind(symbol, span, Global::Constant(argument.meaning), mark)?;
                }
                self.tasks.extend([Task::Return { call, caller, span }, Task::Evaluate(term)]);
            }
        }
        Ok(())
    }
}
