//! A normal form for gates, in which the usual ways to write one gate fall together. Equal forms are equal functions.
//!
//! Each gate is rewritten once, after its operands, by these identities alone. There is no search.
//!
//! | Identity | Use |
//! | --- | --- |
//! | Those of the [`Builder`] | Constants fold, sums are multiplied out, comparisons are in lowest terms |
//! | (p ∧ q) ∧ r = p ∧ q ∧ r, and p ∧ q ∧ ¬(p ∧ q) = false | Conjunctions are flat |
//! | ¬(if c then p else q) = if c then ¬p else ¬q, and (p ⇔ q) = (q ⇔ p) | The first such form met stands for all |
//! | (if a ≤ b then b else a) = max(a, b), also with <, and likewise min | `abs` is a maximum too |

use pfns_kernel::{Linear, Lit, Sort, Term, TermId, Value};
use pfns_terms::budget::Budget;
use pfns_terms::import::multiplied_out;
use pfns_terms::limits::{Exceeded, Limits};
use pfns_terms::{Builder, Choice, cone};
use std::collections::HashMap;

type Result<T> = std::result::Result<T, Exceeded>;

/// About what a gate without its operands takes in memory.
const GATE_BYTES: u64 = 32;

pub(super) struct NormalForms {
    builder: Builder,
    /// For each conjunction that has been met, the equivalent literal that stands for it.
    representatives: HashMap<TermId, Lit>,
    budget: Budget,
}

impl NormalForms {
    /// Starts with the `inputs`, which are variables.
    pub fn new(inputs: &[Term], limits: &Limits) -> NormalForms {
        let builder = Builder::from_terms(inputs);
        let truth = builder.constant(true);
        NormalForms { builder, representatives: HashMap::from([(truth.term(), truth)]), budget: Budget::new(limits) }
    }

    /// The form of each root. The first of `terms` are the inputs, and the roots read no other variable.
    pub fn of(&mut self, terms: &[Term], roots: &[Value]) -> Result<Vec<Lit>> {
        let used = cone(terms, roots.iter().map(|root| root.term().0));
        // An integer's form is kept as a literal too, never negated.
        let mut forms: Vec<Lit> = (0..terms.len() as u32).map(|id| TermId(id).lit()).collect();
        for (index, term) in terms.iter().enumerate().filter(|&(index, _)| used[index]) {
            self.budget.keep(GATE_BYTES)?;
            forms[index] = self.gate(term, terms, &forms)?.unwrap_or(forms[index]);
        }
        let form = |root: &Value| match *root {
            Value::Int(id) => forms[id.index()],
            Value::Bool(lit) => image(&forms, lit),
        };
        Ok(roots.iter().map(form).collect())
    }

    /// The form of p ⇒ q, given theirs.
    pub fn implies(&mut self, p: Lit, q: Lit) -> Result<Lit> {
        self.conjunction(&[p, !q]).map(|lit| !lit)
    }

    /// The form of a gate, given those of the terms before it. A variable has none.
    fn gate(&mut self, term: &Term, terms: &[Term], forms: &[Lit]) -> Result<Option<Lit>> {
        let integer = |id: &TermId| self.sum(&Linear::term(*id), forms);
        let value = match term {
            Term::Variable(_) => return Ok(None),
            Term::And(lits) => {
                let form = match Choice::of(terms, lits) {
                    Some(choice) => self.choice(choice.map(|lit| image(forms, lit)))?,
                    None => self.conjunction(&lits.iter().map(|&lit| image(forms, lit)).collect::<Vec<_>>())?,
                };
                return Ok(Some(form));
            }
            Term::Le(sum) => return Ok(Some(self.builder.nonpositive(self.sum(sum, forms)?))),
            Term::Linear(sum) => self.sum(sum, forms)?,
            Term::Div(dividend, divisor) => {
                let dividend = integer(dividend)?;
                self.budget.spend(dividend.words().saturating_mul(divisor.words()).saturating_mul(divisor.words()))?;
                self.builder.div(&dividend, divisor)
            }
            Term::Max(a, b) => self.extreme(integer(a)?, integer(b)?, true),
            Term::Min(a, b) => self.extreme(integer(a)?, integer(b)?, false),
            Term::Ite(condition, a, b) => self.ite(image(forms, *condition), integer(a)?, integer(b)?),
        };
        debug_assert_eq!(term.sort(), Sort::Int);
        Ok(Some(self.builder.int(value).lit()))
    }

    /// A sum over the forms of its terms.
    fn sum(&self, sum: &Linear, forms: &[Lit]) -> Result<Linear> {
        multiplied_out(sum, |id| self.builder.form(forms[id.index()].term()), &self.budget)
    }

    fn ite(&mut self, condition: Lit, a: Linear, b: Linear) -> Linear {
        if [self.builder.le(&a, &b), self.builder.lt(&a, &b)].contains(&condition) {
            self.extreme(a, b, false)
        } else if [self.builder.le(&b, &a), self.builder.lt(&b, &a)].contains(&condition) {
            self.extreme(a, b, true)
        } else {
            self.builder.ite(condition, a, b)
        }
    }

    fn extreme(&mut self, a: Linear, b: Linear, is_max: bool) -> Linear {
        let (truth, rises, falls) = (self.builder.constant(true), self.builder.le(&a, &b), self.builder.le(&b, &a));
        match (rises == truth, falls == truth, is_max) {
            (true, _, true) | (_, true, false) => b,
            (true, _, false) | (_, true, true) => a,
            (false, false, true) => self.builder.max(a, b),
            (false, false, false) => self.builder.min(a, b),
        }
    }

    fn conjunction(&mut self, lits: &[Lit]) -> Result<Lit> {
        let flat = self.flatten(lits)?;
        Ok(self.represent(flat, flat))
    }

    /// The conjunction of `lits`, with each conjunction among them opened.
    fn flatten(&mut self, lits: &[Lit]) -> Result<Lit> {
        let mut flat = Vec::new();
        for lit in lits {
            let conjuncts = match &self.builder[lit.term()] {
                Term::And(conjuncts) if !lit.is_negated() => conjuncts,
                _ => std::slice::from_ref(lit),
            };
            self.budget.keep(size_of_val(conjuncts) as u64)?;
            flat.extend_from_slice(conjuncts);
        }
        flat.sort_unstable();
        for lit in flat.iter().filter(|lit| lit.is_negated()) {
            let Term::And(denied) = &self.builder[lit.term()] else { continue };
            let present = denied.iter().take_while(|conjunct| flat.binary_search(conjunct).is_ok()).count();
            self.budget.spend(present as u64)?;
            if present == denied.len() {
                return Ok(self.builder.constant(false));
            }
        }
        Ok(self.builder.and(flat))
    }

    /// The literal that stands for `lit`. If none does yet, the equivalent `proposal` does from now on.
    fn represent(&mut self, lit: Lit, proposal: Lit) -> Lit {
        if !matches!(self.builder[lit.term()], Term::And(_)) {
            return lit;
        }
        self.representatives.entry(lit.term()).or_insert(proposal.xor(lit.is_negated())).xor(lit.is_negated())
    }

    fn choice(&mut self, Choice { condition, then, otherwise }: Choice) -> Result<Lit> {
        if then == otherwise {
            return Ok(then);
        }
        let mut choices = vec![Choice { condition, then, otherwise }];
        if then == !otherwise {
            choices.push(Choice { condition: then, then: condition, otherwise: !condition });
        }
        let mut spellings = Vec::new();
        for Choice { condition, then, otherwise } in choices {
            for negated in [false, true] {
                let first = self.implies(condition, then.xor(negated))?;
                let second = self.implies(!condition, otherwise.xor(negated))?;
                spellings.push(self.flatten(&[first, second])?.xor(negated));
            }
        }
        let is_known = |lit: &&Lit| {
            self.representatives.contains_key(&lit.term()) || !matches!(self.builder[lit.term()], Term::And(_))
        };
        let chosen = *spellings.iter().find(is_known).unwrap_or(&spellings[0]);
        let representative = self.represent(chosen, chosen);
        for spelling in spellings {
            self.represent(spelling, representative);
        }
        Ok(representative)
    }
}

fn image(forms: &[Lit], lit: Lit) -> Lit {
    forms[lit.term().index()].xor(lit.is_negated())
}
