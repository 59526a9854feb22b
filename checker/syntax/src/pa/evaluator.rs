//! Walks an expression's tree, resolves its names, and unrolls its calls and generators.
//!
//! The tasks and the values stand on explicit stacks. An expression leaves one item, and a generator one for each
//! time that its body is reached.

use super::hints;
use super::lexer::{self, Name};
use super::tree::{Form, NodeId, Tree};
use super::value::{DOMAIN, Function, Item, Value};
use crate::elaborator::{Caller, Domain, Domains, Elaborator, KEPT, Mark, Meaning, Operand, Operator, Scopes};
use crate::error::{Result, SpecError};
use crate::example::Example;
use crate::source::Span;
use pfns_kernel::{Int, Linear, Sort, TermId};
use pfns_terms::limits::Limit;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

enum Task {
    Start(NodeId),
    /// Combines the items from this position on.
    Finish(NodeId, usize),
    /// With the condition of an `if` at hand, starts the branches that can be taken.
    Branch(NodeId),
    /// Starts the clause at this position among a generator's children, or the body after the last clause.
    Clause(NodeId, usize),
    /// With the range or the condition of that clause at hand, goes on.
    Unroll(NodeId, usize),
    /// Goes on from that `for` with one value.
    Step(NodeId, usize, Meaning),
    /// Ends a generator.
    Generated,
    /// Declares the variables of a quantifier, whose range is at hand if it has one.
    Binders(NodeId, Sort),
    /// With the body of a quantifier at hand, binds the variables at these positions in the elaborator.
    Quantify(NodeId, Range<usize>),
    Unbind(Mark),
    /// Ends this call.
    Return(NodeId, Caller),
}

pub(super) struct Evaluator<'a, 't> {
    pub elaborator: Elaborator<'a>,
    pub tree: &'t Tree,
    pub scopes: Scopes<'a, Name<'a>, Value>,
    pub domains: Domains,
    /// Each output that has a domain, with the place of that requirement.
    pub ranges: Vec<(TermId, Span)>,
    /// The range or the set of each state that has one.
    pub confined: FxHashMap<TermId, Item>,
    /// The variables whose domains a choice has gone through.
    pub split: FxHashSet<TermId>,
    /// The empty ranges that have had a warning.
    pub empty_ranges: usize,
    pub examples: Vec<Example>,
    /// The names that are declared anywhere in the file, for hints.
    pub names: &'t FxHashMap<Name<'a>, usize>,
    /// The name that the last error found to be missing.
    pub missing: Option<Name<'a>>,
    /// The steps that the generators of this statement take.
    pub steps: u64,
    /// The calls and the generators that are running.
    unrolling: usize,
    tasks: Vec<Task>,
    items: Vec<Item>,
}

impl<'a, 't> Evaluator<'a, 't> {
    pub fn new(elaborator: Elaborator<'a>, tree: &'t Tree, names: &'t FxHashMap<Name<'a>, usize>) -> Self {
        let scopes = Scopes::new(elaborator.source);
        let (domains, ranges, split, empty_ranges, examples, missing, steps, unrolling, tasks, items) =
            Default::default();
        Evaluator {
            elaborator,
            tree,
            scopes,
            domains,
            ranges,
            confined: FxHashMap::default(),
            split,
            empty_ranges,
            examples,
            names,
            missing,
            steps,
            unrolling,
            tasks,
            items,
        }
    }

    /// The items of some expressions and generators.
    pub fn list(&mut self, nodes: &[NodeId]) -> Result<Vec<Item>> {
        self.start_all(nodes);
        while let Some(task) = self.tasks.pop() {
            self.run(task).map_err(|error| self.unwind(error))?;
        }
        Ok(std::mem::take(&mut self.items))
    }

    pub fn item(&mut self, node: NodeId) -> Result<Item> {
        Ok(self.list(&[node])?.pop().expect("an expression leaves its item"))
    }

    pub fn operand(&mut self, node: NodeId) -> Result<Operand> {
        self.item(node).and_then(|item| self.elaborator.scalar(&item))
    }

    /// The name at `span`, paid for, since a generator may read a long one many times.
    pub fn name(&mut self, span: Span) -> Result<Name<'a>> {
        self.elaborator.spend(u64::from(span.end - span.start))?;
        lexer::name(self.elaborator.source, span)
    }

    /// Whether the expression at hand is within a function or a generator, and so may be met many times.
    pub fn is_unrolling(&self) -> bool {
        self.unrolling > 0
    }

    /// Ends the scopes that an error has left open, and names the outermost call among them.
    fn unwind(&mut self, error: SpecError) -> SpecError {
        let mut note = None;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Unbind(mark) => self.scopes.unbind(mark),
                Task::Return(call, caller) => {
                    self.scopes.leave(caller);
                    note = Some(self.tree[call].span);
                }
                _ => {}
            }
        }
        self.items.clear();
        self.unrolling = 0;
        let call = note.map(|span| self.elaborator.source.place(span));
        error.help_if(call.map(|call| format!("this is within the call `{}` on line {}", call.text, call.line)))
    }

    fn start_all(&mut self, nodes: &[NodeId]) {
        self.tasks.extend(nodes.iter().rev().map(|&node| Task::Start(node)));
    }

    fn pop(&mut self) -> Item {
        self.items.pop().expect("the task before has left an item")
    }

    fn run(&mut self, task: Task) -> Result<()> {
        match task {
            Task::Start(node) => self.start(node)?,
            Task::Finish(node, base) => {
                let operands = self.items.split_off(base);
                self.finish(node, operands)?;
            }
            Task::Branch(node) => self.branch(node)?,
            Task::Clause(generator, position) => self.clause(generator, position),
            Task::Unroll(generator, position) => self.unroll(generator, position)?,
            Task::Step(generator, position, meaning) => {
                self.tasks.extend([Task::Unbind(self.scopes.mark()), Task::Clause(generator, position + 2)]);
                self.bind(self.tree.children(generator)[position], Value::Scalar(meaning), self.scopes.mark())?;
            }
            Task::Generated => self.unrolling -= 1,
            Task::Binders(node, sort) => self.declare_binders(node, sort)?,
            Task::Quantify(node, variables) => self.quantify(node, variables)?,
            Task::Unbind(mark) => self.scopes.unbind(mark),
            Task::Return(call, caller) => {
                self.scopes.leave(caller);
                self.unrolling -= 1;
                let value = self.pop().value;
                self.items.push(Item { value, span: self.tree[call].span });
            }
        }
        Ok(())
    }

    fn binders(&self, quantifier: NodeId) -> Vec<NodeId> {
        self.tree
            .children(quantifier)
            .iter()
            .copied()
            .take_while(|&child| self.tree[child].form == Form::Binder)
            .collect()
    }

    fn declare_binders(&mut self, node: NodeId, sort: Sort) -> Result<()> {
        let (binders, first, children) =
            (self.binders(node), self.elaborator.variables.len(), self.tree.children(node));
        self.tasks.extend([Task::Unbind(self.scopes.mark()), Task::Quantify(node, first..first + binders.len())]);
        // The body matters only within the range, so a choice may go through its values.
        let range = self.items.last().filter(|_| children.len() > binders.len() + 1).cloned();
        let domain = range.map(|range| self.domain(&range)).transpose()?.flatten();
        for binder in binders {
            self.elaborator.at = self.tree[binder].span;
            let name = self.name(self.tree[binder].span)?;
            let variable = self.elaborator.declare(&name, sort, None)?;
            if let Some((declared, domain)) = self.elaborator.variables.last().zip(domain.clone()) {
                self.domains.insert(declared.term, domain);
            }
            self.bind(binder, Value::Scalar(variable), self.scopes.mark())?;
        }
        self.start_all(&children[children.len() - 1..]);
        Ok(())
    }

    /// A range is a premise of `forall`, and a conjunct of `exists`.
    fn quantify(&mut self, node: NodeId, variables: Range<usize>) -> Result<()> {
        let (span, body) = (self.tree[node].span, self.pop());
        let is_universal = matches!(self.tree[node].form, Form::Quantifier { is_universal: true, .. });
        let mut body = self.elaborator.scalar(&body)?;
        if self.tree.children(node).len() > variables.len() + 1 {
            let (range, mut parts) = (self.pop(), Vec::new());
            for at in variables.clone() {
                let meaning = self.elaborator.variable(self.elaborator.variables[at].term)?;
                parts.push(self.member(Operand { meaning, span }, &range, range.span)?);
            }
            parts.push(body);
            let operator = if is_universal { Operator::Implies } else { Operator::And };
            body.meaning = self.elaborator.apply(operator, &parts, body.span)?;
        }
        self.elaborator.at = span;
        let meaning = self.elaborator.quantify(is_universal, variables, body)?;
        self.items.push(Operand { meaning, span }.into());
        Ok(())
    }

    fn start(&mut self, node: NodeId) -> Result<()> {
        let (form, span, children) = (self.tree[node].form, self.tree[node].span, self.tree.children(node));
        self.elaborator.at = span;
        if self.is_unrolling() {
            self.elaborator.spend(KEPT)?;
        }
        match form {
            Form::Generator => {
                self.unrolling += 1;
                self.tasks.extend([Task::Generated, Task::Clause(node, 1)]);
            }
            Form::Apply(Operator::Ite) if self.is_unrolling() => {
                self.tasks.extend([Task::Branch(node), Task::Start(children[0])]);
            }
            Form::Quantifier { sort, .. } => {
                self.tasks.push(Task::Binders(node, sort));
                self.start_all(&children[self.binders(node).len()..children.len() - 1]);
            }
            _ => {
                self.tasks.push(Task::Finish(node, self.items.len()));
                self.start_all(&children[usize::from(form == Form::Call)..]);
            }
        }
        Ok(())
    }

    fn finish(&mut self, node: NodeId, operands: Vec<Item>) -> Result<()> {
        let span = self.tree[node].span;
        self.elaborator.at = span;
        let value = match self.tree[node].form {
            Form::Name => self.look_up(span)?,
            Form::Call => {
                let callee = self.tree[self.tree.children(node)[0]].span;
                let name = self.name(callee)?;
                if let Some(Value::Function(function)) = self.scopes.lookup(&name) {
                    return self.call(node, &function.clone(), operands);
                }
                let Some(builtin) = super::builtins::find(&name) else { return Err(self.undeclared(callee, true)) };
                Value::Scalar(self.builtin(builtin, &operands, span)?.meaning)
            }
            _ => self.combine(node, operands)?.value,
        };
        self.items.push(Item { value, span });
        Ok(())
    }

    fn look_up(&mut self, span: Span) -> Result<Value> {
        let name = self.name(span)?;
        match self.scopes.lookup(&name).cloned() {
            None => Err(self.undeclared(span, false)),
            Some(value @ Value::Function(_)) => Err(self.elaborator.misfit(&Item { value, span }, "a value")),
            Some(value) => Ok(value),
        }
    }

    fn undeclared(&mut self, span: Span, is_called: bool) -> SpecError {
        let source = self.elaborator.source;
        let name = match lexer::name(source, span) {
            Ok(name) => name,
            Err(error) => return error,
        };
        if self.scopes.lookup(&name).is_some() {
            return source.blame(span, "is not a function").help("a product is written with `*`, and an index in [ ]");
        }
        let error = hints::undeclared(source, span, &name, is_called, self.names.keys().map(|known| &**known));
        self.missing = Some(name);
        error
    }

    /// Checks the names in a function, which may never be called. Each call checks their scopes exactly.
    pub fn check_names(&mut self, parameters: &[NodeId], body: NodeId) -> Result<()> {
        let tree = self.tree;
        let binders = parameters.iter().map(|&parameter| &tree[parameter]).chain(tree.below(body));
        let bound = binders.filter(|node| node.form == Form::Binder).map(|node| self.name(node.span));
        let bound = bound.collect::<Result<FxHashSet<Name>>>()?;
        for node in tree.below(body).iter().filter(|node| matches!(node.form, Form::Name | Form::Callee)) {
            let (name, is_called) = (self.name(node.span)?, node.form == Form::Callee);
            let is_local = if is_called { super::builtins::find(&name).is_some() } else { bound.contains(&name) };
            if !is_local && self.scopes.lookup(&name).is_none() {
                return Err(self.undeclared(node.span, is_called));
            }
        }
        Ok(())
    }

    fn bind(&mut self, binder: NodeId, value: Value, mark: Mark) -> Result<()> {
        let span = self.tree[binder].span;
        let name = self.name(span)?;
        self.elaborator.spend(KEPT)?;
        self.scopes.bind(name, span, value, mark)
    }

    fn call(&mut self, node: NodeId, function: &Function, arguments: Vec<Item>) -> Result<()> {
        let count = function.parameters.len();
        self.elaborator.check_arity(arguments.len(), (count, count))?;
        self.unrolling += 1;
        self.tasks.extend([Task::Return(node, self.scopes.enter(function.horizon)), Task::Start(function.body)]);
        let (mark, mut pairs) = (self.scopes.mark(), function.parameters.iter().zip(arguments));
        pairs.try_for_each(|(&parameter, argument)| self.bind(parameter, argument.value, mark))
    }

    /// A constant condition leaves the other branch unread, so that `if i = 0 then 0 else x[i-1]` has no bad index.
    fn branch(&mut self, node: NodeId) -> Result<()> {
        let (condition, branches) = (self.pop(), &self.tree.children(node)[1..]);
        match self.elaborator.truth_value(&self.elaborator.scalar(&condition)?)? {
            Some(holds) => self.tasks.push(Task::Start(branches[usize::from(!holds)])),
            None => {
                self.tasks.push(Task::Finish(node, self.items.len()));
                self.items.push(condition);
                self.start_all(branches);
            }
        }
        Ok(())
    }

    fn clause(&mut self, generator: NodeId, position: usize) {
        let children = self.tree.children(generator);
        let Some(&first) = children.get(position) else { return self.tasks.push(Task::Start(children[0])) };
        let operand = if self.tree[first].form == Form::Binder { children[position + 1] } else { first };
        self.tasks.extend([Task::Unroll(generator, position), Task::Start(operand)]);
    }

    fn unroll(&mut self, generator: NodeId, position: usize) -> Result<()> {
        let item = self.pop();
        if self.tree[self.tree.children(generator)[position]].form != Form::Binder {
            let holds = self.elaborator.truth_value(&self.elaborator.scalar(&item)?)?;
            let error = || self.elaborator.source.blame(item.span, "is not a constant").help(FILTER);
            self.tasks.extend(holds.ok_or_else(error)?.then_some(Task::Clause(generator, position + 1)));
            return Ok(());
        }
        let values: Vec<Meaning> = match &item.value {
            Value::Set(members) => {
                self.count_steps(members.len() as u64, item.span)?;
                members.iter().map(|member| member.meaning).collect()
            }
            Value::Range(ends) => {
                let range =
                    Domain::Range(self.elaborator.fixed(&ends[0], ENDS)?, self.elaborator.fixed(&ends[1], ENDS)?);
                self.count_steps(range.size(), item.span)?;
                // `0..N-1` is rightly empty for N = 0, and an inner range may be for some steps of an outer one.
                if self.unrolling == 1 && position == 1 {
                    self.warn_if_empty(&item, Int::ONE)?;
                }
                range.values().map(|value| self.elaborator.keep(Linear::constant(value))).collect::<Result<_>>()?
            }
            _ => return Err(self.elaborator.misfit(&item, DOMAIN)),
        };
        self.tasks.extend(values.into_iter().rev().map(|value| Task::Step(generator, position, value)));
        Ok(())
    }

    fn count_steps(&mut self, steps: u64, span: Span) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        self.elaborator.at = span;
        self.elaborator.check(Limit::Elements, self.steps)?;
        self.elaborator.spend(KEPT.saturating_mul(steps))
    }
}

const FILTER: &str = "a filter is decided as the spec is read; for a variable, write `c => e` or `if c then e else 0`";
const ENDS: &str = "a generator runs between constants";
