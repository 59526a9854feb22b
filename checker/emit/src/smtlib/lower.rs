//! Turns a circuit into SMT-LIB expressions with few operations.
//!
//! A pass from the roots down finds the gates in use, and whether each Boolean one is wanted as it is or negated.
//! A pass from the inputs up writes them, so that a `not` remains only where a gate is wanted both ways.

use super::expression::{Expressions, NODE_BYTES, Node, NodeId, Op};
use super::shapes::{self, Shape};
use super::sums::{Relation, Sums};
use pfns_kernel::{Linear, Lit, Term, TermId, Value};
use pfns_terms::budget::Budget;
use pfns_terms::limits::Exceeded;
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The weights of a use that saves a `not` if it has its way, and of one that only reads better.
const SAVES: i64 = 1 << 20;
const READS_BETTER: i64 = 1;

/// A node for each root. With `abs`, that operator may be used.
pub fn lower(
    graph: &mut Expressions,
    terms: &[Term],
    roots: &[Value],
    abs: bool,
    budget: &Budget,
) -> Result<Vec<NodeId>, Exceeded> {
    let mut demand = Demand { terms, abs, votes: vec![None; terms.len()] };
    roots.iter().for_each(|&root| demand.vote(root, SAVES));
    for index in (0..terms.len()).rev() {
        demand.pass_down(index, budget)?;
    }

    // A sum is written as soon as its last term is, the short ones first, so that other gates can reuse it.
    let mut waiting: FxHashMap<usize, Vec<(usize, &Linear)>> = FxHashMap::default();
    for (index, term) in terms.iter().enumerate() {
        if let (Term::Linear(sum), Some(_)) = (term, demand.votes[index]) {
            waiting.entry(sum.terms.last().map_or(index, |last| last.0.index())).or_default().push((index, sum));
        }
    }
    let mut writer = Writer { sums: Sums::new(graph, terms.len(), budget), demand };
    for index in 0..terms.len() {
        let before = writer.sums.graph.len();
        writer.write(index)?;
        let mut ready = waiting.remove(&index).unwrap_or_default();
        ready.sort_by_key(|(_, sum)| (sum.terms.len(), !sum.constant.is_zero()));
        for (index, sum) in ready {
            writer.sums.values[index] = writer.sums.value(sum)?;
        }
        budget.keep((writer.sums.graph.len() - before) as u64 * NODE_BYTES)?;
    }
    let node = |&root: &Value| match root {
        Value::Int(id) => writer.int(id),
        Value::Bool(lit) => writer.lit(lit),
    };
    Ok(roots.iter().map(node).collect())
}

struct Demand<'a> {
    terms: &'a [Term],
    abs: bool,
    /// For each term in use, the votes for writing it as it is, less those for writing its negation.
    votes: Vec<Option<i64>>,
}

impl Demand<'_> {
    fn vote(&mut self, value: Value, weight: i64) {
        let against = matches!(value, Value::Bool(lit) if lit.is_negated());
        *self.votes[value.term().0.index()].get_or_insert(0) += if against { -weight } else { weight };
    }

    fn absolute(&self, gate: &Term) -> Option<TermId> {
        shapes::absolute(self.terms, gate).filter(|_| self.abs)
    }

    fn pass_down(&mut self, index: usize, budget: &Budget) -> Result<(), Exceeded> {
        let (Some(votes), term) = (self.votes[index], &self.terms[index]) else { return Ok(()) };
        // Finding the gate's shape copies the sums just below it.
        let size = |operand: Value| match &self.terms[operand.term().0.index()] {
            Term::Linear(sum) | Term::Le(sum) => 8 * sum.words(),
            _ => 1,
        };
        budget.spend(term.operands().map(size).sum())?;
        let wanted = |lit: Lit| Value::Bool(lit.xor(votes < 0));
        let firmly = |firm: bool| if firm { SAVES } else { READS_BETTER };
        match (term, self.absolute(term)) {
            (_, Some(operand)) => self.vote(Value::Int(operand), 0),
            (Term::And(lits), _) => match shapes::conjunction(self.terms, lits) {
                Shape::All(lits, zeros) => {
                    // A disjunction takes negated operands for nothing, as the premises of an implication.
                    lits.into_iter().for_each(|lit| self.vote(wanted(lit), firmly(votes >= SAVES / 2)));
                    zeros.iter().flat_map(|sum| &sum.terms).for_each(|entry| self.vote(Value::Int(entry.0), 0));
                }
                Shape::Choice(condition, a, b) => {
                    self.vote(Value::Bool(condition), 0);
                    [a, b].into_iter().for_each(|lit| self.vote(wanted(lit), SAVES));
                }
                Shape::Iff(a, b) => [a, b].into_iter().for_each(|lit| self.vote(Value::Bool(lit), 0)),
            },
            _ => term.operands().for_each(|operand| self.vote(operand, 0)),
        }
        Ok(())
    }
}

struct Writer<'a> {
    sums: Sums<'a>,
    demand: Demand<'a>,
}

impl Writer<'_> {
    fn int(&self, id: TermId) -> NodeId {
        self.sums.values[id.index()]
    }

    fn lit(&mut self, lit: Lit) -> NodeId {
        self.sums.graph.not_if(lit.is_negated(), self.sums.values[lit.term().index()])
    }

    fn write(&mut self, index: usize) -> Result<(), Exceeded> {
        let terms = self.demand.terms;
        let (Some(votes), term) = (self.demand.votes[index], &terms[index]) else { return Ok(()) };
        self.sums.values[index] = match (term, self.demand.absolute(term)) {
            (_, Some(operand)) => self.sums.graph.apply(Op::Abs, [self.int(operand)]),
            (Term::Linear(_), _) => return Ok(()),
            (&Term::Variable(sort), _) => self.sums.graph.add(Node::Variable(index, sort)),
            (&Term::Max(a, b) | &Term::Min(a, b), _) => {
                let (a, b) = (self.int(a).min(self.int(b)), self.int(a).max(self.int(b)));
                let ordered = self.sums.graph.apply(Op::AtMost, [a, b]);
                let (a, b) = if matches!(term, Term::Max(..)) { (b, a) } else { (a, b) };
                self.sums.graph.ite(ordered, a, b)
            }
            (Term::Div(dividend, divisor), _) => {
                let operands = [self.int(*dividend), self.sums.graph.integer(divisor)];
                let quotient = Linear::term(TermId(index as u32));
                let remainder = self.sums.graph.apply(Op::Mod, operands);
                self.sums.remember(shapes::form(terms, *dividend).add_scaled(&-divisor, &quotient), remainder);
                self.sums.graph.apply(Op::Div, operands)
            }
            (&Term::Ite(condition, a, b), _) => {
                let (condition, a, b) = (self.lit(condition), self.int(a), self.int(b));
                self.sums.graph.ite(condition, a, b)
            }
            (Term::Le(sum), _) => self.compare(sum, [Relation::AtMost, Relation::Above], votes < 0)?,
            (Term::And(lits), _) => self.conjunction(shapes::conjunction(terms, lits), votes)?,
        };
        Ok(())
    }

    /// The first relation, written as "not the second" if `negate` is set.
    fn compare(&mut self, sum: &Linear, relations: [Relation; 2], negate: bool) -> Result<NodeId, Exceeded> {
        let node = self.sums.compare(sum, relations[usize::from(negate)])?;
        Ok(self.sums.graph.not_if(negate, node))
    }

    fn conjunction(&mut self, shape: Shape, votes: i64) -> Result<NodeId, Exceeded> {
        let negate = votes < 0;
        let node = match shape {
            Shape::Choice(condition, a, b) => {
                let (condition, a, b) = (self.lit(condition), self.lit(a.xor(negate)), self.lit(b.xor(negate)));
                self.sums.graph.ite(condition, a, b)
            }
            Shape::Iff(a, b) => {
                let sides = [self.lit(a), self.lit(b)];
                let graph = &mut *self.sums.graph;
                let differ = negate ^ graph.negated(sides[0]).is_some() ^ graph.negated(sides[1]).is_some();
                let [a, b] = sides.map(|side| graph.negated(side).unwrap_or(side));
                graph.apply(if differ { Op::Xor } else { Op::Equal }, [a.min(b), a.max(b)])
            }
            Shape::All(lits, zeros) => {
                let mut operands: Vec<NodeId> = lits.into_iter().map(|lit| self.lit(lit)).collect();
                for sum in &zeros {
                    operands.push(self.compare(sum, [Relation::Equal, Relation::Distinct], negate)?);
                }
                return Ok(all(self.sums.graph, operands, votes >= SAVES / 2));
            }
        };
        Ok(self.sums.graph.not_if(negate, node))
    }
}

/// The conjunction. Unless it must stand `as_is`, a `not` is left outside, where the user may absorb it.
fn all(graph: &mut Expressions, operands: Vec<NodeId>, as_is: bool) -> NodeId {
    let (mut holding, mut failing) = (Vec::new(), Vec::new());
    for operand in operands {
        match graph.negated(operand) {
            // The negation of a variable is likely to be shared.
            Some(inner) if !(as_is && matches!(graph[inner], Node::Variable(..))) => failing.push(inner),
            _ => holding.push(operand),
        }
    }
    if failing.is_empty() {
        return graph.join(Op::And, holding);
    }
    let any = graph.join(Op::Or, failing);
    if as_is || holding.is_empty() {
        holding.push(graph.not(any));
        return graph.join(Op::And, holding);
    }
    let premise = graph.join(Op::And, holding);
    let implication = graph.apply(Op::Implies, [premise, any]);
    graph.not(implication)
}
