//! Each use of a witness rule, rebuilt from its step just as the kernel built it.

use super::html::{code, facts, grid, listing};
use super::value_of;
use crate::Formulas;
use pfns_kernel::{Affine, Candidate, Cause, Certificate, Gates, Int, Interval, Linear, Lit, Local, Network, Node};
use pfns_kernel::{Role, Step, Term, TermId, Terms, Value};
use pfns_terms::IntExt;
use pfns_terms::budget::{Budget, pay_for_number, pay_for_text};
use pfns_terms::limits::Exceeded;
use std::collections::BTreeSet;

const ACCEPTED: &str = "the kernel has accepted this step";

enum Witness<'a> {
    /// With the term of each right side b.
    Affine(&'a Affine, Candidate, Vec<TermId>),
    /// With the number of its min and max gates.
    Interval(&'a Interval, Network, usize),
    /// With the formula before and after, the atoms replaced, and the outputs that are gone.
    Local([Lit; 2], Vec<Lit>, Vec<TermId>),
}

/// Every witness step, and then the shared terms that their formulas name.
pub(super) fn witnesses(certificate: &Certificate, budget: &Budget) -> Result<String, Exceeded> {
    let (mut found, mut sides) = (Vec::new(), Vec::new());
    for (index, step) in certificate.steps.iter().enumerate() {
        found.extend(Witness::new(certificate, step, &mut sides, budget)?.map(|witness| (index, witness)));
    }
    if found.is_empty() {
        return Ok("<p>The proof uses no affine map, interval network or local quantification. It is made of the \
            elementary steps counted above.</p>\n"
            .into());
    }
    let terms = [&certificate.terms[..], &sides].concat();
    let roots: Vec<Value> = found.iter().flat_map(|(_, witness)| witness.roots(&terms)).collect();
    pay_for_text(&terms, &certificate.statement, roots.iter().map(|root| root.term().0), budget)?;
    let formulas = Formulas::new(&terms, &certificate.statement, roots);

    let (mut html, mut counts) = (String::new(), [0; 3]);
    for (index, witness) in &found {
        let shown: Vec<String> = witness.roots(&terms).into_iter().map(|root| code(&formulas.show(root))).collect();
        let (kind, title, body) = match witness {
            Witness::Affine(rule, ..) => (0, "Affine map", affine(rule, &shown, budget)?),
            Witness::Interval(rule, _, comparators) => {
                (1, "Interval network", interval(rule, *comparators, &shown, budget)?)
            }
            Witness::Local(_, atoms, _) => (2, "PSyNF level", local(atoms.len(), &shown)),
        };
        counts[kind] += 1;
        html += &format!("<h3>{title} {} <span class=\"note\">(step {index})</span></h3>\n{body}", counts[kind]);
    }
    let meanings = [
        "An <em>affine map</em> (D, d) solves a system Ay ≤ b: wherever y = Db + d is integral and meets the system.",
        "An <em>interval network</em> of min and max gates finds the solutions of a formula in one unknown, and picks \
         one.",
        "A <em>PSyNF level</em> replaces some atoms by true. That weakens the formula, and drops their outputs.",
    ];
    let used = meanings.iter().zip(counts).filter(|entry| entry.1 > 0);
    let mut html = used.map(|(meaning, _)| format!("<p>{meaning}</p>\n")).collect::<String>() + &html;
    if !formulas.lets().is_empty() {
        html += &format!("<h3>Terms named in this section</h3>\n{}", listing(&formulas.definitions()));
    }
    Ok(html)
}

impl<'a> Witness<'a> {
    /// The right sides of an affine step's system are not terms of the certificate, so they go to `sides`.
    fn new(
        certificate: &'a Certificate,
        step: &'a Step,
        sides: &mut Vec<Term>,
        budget: &Budget,
    ) -> Result<Option<Witness<'a>>, Exceeded> {
        let terms = &certificate.terms[..];
        let replay = |gates: &'a [TermId]| Replay { terms, gates: gates.iter() };
        Ok(Some(match step {
            Step::Affine(rule, gates) => {
                let mut replay = replay(gates);
                let mut right = Vec::new();
                for &row in &rule.rows {
                    let side = right_side(rule, row, &replay).expect(ACCEPTED);
                    budget.keep(24 * side.words())?;
                    right.push(TermId((terms.len() + sides.len()) as u32));
                    sides.push(Term::Linear(side));
                }
                Witness::Affine(rule, rule.build(&mut replay).expect(ACCEPTED), right)
            }
            Step::Interval(rule, gates) => {
                let comparators = gates.iter().filter(|id| matches!(terms[id.index()], Term::Min(..) | Term::Max(..)));
                let comparators = comparators.collect::<BTreeSet<_>>().len();
                Witness::Interval(rule, rule.build(&mut replay(gates)).expect(ACCEPTED), comparators)
            }
            Step::Local(rule, gates) => {
                let [denied, after] = Local::build(rule, &mut replay(gates)).expect(ACCEPTED);
                let atoms = rule.nodes.iter().filter(|lit| !matches!(terms[lit.term().index()], Term::And(_)));
                let gone = &outputs_in(certificate, denied, budget)? - &outputs_in(certificate, after, budget)?;
                Witness::Local([!denied, after], atoms.copied().collect(), gone.into_iter().collect())
            }
            _ => return Ok(None),
        }))
    }

    /// The terms to show, in the order in which [`affine`], [`interval`] and [`local`] take them.
    fn roots(&self, terms: &[Term]) -> Vec<Value> {
        match self {
            Witness::Affine(rule, candidate, right) => {
                let rows = rule.rows.iter().zip(right).flat_map(|(&row, &b)| [Value::Bool(row), Value::Int(b)]);
                let unknowns = rule.unknowns.iter().zip(&candidate.values).flat_map(|(y, &v)| [y.0, v].map(Value::Int));
                rows.chain(unknowns).chain([Value::Bool(candidate.guard)]).collect()
            }
            Witness::Interval(rule, network, _) => {
                let (Node::Bound(formula) | Node::Guard(formula) | Node::Connective(formula)) =
                    *rule.nodes.last().expect(ACCEPTED);
                let integers = [rule.unknown, rule.residue, network.value].map(Value::Int);
                integers.into_iter().chain([formula, network.nonempty].map(Value::Bool)).collect()
            }
            Witness::Local(formulas, atoms, gone) => {
                let lits = formulas.iter().chain(atoms).map(|&lit| Value::Bool(lit));
                lits.chain(gone.iter().map(|&id| value_of(terms, id))).collect()
            }
        }
    }
}

/// The b of one inequality Ay ≤ b.
fn right_side(rule: &Affine, row: Lit, terms: &impl Terms) -> Result<Linear, Cause> {
    let inequality = terms.inequality(row)?;
    let unknowns = rule.unknowns.iter().map(|y| Ok((inequality.coefficient(y.0), terms.linear(y.0)?)));
    let unknowns: Vec<(Int, Linear)> = unknowns.collect::<Result<_, Cause>>()?;
    let left = terms.sum(&unknowns.iter().map(|(a, y)| (a, y)).collect::<Vec<_>>(), 0)?;
    terms.difference(&left, &inequality, 0)
}

/// The outputs that a formula mentions.
fn outputs_in(certificate: &Certificate, formula: Lit, budget: &Budget) -> Result<BTreeSet<TermId>, Exceeded> {
    let (mut pending, mut seen) = (vec![formula.term()], BTreeSet::new());
    while let Some(id) = pending.pop() {
        budget.spend(8)?;
        if seen.insert(id) {
            pending.extend(certificate.terms[id.index()].operands().map(|operand| operand.term().0));
        }
    }
    seen.retain(|id| certificate.statement.variables.get(id.index()).is_some_and(|v| v.role != Role::Input));
    Ok(seen)
}

fn affine(rule: &Affine, shown: &[String], budget: &Budget) -> Result<String, Exceeded> {
    let (rows, rest) = shown.split_at(2 * rule.rows.len());
    let (unknowns, guard) = rest.split_at(2 * rule.unknowns.len());
    let fraction = |numerator: &Int| {
        [numerator, &rule.denominator].into_iter().try_for_each(|number| pay_for_number(number, budget))?;
        let common = numerator.gcd(&rule.denominator);
        let [above, below] = [numerator, &rule.denominator].map(|number| number.div_floor(&common));
        Ok(if below.is_one() { above.to_string() } else { format!("{above}/{below}") })
    };
    // D is transposed: a system often has more inequalities than a page has room for columns.
    let mut head = vec!["Inequality of Ay ≤ b".to_owned(), "b".into()];
    head.extend(unknowns.iter().step_by(2).map(|unknown| format!("D for {unknown}")));
    let mut table = Vec::new();
    for (index, row) in rows.chunks(2).enumerate() {
        let entries = rule.unknowns.iter().map(|y| fraction(&y.1[index]));
        table.push(row.iter().cloned().map(Ok).chain(entries).collect::<Result<_, Exceeded>>()?);
    }
    let offsets = rule.unknowns.iter().map(|y| fraction(&y.2));
    table.push([Ok("Offset d".into()), Ok(String::new())].into_iter().chain(offsets).collect::<Result<_, _>>()?);
    let values: Vec<String> = unknowns.chunks(2).map(|pair| pair.join(" = ")).collect();
    Ok(grid(&head, &table) + &facts(&[("Gives", values.join("<br>")), ("Where", guard.concat())]))
}

fn interval(rule: &Interval, comparators: usize, shown: &[String], budget: &Budget) -> Result<String, Exceeded> {
    let [unknown, residue, value, formula, nonempty] = shown else { unreachable!("a network has five roots") };
    pay_for_number(&rule.modulus, budget)?;
    let grid = if rule.modulus.is_one() {
        "all the integers".into()
    } else {
        format!("those congruent to {residue} modulo {}", rule.modulus)
    };
    let bounds = rule.nodes.iter().filter(|node| matches!(node, Node::Bound(_))).count();
    Ok(facts(&[
        ("Unknown", format!("{unknown}, among {grid}")),
        ("Formula", formula.clone()),
        ("Size", format!("bounds: {bounds}, min and max gates: {comparators}")),
        ("Solvable where", nonempty.clone()),
        ("Picks", value.clone()),
    ]))
}

fn local(atoms: usize, shown: &[String]) -> String {
    let (atoms, gone) = shown[2..].split_at(atoms);
    let listed = |items: &[String]| if items.is_empty() { "none".into() } else { items.join(", ") };
    facts(&[
        ("Outputs dropped", listed(gone)),
        ("Atoms made true", listed(atoms)),
        ("Before", shown[0].clone()),
        ("After", shown[1].clone()),
    ])
}

/// Hands a rule the gates that its step lists.
struct Replay<'a> {
    terms: &'a [Term],
    gates: std::slice::Iter<'a, TermId>,
}

impl Terms for Replay<'_> {
    fn term(&self, id: TermId) -> Result<&Term, Cause> {
        Ok(&self.terms[id.index()])
    }

    /// The kernel has done the same work within its limit.
    fn spend(&self, _: u64) -> Result<(), Cause> {
        Ok(())
    }
}

impl Gates for Replay<'_> {
    fn gate(&mut self, _: Term) -> Result<TermId, Cause> {
        self.gates.next().copied().ok_or(Cause::GateCount)
    }
}
