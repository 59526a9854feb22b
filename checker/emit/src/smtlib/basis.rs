//! Lowers a circuit to the gates of the paper: linear functions, max, E and div.
//!
//! E(x, y) is y if x = 0, and else 0. Inside the circuit a Boolean is 1 or 0, so that
//!
//! | Gate | Becomes |
//! | --- | --- |
//! | min(a, b) | a + b − max(a, b) |
//! | t ≤ 0 | E(max(t, 0), 1) |
//! | p ∧ q | E((1 − p) + (1 − q), 1) |
//! | if p then a else b | E(1 − p, a) + E(p, b) |
//! | t div (m·n) | (t div m) div n, in the prime basis |

use super::expression::{Expressions, NODE_BYTES, Node, NodeId, Op};
use super::primes;
use super::sums::Sums;
use crate::EmitError;
use pfns_kernel::{Int, Lit, Sort, Term, Value};
use pfns_terms::budget::Budget;
use pfns_terms::cone;
use rustc_hash::FxHashMap;

/// A node for each root. With `prime`, every divisor is a prime.
pub fn lower(
    graph: &mut Expressions,
    terms: &[Term],
    roots: &[Value],
    prime: bool,
    budget: &Budget,
) -> Result<Vec<NodeId>, EmitError> {
    let (zero, one) = (graph.integer(&Int::ZERO), graph.integer(&Int::ONE));
    let mut sums = Sums::new(graph, terms.len(), budget);
    let mut factors: FxHashMap<&Int, Vec<Int>> = FxHashMap::default();
    let indicator = |sums: &mut Sums, lit: Lit| {
        let value = sums.values[lit.term().index()];
        if lit.is_negated() { sums.graph.apply(Op::Subtract, [one, value]) } else { value }
    };
    let used = cone(terms, roots.iter().map(|root| root.term().0));
    for (index, term) in terms.iter().enumerate().filter(|&(index, _)| used[index]) {
        let before = sums.graph.len();
        sums.values[index] = match term {
            Term::Variable(Sort::Int) => sums.graph.add(Node::Variable(index, Sort::Int)),
            Term::Variable(Sort::Bool) => {
                let variable = sums.graph.add(Node::Variable(index, Sort::Bool));
                sums.graph.ite(variable, one, zero)
            }
            Term::Linear(sum) => sums.value(sum)?,
            Term::Max(a, b) => sums.graph.apply(Op::Max, [a, b].map(|id| sums.values[id.index()])),
            Term::Min(a, b) => {
                let operands = [a, b].map(|id| sums.values[id.index()]);
                let sides = [sums.graph.apply(Op::Add, operands), sums.graph.apply(Op::Max, operands)];
                sums.graph.apply(Op::Subtract, sides)
            }
            Term::Div(dividend, divisor) => {
                if !factors.contains_key(divisor) {
                    let found = if prime { primes::factor(divisor, budget)? } else { vec![divisor.clone()] };
                    factors.insert(divisor, found);
                }
                budget.spend(8 * factors[divisor].len() as u64)?;
                factors[divisor].iter().fold(sums.values[dividend.index()], |quotient, factor| {
                    let factor = sums.graph.integer(factor);
                    sums.graph.apply(Op::Div, [quotient, factor])
                })
            }
            Term::Ite(condition, a, b) => {
                let branches = [(!*condition, a), (*condition, b)].map(|(not_taken, branch)| {
                    let not_taken = indicator(&mut sums, not_taken);
                    sums.graph.apply(Op::E, [not_taken, sums.values[branch.index()]])
                });
                sums.graph.apply(Op::Add, branches)
            }
            Term::Le(sum) => {
                let sum = sums.value(sum)?;
                let excess = sums.graph.apply(Op::Max, [sum, zero]);
                sums.graph.apply(Op::E, [excess, one])
            }
            Term::And(lits) => {
                let failures = lits.iter().map(|&lit| indicator(&mut sums, !lit)).collect();
                let failures = sums.graph.join(Op::Add, failures);
                sums.graph.apply(Op::E, [failures, one])
            }
        };
        budget.keep((sums.graph.len() - before) as u64 * NODE_BYTES)?;
    }
    let node = |&root: &Value| match root {
        Value::Int(id) => sums.values[id.index()],
        Value::Bool(lit) => {
            sums.graph.apply(Op::Equal, [sums.values[lit.term().index()], if lit.is_negated() { zero } else { one }])
        }
    };
    Ok(roots.iter().map(node).collect())
}
