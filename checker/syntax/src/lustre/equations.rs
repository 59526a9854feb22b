//! Reads the equations, conditions and modes of an instance.

use super::expansion::{Expander, Instance, Scope};
use super::streams::{Player, Rule, StreamId};
use super::tree::{Body, Claim, Dialect, Equation, Mode, Name};
use crate::elaborator::Operator;
use crate::error::Result;
use crate::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

impl<'a> Expander<'a> {
    pub fn define(&mut self, position: usize) -> Result<()> {
        let Instance { body, ref scope, is_call } = self.instances[position];
        let scope = scope.clone();
        let equations = self.equations(body, &scope)?;
        // The name of a local says little in a conflict, so its equation is shown.
        let shown = |claim: &Claim| equations.get(self.source.slice(claim.span)).copied().unwrap_or(claim.span);
        let are_required = !is_call || self.dialect == Dialect::JKind;
        let assumed = body.assumptions.iter().map(|claim| (claim, Player::Environment, shown(claim)));
        let required =
            body.requirements.iter().filter(|_| are_required).map(|claim| (claim, Player::Controller, shown(claim)));
        for (claim, player, span) in assumed.chain(required).collect::<Vec<_>>() {
            let stream = self.formula(&claim.formula, &scope)?;
            self.impose(player, stream, span);
        }
        body.modes.iter().try_for_each(|mode| self.define_mode(mode, &scope))
    }

    /// Defines each local, and says where its equation stands.
    fn equations(&mut self, body: &'a Body<'a>, scope: &Scope<'a>) -> Result<FxHashMap<&'a str, Span>> {
        let locals: FxHashSet<&str> = scope.locals.iter().map(|local| local.text).collect();
        let mut places = FxHashMap::default();
        for equation in &body.equations {
            for target in &equation.targets {
                if !locals.contains(target.text) {
                    return Err(self
                        .source
                        .blame(target.span, "is not a local or a result, so it can have no equation"));
                }
                if places.insert(target.text, equation.span).is_some() {
                    return Err(self.source.blame(target.span, "is defined twice"));
                }
            }
            self.equation(equation, scope)?;
        }
        match scope.locals.iter().find(|local| !places.contains_key(local.text)) {
            Some(undefined) => Err(self.source.blame(undefined.span, "has no equation")),
            None => Ok(places),
        }
    }

    fn equation(&mut self, equation: &'a Equation<'a>, scope: &Scope<'a>) -> Result<()> {
        let found = self.evaluate(&equation.value, scope)?;
        let shapes: Vec<_> = equation.targets.iter().map(|target| scope.values[target.text].shape).collect();
        self.check_shapes(&found, &shapes)?;
        for (target, value) in equation.targets.iter().zip(&found.values) {
            for (local, &definition) in scope.values[target.text].leaves.iter().zip(value.leaves.iter()) {
                let stream = &mut self.streams.graph.streams[local.0];
                (stream.rule, stream.span) = (Rule::Local(Some(definition)), target.span);
            }
        }
        Ok(())
    }

    /// A mode is active where all that it requires holds, and there all that it ensures is required.
    fn define_mode(&mut self, mode: &'a Mode<'a>, scope: &Scope<'a>) -> Result<()> {
        let active = scope.modes[mode.name.text];
        let requires = mode.requires.iter().map(|claim| self.formula(&claim.formula, scope)).collect::<Result<_>>()?;
        let definition = self.streams.apply(Operator::And, requires, mode.name.span)?;
        self.streams.graph.streams[active.0].rule = Rule::Local(Some(definition));
        for claim in &mode.ensures {
            let ensured = self.formula(&claim.formula, scope)?;
            let stream = self.streams.apply(Operator::Implies, vec![active, ensured], claim.span)?;
            self.impose(Player::Controller, stream, claim.span);
        }
        Ok(())
    }

    /// Whether the mode at `::contract::…::mode` is active.
    pub fn mode(&mut self, path: &[Name], scope: &Scope<'a>) -> Result<StreamId> {
        let (mode, contracts) = path.split_last().expect("a path has a name");
        self.streams.spend(16 * path.len() as u64, mode.span)?;
        let mut scope = scope;
        for contract in contracts {
            scope = match scope.imports.get(contract.text) {
                Some(&Some(position)) => &self.instances[position].scope,
                Some(None) => return Err(self.source.blame(contract.span, "is imported twice, so this is ambiguous")),
                None => return Err(self.source.blame(contract.span, "is not a contract that is imported here")),
            };
        }
        scope.modes.get(mode.text).copied().ok_or_else(|| self.source.blame(mode.span, "is not a mode of the contract"))
    }
}
