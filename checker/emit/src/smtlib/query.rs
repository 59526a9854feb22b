//! Prints a query as a script, gate by gate, so that it reads back to the same terms.
//!
//! A gate that is shared, or lies deep, is a `define-fun` of the bound variables that are free in it.

use super::shapes::absolute;
use super::symbols::{Symbols, spell};
use crate::EmitError;
use pfns_kernel::{Int, Kind, Linear, Lit, Question, Role, Term, TermId};
use pfns_terms::blocks::Blocks;
use pfns_terms::{IntExt, names, statement_roots};

/// The most gates that nest in one term.
const DEPTH: u8 = 8;
/// A shared gate is repeated if its text has at most this many bytes.
const REPEATED_BYTES: usize = 40;

/// The script of a verified `check-sat` or `get-qe`.
pub(crate) fn query(question: &Question) -> Result<String, EmitError> {
    let Question { terms, statement, kind, .. } = question;
    let (blocks, eliminates) = (Blocks(&question.blocks), *kind == Kind::Eliminate);
    let declared = |id: TermId| statement.variables.get(id.index()).filter(|v| !eliminates || v.role == Role::Input);
    let symbols = Symbols::new(statement.variables.iter().map(|variable| variable.name.as_str()));
    let mut script = Script { terms, blocks, texts: Vec::new(), text: "(set-logic LIA)\n".into() };
    for id in (0..blocks.variables(terms) as u32).map(TermId) {
        let Some(name) = declared(id).map(|variable| variable.name.as_str()) else {
            script.texts.push(symbols.fresh('k', id.index()));
            continue;
        };
        let symbol = spell(name).filter(|_| !USED.split(' ').any(|word| word == name));
        let symbol = symbol.ok_or_else(|| EmitError::Name(names::show(name).into()))?;
        script.text += &format!("(declare-const {symbol} {:?})\n", terms[id.index()].sort());
        script.texts.push(symbol);
    }
    let asserted = script.parts(if eliminates { statement.assumptions } else { statement.requirements });
    script.gates(statement_roots(statement), &symbols, &blocks.free(terms, |id| declared(id).is_none()));
    for part in asserted {
        script.text += &format!("(assert {})\n", script.lit(part));
    }
    if eliminates {
        let outputs = (0..statement.variables.len() as u32).map(TermId).filter(|&id| declared(id).is_none());
        let formula = script.exists(&outputs.collect::<Vec<_>>(), statement.requirements);
        return Ok(format!("{}(get-qe {formula})\n", script.text));
    }
    for goal in &statement.objectives {
        let keyword = if goal.maximize { "maximize" } else { "minimize" };
        script.text += &format!("({keyword} {})\n", script.texts[goal.term.index()]);
    }
    Ok(script.text + "(check-sat)\n")
}

/// The built-in words in the text, which no constant may hide.
const USED: &str = "true false not and ite abs div + - * <=";

struct Script<'a> {
    terms: &'a [Term],
    blocks: Blocks<'a>,
    /// How each term so far is written where it is used.
    texts: Vec<String>,
    text: String,
}

impl Script<'_> {
    /// The formulas to assert one by one.
    fn parts(&self, formula: Lit) -> Vec<Lit> {
        match &self.terms[formula.term().index()] {
            Term::And(lits) if !formula.is_negated() => lits.clone(),
            _ => vec![formula],
        }
    }

    /// Gives each gate below the roots its text, and defines those that get a name.
    fn gates(&mut self, roots: impl Iterator<Item = TermId>, symbols: &Symbols, free: &[Vec<TermId>]) {
        let (terms, mut uses) = (self.terms, vec![0u32; self.terms.len()]);
        roots.for_each(|root| uses[root.index()] += 1);
        for id in (0..terms.len() as u32).rev().map(TermId) {
            // A maximum or a minimum writes its operands twice.
            let is_extreme = matches!(terms[id.index()], Term::Max(..) | Term::Min(..));
            if uses[id.index()] > 0 {
                self.blocks.below(terms, id).for_each(|operand| uses[operand.index()] += 1 + u32::from(is_extreme));
            }
        }
        let mut depths = vec![0; terms.len()];
        for index in self.texts.len()..terms.len() {
            let id = TermId(index as u32);
            let mut text = if uses[index] > 0 { self.gate(id) } else { String::new() };
            depths[index] = 1 + self.blocks.below(terms, id).map(|operand| depths[operand.index()]).max().unwrap_or(0);
            if (uses[index] > 1 || depths[index] >= DEPTH) && text.len() > REPEATED_BYTES {
                let (name, parameters, sort) =
                    (symbols.fresh('t', index), self.binders(&free[index]), terms[index].sort());
                self.text += &format!("(define-fun {name} ({parameters}) {sort:?} {text})\n");
                let arguments: String = free[index].iter().map(|id| format!(" {}", self.texts[id.index()])).collect();
                (text, depths[index]) = (if arguments.is_empty() { name } else { format!("({name}{arguments})") }, 0);
            }
            depths[index] = depths[index].min(DEPTH);
            self.texts.push(text);
        }
    }

    fn gate(&self, id: TermId) -> String {
        let (gate, text) = (&self.terms[id.index()], |id: &TermId| &self.texts[id.index()]);
        match gate {
            Term::Variable(_) => self.blocks.at(id).map(|own| self.exists(&own.bound, own.body)).unwrap_or_default(),
            Term::Linear(sum) => self.sum(sum),
            Term::Max(a, b) => match absolute(self.terms, gate) {
                Some(operand) => format!("(abs {})", text(&operand)),
                None => format!("(ite (<= {0} {1}) {1} {0})", text(a), text(b)),
            },
            Term::Min(a, b) => format!("(ite (<= {0} {1}) {0} {1})", text(a), text(b)),
            Term::Div(a, divisor) => format!("(div {} {divisor})", text(a)),
            Term::Ite(condition, a, b) => format!("(ite {} {} {})", self.lit(*condition), text(a), text(b)),
            Term::Le(Linear { terms, constant }) => {
                format!(
                    "(<= {} {})",
                    self.sum(&Linear { terms: terms.clone(), constant: Int::ZERO }),
                    numeral(&-constant)
                )
            }
            Term::And(lits) => application("and", "true", lits.iter().map(|&lit| self.lit(lit)).collect()),
        }
    }

    fn lit(&self, lit: Lit) -> String {
        let text = &self.texts[lit.term().index()];
        if lit.is_negated() { format!("(not {text})") } else { text.clone() }
    }

    fn exists(&self, bound: &[TermId], body: Lit) -> String {
        if bound.is_empty() { self.lit(body) } else { format!("(exists ({}) {})", self.binders(bound), self.lit(body)) }
    }

    fn binders(&self, variables: &[TermId]) -> String {
        let binder = |id: &TermId| format!("({} {:?})", self.texts[id.index()], self.terms[id.index()].sort());
        variables.iter().map(binder).collect::<Vec<_>>().join(" ")
    }

    fn sum(&self, sum: &Linear) -> String {
        let product = |(id, factor): &(TermId, Int)| match &self.texts[id.index()] {
            text if factor.is_one() => text.clone(),
            text if *factor == Int::MINUS_ONE => format!("(- {text})"),
            text => format!("(* {} {text})", numeral(factor)),
        };
        let constant = (!sum.constant.is_zero()).then(|| numeral(&sum.constant));
        application("+", "0", sum.terms.iter().map(product).chain(constant).collect())
    }
}

/// An associative operator, which has this `unit`.
fn application(operator: &str, unit: &str, operands: Vec<String>) -> String {
    match operands.len() {
        0 => unit.into(),
        1 => operands.concat(),
        _ => format!("({operator} {})", operands.join(" ")),
    }
}

fn numeral(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", -value) } else { value.to_string() }
}
