//! SMT-LIB: finds the inputs, the assumptions and the outputs in the quantifiers of the assertions.

use super::{Evaluator, Tree};
use crate::Spec;
use crate::elaborator::{Connective, Elaborator, Operand};
use crate::error::Result;
use pfns_kernel::Role;

pub(crate) fn read(store: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(store.source, store.limits)?;
    let mut evaluator = Evaluator::new(&tree, store);
    let mut assertions = Vec::new();
    evaluator.script("check-sat", |evaluator, word, command| {
        match word {
            "assert" => assertions.push(evaluator.formula(command)?),
            "declare-const" => {
                let [_, name, sort] = tree.exactly(command, "(declare-const NAME SORT)")?;
                evaluator.declare_input(name, sort)?;
            }
            "declare-fun" => {
                let [_, name, parameters, sort] = tree.exactly(command, "(declare-fun NAME () SORT)")?;
                if tree.iter(tree.items(parameters, "`()`")?).next().is_some() {
                    return Err(tree
                        .source
                        .blame(tree.span(name), "is an uninterpreted function, which is not supported"));
                }
                evaluator.declare_input(name, sort)?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let mut store = evaluator.store;
    match &mut assertions[..] {
        [] => return Err(tree.source.error(Default::default(), "the spec has no `assert`")),
        [only] => {
            *only = without_negation(&mut store, *only);
            *only = open_foralls(&mut store, *only)?;
            *only = split_assumptions(&mut store, *only)?;
        }
        several => several.iter_mut().try_for_each(|each| open_foralls(&mut store, *each).map(|body| *each = body))?,
    }
    store.skolemize(&assertions, Role::Output)?;
    store.conjuncts(&assertions).into_iter().try_for_each(|part| store.require(part))?;
    store.finish()
}

fn outermost<'s>(store: &'s Elaborator, formula: &Operand) -> Option<(&'s Connective, &'s [Operand])> {
    store.shape(formula).map(|(_, shape)| (&shape.connective, &shape.operands[..]))
}

/// Drops the `not` of `(not (forall …))`, which asks for validity.
fn without_negation(store: &mut Elaborator, formula: Operand) -> Operand {
    let Some((Connective::Not, &[inner])) = outermost(store, &formula) else { return formula };
    let Some((Connective::Forall(_), [body])) = outermost(store, &inner) else { return formula };
    if store.quantifier(body).is_none() {
        let cause = "this is read as a question of validity, without its `not`, and has no outputs";
        store.warn(store.source.error(formula.span, cause).help("`exists` declares outputs"));
    }
    inner
}

/// Makes inputs of the leading `forall`s, and gives their body.
fn open_foralls(store: &mut Elaborator, mut formula: Operand) -> Result<Operand> {
    while let Some((Connective::Forall(variables), &[body])) = outermost(store, &formula) {
        let variables = variables.clone();
        store.at = formula.span;
        store.spend(variables.len() as u64 + 16)?;
        store.assign(variables, Role::Input, formula.span)?;
        formula = body;
    }
    Ok(formula)
}

/// Takes A from `(=> A (exists …))` as an assumption, and gives the rest.
fn split_assumptions(store: &mut Elaborator, mut formula: Operand) -> Result<Operand> {
    let mut assumed = Vec::new();
    while let Some((Connective::Implies, [premises @ .., conclusion])) = outermost(store, &formula) {
        if premises.iter().any(|premise| store.quantifier(premise).is_some()) {
            break;
        }
        assumed.extend_from_slice(premises);
        formula = *conclusion;
    }
    store.conjuncts(&assumed).into_iter().try_for_each(|part| store.assume(part))?;
    Ok(formula)
}
