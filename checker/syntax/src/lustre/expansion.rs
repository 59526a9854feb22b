//! Expands calls and imports. Each makes an instance, whose streams are declared at once and defined in its turn.

use super::globals::{Globals, declared_twice, undeclared};
use super::streams::{Bounds, Condition, Graph, Player, Rule, Stream, StreamId, Streams};
use super::subject::Subject;
use super::tree::{Body, Dialect, Import, Name, Node, Program, Variable};
use super::types::{Shapes, Value};
use super::values::Found;
use crate::elaborator::{Elaborator, KEPT, Relation};
use crate::error::{Result, Warning};
use crate::source::{Source, Span};
use pfns_kernel::{Int, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The names inside one instance.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub values: FxHashMap<&'a str, Value>,
    /// The streams that its equations must define.
    pub locals: Vec<Name<'a>>,
    /// The constants and locals of its body. Each hides a global of its name, even before it has a value.
    pub own: FxHashSet<&'a str>,
    /// For each mode, whether all that it requires holds.
    pub modes: FxHashMap<&'a str, StreamId>,
    /// The position of each contract's instance. `None` for one that is imported twice.
    pub imports: FxHashMap<&'a str, Option<usize>>,
    /// What the names of its streams start with.
    prefix: String,
}

pub(super) struct Instance<'a> {
    pub body: &'a Body<'a>,
    pub scope: Rc<Scope<'a>>,
    pub is_call: bool,
}

pub(super) struct Expander<'a> {
    pub source: &'a Source<'a>,
    pub dialect: Dialect,
    pub streams: Streams<'a>,
    pub shapes: Shapes<'a>,
    pub globals: Globals<'a>,
    pub instances: Vec<Instance<'a>>,
    /// The nodes that have been called.
    called: FxHashSet<&'a str>,
}

/// The streams of a contract, and the warnings about its calls. `scratch` counts the work.
pub(super) fn expand<'a>(
    program: &'a Program<'a>,
    subject: &Subject<'a>,
    scratch: Elaborator<'a>,
) -> Result<(Graph, Vec<Warning>)> {
    let mut expander = Expander {
        source: scratch.source,
        dialect: program.dialect,
        streams: Streams::new(scratch),
        shapes: Shapes::new(),
        globals: Globals::default(),
        instances: Vec::new(),
        called: FxHashSet::default(),
    };
    expander.declare_globals(program)?;
    expander.declare_subject(subject)?;
    // All imports come first, so that an equation can name a mode at any depth.
    for stage in [Expander::declare_imports, Expander::define] {
        let mut position = 0;
        while position < expander.instances.len() {
            stage(&mut expander, position)?;
            position += 1;
        }
    }
    Ok((expander.streams.graph, expander.streams.elaborator.into_warnings()))
}

impl<'a> Expander<'a> {
    fn declare_subject(&mut self, subject: &Subject<'a>) -> Result<()> {
        let mut scope = Scope::default();
        for &(port, player) in &subject.ports {
            let value = self.declare(port, Rule::Port(player), &mut scope)?;
            if port.is_constant {
                self.hold(value, player, port.name.span.to(port.declared.span))?;
            }
        }
        for result in subject.results {
            self.declare(result, Rule::Local(None), &mut scope)?;
        }
        subject.body.map_or(Ok(()), |body| self.open(body, scope, false))
    }

    /// Assumes a stream for the environment, or requires it of the controller.
    pub fn impose(&mut self, player: Player, stream: StreamId, span: Span) {
        let Graph { assumptions, requirements, .. } = &mut self.streams.graph;
        if player == Player::Environment { assumptions } else { requirements }.push(Condition { stream, span });
    }

    /// Says that a `const` port keeps its first value.
    fn hold(&mut self, value: Value, player: Player, span: Span) -> Result<()> {
        let [earlier, now] = [self.pre(&value, span)?, value].map(|value| Found { values: vec![value], span });
        let same = self.equality(Relation::Equal, &now, &earlier, span)?;
        let truth = self.streams.constant(Sort::Bool, Int::ONE, span)?;
        let held = self.streams.arrow(truth, same, span)?;
        self.impose(player, held, span);
        Ok(())
    }

    fn bind(&mut self, name: Name<'a>, value: Value, scope: &mut Scope<'a>) -> Result<()> {
        self.streams.spend(2 * KEPT + name.text.len() as u64 + value.leaves.len() as u64, name.span)?;
        scope.values.insert(name.text, value).map_or(Ok(()), |_| Err(declared_twice(self.source, name)))
    }

    /// Imposes the bounds of the leaves of a variable.
    fn confine(&mut self, variable: &Variable, value: &Value, bounds: &[Bounds], player: Player) -> Result<()> {
        let span = variable.name.span.to(variable.declared.span);
        if let Some(within) = self.streams.within(value.leaves.iter().copied().zip(bounds), span)? {
            self.impose(player, within, span);
        }
        Ok(())
    }

    /// New streams for a port or a local.
    fn declare(&mut self, variable: &'a Variable<'a>, rule: Rule, scope: &mut Scope<'a>) -> Result<Value> {
        let (declared, Name { text, span }) = (self.resolve(&variable.declared, scope)?, variable.name);
        let mut leaves = Vec::new();
        for (leaf, bounds) in self.shapes[declared.shape].leaves.iter().zip(declared.bounds.iter().cloned()) {
            let name = Some(format!("{}{text}{}", scope.prefix, leaf.path));
            leaves.push(self.streams.push(Stream { rule: rule.clone(), sort: leaf.sort, span, name, bounds })?);
        }
        let value = Value { shape: declared.shape, leaves: leaves.into() };
        self.bind(variable.name, value.clone(), scope)?;
        if let Rule::Port(player) = rule {
            // The types keep every other enum among its members.
            let members: Vec<Bounds> =
                self.shapes[value.shape].leaves.iter().map(|leaf| leaf.members.clone()).collect();
            self.confine(variable, &value, &members, player)?;
            self.confine(variable, &value, &declared.bounds, player)?;
        } else {
            self.confine(variable, &value, &declared.bounds, Player::Controller)?;
            scope.locals.push(variable.name);
        }
        Ok(value)
    }

    /// Makes each parameter a name for its argument.
    fn pass(
        &mut self,
        parameters: &'a [Variable<'a>],
        given: &Found,
        player: Player,
        scope: &mut Scope<'a>,
    ) -> Result<()> {
        self.streams.elaborator.at = given.span;
        self.streams.elaborator.check_arity(given.values.len(), (parameters.len(), parameters.len()))?;
        for (parameter, value) in parameters.iter().zip(&given.values) {
            let declared = self.resolve(&parameter.declared, scope)?;
            if value.shape != declared.shape {
                let (has, wanted) = (&self.shapes[value.shape].name, &self.shapes[declared.shape].name);
                let predicate = format_args!("passes {has} for {}, where {wanted} is expected", parameter.name.text);
                return Err(self.source.blame(given.span, predicate));
            }
            self.bind(parameter.name, value.clone(), scope)?;
            self.confine(parameter, value, &declared.bounds, player)?;
        }
        Ok(())
    }

    /// Declares what a body declares, and queues its instance.
    fn open(&mut self, body: &'a Body<'a>, mut scope: Scope<'a>, is_call: bool) -> Result<()> {
        scope.own.extend(body.constants.iter().map(|constant| constant.name.text));
        scope.own.extend(body.locals.iter().map(|local| local.name.text));
        for constant in &body.constants {
            let value = self.define_constant(constant, &scope)?;
            self.bind(constant.name, value, &mut scope)?;
        }
        for local in &body.locals {
            self.declare(local, Rule::Local(None), &mut scope)?;
        }
        for Name { text, span } in body.modes.iter().map(|mode| mode.name) {
            let (name, bounds) = (Some(format!("{}{text}", scope.prefix)), Bounds::default());
            let active = self.streams.push(Stream { rule: Rule::Local(None), sort: Sort::Bool, span, name, bounds })?;
            if scope.modes.insert(text, active).is_some() {
                return Err(declared_twice(self.source, Name { text, span }));
            }
        }
        self.instances.push(Instance { body, scope: Rc::new(scope), is_call });
        Ok(())
    }

    /// The scope for a use of `node` at `name`. Each use pays for reading the node's text again.
    fn inner_scope(&mut self, node: &Node, name: Name) -> Result<Scope<'a>> {
        self.streams.spend(8 * KEPT + 4 * u64::from(node.span.end - node.span.start), name.span)?;
        Ok(Scope { prefix: format!("{}.", name.text), ..Scope::default() })
    }

    /// The results of a new instance of a node.
    pub fn call(&mut self, name: Name<'a>, arguments: &Found) -> Result<Vec<Value>> {
        let node = *self.globals.nodes.get(name.text).ok_or_else(|| undeclared(self.source, name, "node"))?;
        let Some(body) = &node.body else {
            return Err(self.source.blame(name.span, "has no body, so its results are unknown"));
        };
        if let Some(assertion) = body.assumptions.first() {
            let error = self.source.blame(assertion.span, "is asserted in a node that is called");
            return Err(error.help("return it as a result, and assume or require that in the contract"));
        }
        let has_claims = node.contract.is_some() || !body.requirements.is_empty();
        if self.called.insert(name.text) && self.dialect == Dialect::Kind2 && has_claims {
            let predicate = "is read by its equations alone; its own contract and properties are left out";
            self.streams.elaborator.warn(self.source.blame(node.name.span, predicate));
        }
        let mut scope = self.inner_scope(node, name)?;
        self.pass(&node.inputs, arguments, Player::Controller, &mut scope)?;
        let results = node.outputs.iter().map(|result| self.declare(result, Rule::Local(None), &mut scope));
        let results = results.collect::<Result<_>>()?;
        self.open(body, scope, true).map(|()| results)
    }

    fn declare_imports(&mut self, position: usize) -> Result<()> {
        for import in &self.instances[position].body.imports {
            self.import(import, &self.instances[position].scope.clone())?;
            let imported = self.instances.len() - 1;
            let scope = Rc::get_mut(&mut self.instances[position].scope).expect("the scope is no longer lent");
            scope.imports.entry(import.contract.text).and_modify(|known| *known = None).or_insert(Some(imported));
        }
        Ok(())
    }

    fn import(&mut self, import: &'a Import<'a>, outer: &Scope<'a>) -> Result<()> {
        let name = import.contract;
        let node = self.globals.contracts.get(name.text).and_then(|node| Some((*node, node.contract.as_ref()?)));
        let (node, body) = node.ok_or_else(|| undeclared(self.source, name, "contract"))?;
        let mut scope = self.inner_scope(node, name)?;
        let sides =
            [(&node.inputs, &import.inputs, Player::Environment), (&node.outputs, &import.outputs, Player::Controller)];
        for (parameters, arguments, player) in sides {
            let given: Vec<Found> = arguments.iter().map(|given| self.evaluate(given, outer)).collect::<Result<_>>()?;
            self.pass(parameters, &Found::joined(&given, name.span), player, &mut scope)?;
        }
        self.open(body, scope, false)
    }
}
