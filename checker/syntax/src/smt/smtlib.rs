//! SMT-LIB: finds the inputs, the assumptions and the outputs in the quantifiers of the assertions.
//!
//! A solver asks whether some values of the constants meet the assertions, and a spec is about all of them. So a file
//! that has the shape of a query, and not that of a spec, gets a warning that says what was read.

use super::evaluator::{Evaluator, Purpose};
use super::sexp::Tree;
use super::skolem;
use crate::Spec;
use crate::elaborator::{Connective, Elaborator, Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::Role;
use rustc_hash::FxHashSet;

pub(crate) fn read(elaborator: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(elaborator.source, elaborator.limits)?;
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    let mut assertions = Vec::new();
    evaluator.script("check-sat", |evaluator, word, command| {
        match word {
            "assert" => assertions.push(evaluator.formula(command)?),
            "declare-fun" if skolem::declare(evaluator, command)? => {}
            "declare-const" | "declare-fun" => {
                let (name, sort) = super::script::constant(evaluator.text.tree, command)?;
                evaluator.declare_variable(name, sort, Some(Role::Input))?;
            }
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let Some(first) = assertions.first().map(|assertion| assertion.span) else {
        return Err(tree.source.error(Span::default(), "the spec has no `assert`"));
    };
    let negated = if let [only] = assertions[..] { negated_forall(&evaluator.elaborator, &only) } else { None };
    if let Some(claim) = negated {
        assertions = vec![claim];
    }
    state(&mut evaluator.elaborator, &assertions)?;
    skolem::check(&mut evaluator, negated.is_some())?;
    let mut elaborator = evaluator.elaborator;
    if elaborator.variables.iter().all(|variable| variable.role != Some(Role::Output)) {
        let cause = match negated {
            Some(_) => "this is read as a question of validity, without its `not`, and has no outputs",
            None => {
                "this is read as a spec with no outputs: that it holds for all values of the constants, not for some"
            }
        };
        elaborator.warn(tree.source.error(first, cause).help("`exists` declares outputs"));
    }
    elaborator.finish()
}

fn outermost<'e>(elaborator: &'e Elaborator, formula: &Operand) -> Option<(&'e Connective, &'e [Operand])> {
    elaborator.shape(formula).map(|(_, shape)| (&shape.connective, &shape.operands[..]))
}

/// The `forall` of `(not (forall …))`, which asks for validity.
fn negated_forall(elaborator: &Elaborator, formula: &Operand) -> Option<Operand> {
    let (Connective::Not, &[inner]) = outermost(elaborator, formula)? else { return None };
    matches!(outermost(elaborator, &inner)?, (Connective::Forall(_), _)).then_some(inner)
}

/// An assertion as "for all inputs, the premises imply the conclusion".
struct Claim {
    /// Without quantifiers, unless those become blocks.
    premises: Vec<Operand>,
    conclusion: Operand,
    /// Whether any `forall` leads.
    is_universal: bool,
}

/// Makes inputs of an assertion's leading `forall`s. One still leads if only premises come before it.
fn open(elaborator: &mut Elaborator, assertion: Operand) -> Result<Claim> {
    let mut claim = Claim { premises: Vec::new(), conclusion: assertion, is_universal: false };
    loop {
        let span = claim.conclusion.span;
        let work = match outermost(elaborator, &claim.conclusion) {
            Some((Connective::Forall(variables), &[body])) => {
                let variables = variables.clone();
                elaborator.assign(variables.clone(), Role::Input, span)?;
                (claim.conclusion, claim.is_universal) = (body, true);
                variables.len()
            }
            Some((Connective::Implies, [premises @ .., conclusion]))
                if elaborator.makes_blocks
                    || premises.iter().all(|premise| elaborator.quantifier(premise).is_none()) =>
            {
                claim.premises.extend_from_slice(premises);
                claim.conclusion = *conclusion;
                premises.len()
            }
            _ => return Ok(claim),
        };
        elaborator.at = span;
        elaborator.spend(16 * (work as u64 + 1))?;
    }
}

/// Hands the assertions to the elaborator. The premises of a single one are the assumptions.
fn state(elaborator: &mut Elaborator, assertions: &[Operand]) -> Result<()> {
    let (mut requirements, mut suspects) = (Vec::new(), Vec::new());
    for &assertion in assertions {
        let claim = open(elaborator, assertion)?;
        if !claim.is_universal {
            suspects.push(assertion);
        }
        if assertions.len() == 1 {
            elaborator.conjuncts(&claim.premises).into_iter().try_for_each(|part| elaborator.assume(part))?;
            requirements.push(claim.conclusion);
        } else {
            requirements.push(without_leading_foralls(elaborator, assertion, claim)?);
        }
    }
    elaborator.skolemize(&requirements, Role::Output)?;
    if let Some(span) = first_opened_forall(elaborator, suspects)? {
        let predicate = "stands under a negation, and is read as `exists`: its variables are outputs";
        let help = "to ask for validity, assert `(not (forall …))` alone, with any premises inside it";
        elaborator.warn(elaborator.source.blame(span, predicate).help(help));
    }
    elaborator.conjuncts(&requirements).into_iter().try_for_each(|part| elaborator.require(part))
}

/// The formula of a claim, which keeps the nesting that it was written with unless a `forall` follows a premise.
fn without_leading_foralls(elaborator: &mut Elaborator, mut formula: Operand, claim: Claim) -> Result<Operand> {
    while let Some((Connective::Forall(_), &[body])) = outermost(elaborator, &formula) {
        formula = body;
    }
    let mut inner = formula;
    while let Some((Connective::Implies, &[.., conclusion])) = outermost(elaborator, &inner) {
        inner = conclusion;
    }
    if claim.premises.is_empty() || !matches!(outermost(elaborator, &inner), Some((Connective::Forall(_), _))) {
        return Ok(formula);
    }
    let operands = [claim.premises, vec![claim.conclusion]].concat();
    Ok(Operand { meaning: elaborator.apply(Operator::Implies, &operands, formula.span)?, span: formula.span })
}

/// Some `forall` in the formulas whose variables have become outputs.
fn first_opened_forall(elaborator: &mut Elaborator, mut pending: Vec<Operand>) -> Result<Option<Span>> {
    let mut seen = FxHashSet::default();
    pending.reverse();
    while let Some(operand) = pending.pop() {
        elaborator.spend(16)?;
        match elaborator.shape(&operand).filter(|_| elaborator.quantifier(&operand).is_some()) {
            Some((_, shape)) if is_opened_forall(elaborator, &shape.connective) => return Ok(Some(operand.span)),
            Some((id, shape)) if seen.insert(id) => pending.extend(shape.operands.iter().rev()),
            _ => {}
        }
    }
    Ok(None)
}

fn is_opened_forall(elaborator: &Elaborator, connective: &Connective) -> bool {
    let Connective::Forall(bound) = connective else { return false };
    elaborator.variables[bound.clone()].iter().take(1).all(|variable| variable.role == Some(Role::Output))
}
