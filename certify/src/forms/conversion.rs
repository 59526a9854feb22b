//! Prints an equivalent spec in a normal form.

use super::order::{Order, compact};
use super::rewrite::Rewriter;
use super::{Form, cases, psysynf, taming};
use crate::analysis::tame;
use crate::engines::{Problem, psynf_order};
use crate::error::{Error, Result};
use crate::{Options, start};
use pfns_check::spec::{Format, Spec, read_str};
use pfns_kernel::{Lit, TermId};
use pfns_prover::Proof;
use pfns_terms::Builder;

/// An equivalent `.pa` spec in `form`, with its outputs declared in the order for which it is in that form.
///
/// That is `order` if there is one, or else an order for which the spec is in PSyNF already, or else the declared one.
/// Assumptions and objectives stay, and so do requirements that are in the form. The new requirements have the same
/// solutions wherever the assumptions hold. A result that is too large is an [`Error::Limit`] with its estimated size.
pub fn convert(spec: &Spec, form: Form, order: Option<&Order>, options: &Options) -> Result<String> {
    let mut proof = start(spec, options);
    let order = match order {
        Some(order) if order.is_declarable(&spec.statement) => order.clone(),
        Some(_) => return Err(Error::NotApplicable("a spec has its hidden outputs last, ordered by name".into())),
        None => choose_order(&mut proof, spec, form)?,
    };
    let (terms, mut statement) = order.declare(spec);
    let mut proof = Proof::new(Builder::from_terms(&terms), proof.meter);
    let problem = Problem::of(&proof.terms, &statement);
    statement.requirements = requirements(&mut proof, &problem, form)?;
    let variables = (0..statement.variables.len() as u32).map(TermId).collect();
    let text = pfns_emit::spec(&compact(proof.terms.terms(), variables, &mut statement), &statement);

    let bytes = text.len();
    let result = read_str("the result", &text, Format::Pa, &options.limits).map_err(|error| {
        let cause = error.to_string().lines().next().unwrap_or_default().to_string();
        Error::Limit(format!("the result is too large to print: its size is {bytes} bytes; {cause}"))
    })?;
    let mut proof = Proof::new(Builder::from_terms(&result.terms), proof.meter);
    let problem = Problem::of(&proof.terms, &result.statement);
    match has_syntax(&mut proof, &problem, form)? {
        true => Ok(text),
        false => Err(Error::Internal("a converted spec is not in its form".into())),
    }
}

fn choose_order(proof: &mut Proof, spec: &Spec, form: Form) -> Result<Order> {
    let problem = Problem::of(&proof.terms, &spec.statement);
    let mut found = None;
    if form != Form::Tame && has_syntax(proof, &problem, Form::Tame)? {
        found = match psynf_order::find_order(proof, &problem) {
            // Any order will do, at the cost of a larger result.
            Err(Error::Limit(_)) => None,
            result => result?.ok().map(Order),
        };
    }
    Ok(found.filter(|order| order.is_declarable(&spec.statement)).unwrap_or(Order(problem.outputs)))
}

/// Whether the formula is in the form for the order of the problem's outputs, but for the PSyNF condition.
fn has_syntax(proof: &mut Proof, problem: &Problem, form: Form) -> Result<bool> {
    let is_tame = problem.outputs.iter().all(|&output| tame::check(&proof.terms, problem.formula, output).is_ok());
    Ok(is_tame && (form != Form::Psysynf || psysynf::check(proof, problem.formula, &problem.outputs)?.is_none()))
}

fn requirements(proof: &mut Proof, problem: &Problem, form: Form) -> Result<Lit> {
    let (order, mut rewriter) = (&problem.outputs, Rewriter::new(&problem.outputs));
    if has_syntax(proof, problem, form)?
        && (form != Form::Psynf || psynf_order::check(proof, problem, order)?.is_none())
    {
        return Ok(problem.formula);
    }
    match form {
        Form::Tame => taming::tame(proof, &mut rewriter, problem.formula, order),
        Form::Psynf => taming::conjoin_projections(proof, &mut rewriter, problem),
        Form::Psysynf => cases::convert(proof, &mut rewriter, problem),
    }
}
