//! `interval`: a network that solves a formula ψ for one unknown y on the grid y = m·z + r.
//!
//! Each bound of ψ says z < t or z ≥ t for a threshold t. The window [low, high) reaches one past the least and the
//! greatest threshold, so moving z into it changes no bound. Each node gets intervals [a₀, b₀), [a₁, b₁), … with
//! low ≤ a₀ ≤ b₀ ≤ a₁ ≤ … ≤ high that hold exactly the z of the window at which the node is true.
//!
//! To combine two nodes, merge their left ends and their right ends separately. Then #{aᵢ ≤ z} − #{bᵢ ≤ z} counts
//! the nodes that hold at z. It is at least 1 on the [aᵢ, min(bᵢ, aᵢ₊₁)), and 2 on the [aᵢ₊₁, max(aᵢ₊₁, bᵢ)).

use crate::context::require;
use crate::{Cause, Gates, Int, Linear, Lit, Term, TermId};
use serde::{Deserialize, Serialize};

/// A formula in one unknown, and the grid on which to solve it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interval {
    /// y.
    pub unknown: TermId,
    /// m, which is positive.
    pub modulus: Int,
    /// r.
    pub residue: TermId,
    /// Any term z₀; the claim speaks of the case y = m·z₀ + r.
    pub point: TermId,
    /// ψ as a tree, in postfix order.
    pub nodes: Vec<Node>,
}

/// A node of ψ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Node {
    /// An inequality that mentions y.
    Bound(Lit),
    /// A literal that the network reads as it is.
    Guard(Lit),
    /// A conjunction, or negated a disjunction, of the nodes before it.
    Connective(Lit),
}

/// The gates of an [`Interval`] step.
#[derive(Clone, Copy, Debug)]
pub struct Network {
    /// Some interval is not empty.
    pub nonempty: Lit,
    /// The first point of the first such interval.
    pub pick: TermId,
    /// m·pick + r.
    pub value: TermId,
    /// ¬(y = m·z₀ + r ∧ ψ ∧ ¬nonempty) ∧ ¬(nonempty ∧ y = value ∧ ¬ψ), the step's one literal.
    pub claim: Lit,
}

/// The left ends and the right ends of at least one interval.
type Set = (Vec<TermId>, Vec<TermId>);

impl Interval {
    /// Builds the network.
    pub fn build(&self, gates: &mut impl Gates) -> Result<Network, Cause> {
        require(self.modulus > Int::ZERO, Cause::Divisor)?;
        let (y, r) = (gates.linear(self.unknown)?, gates.linear(self.residue)?);
        let mut thresholds = Vec::new();
        for node in &self.nodes {
            if let Node::Bound(lit) = *node {
                thresholds.push(self.threshold(gates, lit, &y, &r)?);
            }
        }
        let mut window = Window::around(gates, thresholds.iter().map(|threshold| threshold.0), self.residue)?;
        let (formula, (lefts, rights)) = window.solve(&self.nodes, thresholds)?;

        let (mut empty, mut pick) = (Vec::new(), None);
        for (&a, &b) in lefts.iter().zip(&rights).rev() {
            let is_empty = gates.at_most(&gates.linear(b)?, &gates.linear(a)?)?;
            pick = Some(pick.map_or(Ok(a), |later| gates.gate(Term::Ite(is_empty, later, a)))?);
            empty.push(is_empty);
        }
        let (nonempty, pick) = (!gates.all(empty)?, pick.ok_or(Cause::Malformed("there is no interval"))?);

        let at_point = gates.sum(&[(&self.modulus, &gates.linear(self.point)?), (&Int::ONE, &r)], 0)?;
        let at_pick = gates.sum(&[(&self.modulus, &gates.linear(pick)?), (&Int::ONE, &r)], 0)?;
        let (on_grid, picked) = (gates.equal(&y, &at_point)?, gates.equal(&y, &at_pick)?);
        let halves =
            vec![!gates.all(vec![on_grid, formula, !nonempty])?, !gates.all(vec![nonempty, picked, !formula])?];
        Ok(Network { nonempty, pick, claim: gates.all(halves)?, value: gates.wire(at_pick)? })
    }

    /// The t for which a bound says z < t (flag set) or z ≥ t.
    ///
    /// For c > 0 and y = m·z + r, c·y + s ≤ 0 says z < ⌊(c·m − c·r − s) / (c·m)⌋. For c < 0, its negation is of that kind.
    fn threshold(&self, gates: &mut impl Gates, lit: Lit, y: &Linear, r: &Linear) -> Result<(TermId, bool), Cause> {
        let upper = gates.inequality(lit)?.coefficient(self.unknown) > Int::ZERO;
        let inequality = gates.inequality(lit.xor(!upper))?;
        let c = inequality.coefficient(self.unknown);
        require(c > Int::ZERO, Cause::Mismatch(lit))?;
        let m = Linear::constant(self.modulus.clone());
        let dividend = gates.sum(&[(&c, &m), (&-&c, r), (&c, y), (&Int::MINUS_ONE, &inequality)], 0)?;
        Ok((gates.quotient(dividend, &(&c * &self.modulus))?, upper))
    }
}

/// Builds gates over ends that all lie from `low` to `high`.
struct Window<'a, G> {
    gates: &'a mut G,
    low: TermId,
    high: TermId,
}

impl<'a, G: Gates> Window<'a, G> {
    /// The window around the thresholds, or around `origin` if there are none.
    fn around(gates: &'a mut G, mut thresholds: impl Iterator<Item = TermId>, origin: TermId) -> Result<Self, Cause> {
        let first = thresholds.next().unwrap_or(origin);
        let (mut least, mut greatest) = (first, first);
        for threshold in thresholds {
            (least, greatest) = (gates.gate(Term::Min(least, threshold))?, gates.gate(Term::Max(greatest, threshold))?);
        }
        let low = gates.wire(gates.sum(&[(&Int::ONE, &gates.linear(least)?)], -1)?)?;
        let high = gates.wire(gates.sum(&[(&Int::ONE, &gates.linear(greatest)?)], 1)?)?;
        Ok(Window { gates, low, high })
    }

    /// Runs the nodes on a stack. Gives the formula and its set.
    fn solve(&mut self, nodes: &[Node], thresholds: Vec<(TermId, bool)>) -> Result<(Lit, Set), Cause> {
        let unbalanced = Cause::Malformed("the nodes are not one formula in postfix order");
        let (low, high, mut thresholds) = (self.low, self.high, thresholds.into_iter());
        let mut stack: Vec<(Lit, Set)> = Vec::new();
        for &node in nodes {
            let entry = match node {
                Node::Bound(lit) => match thresholds.next().ok_or(unbalanced.clone())? {
                    (threshold, true) => (lit, (vec![low], vec![threshold])),
                    (threshold, false) => (lit, (vec![threshold], vec![high])),
                },
                Node::Guard(lit) => (lit, (vec![low], vec![self.gates.gate(Term::Ite(lit, high, low))?])),
                Node::Connective(lit) => {
                    let Term::And(lits) = self.gates.term(lit.term())? else { return Err(Cause::Mismatch(lit)) };
                    let operands = stack.split_off(stack.len().checked_sub(lits.len()).ok_or(unbalanced.clone())?);
                    let same = operands.iter().zip(lits).all(|(operand, l)| operand.0 == l.xor(lit.is_negated()));
                    require(same && !lits.is_empty(), Cause::Mismatch(lit))?;
                    (lit, self.combine(&operands, lit.is_negated())?)
                }
            };
            stack.push(entry);
        }
        stack.pop().filter(|_| stack.is_empty()).ok_or(unbalanced)
    }

    /// The union or the intersection of at least one set, by halves.
    fn combine(&mut self, operands: &[(Lit, Set)], union: bool) -> Result<Set, Cause> {
        if let [(_, only)] = operands {
            self.gates.spend(only.0.len() as u64)?;
            return Ok(only.clone());
        }
        let (front, back) = operands.split_at(operands.len() / 2);
        let (front, back) = (self.combine(front, union)?, self.combine(back, union)?);
        let (mut a, mut b) = (self.merge(&front.0, &back.0)?, self.merge(&front.1, &back.1)?);
        for i in 0..a.len() - 1 {
            b[i] = self.extreme(b[i], a[i + 1], !union)?;
        }
        if !union {
            a.remove(0);
            b.pop();
        }
        Ok((a, b))
    }

    /// Batcher's odd-even merge of two sorted lists of any lengths.
    fn merge(&mut self, a: &[TermId], b: &[TermId]) -> Result<Vec<TermId>, Cause> {
        self.gates.spend(16 + (a.len() + b.len()) as u64)?;
        match (a, b) {
            ([], rest) | (rest, []) => return Ok(rest.to_vec()),
            (&[a], &[b]) => return Ok(vec![self.extreme(a, b, false)?, self.extreme(a, b, true)?]),
            _ => {}
        }
        let every_other = |list: &[TermId], from| list.iter().skip(from).step_by(2).copied().collect::<Vec<_>>();
        let even = self.merge(&every_other(a, 0), &every_other(b, 0))?;
        let odd = self.merge(&every_other(a, 1), &every_other(b, 1))?;
        let pairs = odd.len().min(even.len() - 1);
        let mut merged = vec![even[0]];
        for (&a, &b) in odd.iter().zip(&even[1..]) {
            merged.extend([self.extreme(a, b, false)?, self.extreme(a, b, true)?]);
        }
        merged.extend(odd[pairs..].iter().chain(&even[1 + pairs..]));
        Ok(merged)
    }

    /// The max or the min of two ends. It takes no gate if they are the same, or one is an end of the window.
    fn extreme(&mut self, a: TermId, b: TermId, max: bool) -> Result<TermId, Cause> {
        if a == b || a == self.low || b == self.high {
            Ok(if max { b } else { a })
        } else if b == self.low || a == self.high {
            Ok(if max { a } else { b })
        } else {
            self.gates.gate(if max { Term::Max(a, b) } else { Term::Min(a, b) })
        }
    }
}
