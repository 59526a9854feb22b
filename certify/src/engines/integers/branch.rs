//! Guarded values for the outputs, and the circuit that takes the best of several.

use crate::analysis::polarity::Polarity;
use crate::engines::inline::inline;
use crate::engines::lemmas::unbeaten;
use crate::engines::query::{Query, attempt, surface};
use crate::engines::transport::Transport;
use crate::engines::{Least, Level, Problem, Solution};
use crate::error::Result;
use crate::tuning::SIDE_QUERY_WORK;
use pfns_kernel::{Equation, Linear, Lit, Term, Value};
use pfns_prover::logic::ite;
use pfns_prover::{Lemma, Proof, Prover, literals};
use pfns_terms::{Builder, LinearExt};

/// Values for the outputs, where they meet the formula, and what they cost.
#[derive(Clone)]
pub(super) struct Offer {
    /// In the same order in every offer. They read no output.
    pub equations: Vec<Equation>,
    pub guard: Lit,
    pub least: Vec<Linear>,
}

/// An offer that is at least as good as any outputs `inside` some region.
#[derive(Clone)]
pub(super) struct Branch {
    pub offer: Offer,
    pub inside: Lit,
    /// context ∧ guard ∧ equations ⇒ formula.
    sound: Lemma,
    /// context ∧ guard ∧ equations ⇒ cost ≤ least, for each cost.
    attained: Vec<Lemma>,
    /// context ∧ formula ∧ inside ⇒ [`Offer::dominates`].
    reach: Lemma,
}

/// How two branches join: the first is taken where `selector` holds.
#[derive(Clone, Copy)]
pub(super) struct Junction {
    pub selector: Lit,
    pub guard: Lit,
    /// Implies that the outputs are inside one of the two.
    pub inside: Lit,
}

impl Offer {
    /// The guard holds, and the costs of the outputs do not beat the offer's.
    pub fn dominates(&self, terms: &mut Builder, problem: &Problem) -> Lit {
        let unbeaten = unbeaten(terms, &self.least, &problem.costs);
        terms.and(vec![self.guard, unbeaten])
    }

    fn premises(&self, problem: &Problem) -> Vec<Lit> {
        [problem.context, self.guard].into_iter().chain(literals(&self.equations)).collect()
    }

    /// The lemmas `sound` and `attained`.
    fn prove(&self, proof: &mut Proof, problem: &Problem, query: &Query) -> Result<(Lemma, Vec<Lemma>)> {
        let (premises, mut attained) = (self.premises(problem), Vec::new());
        for (cost, least) in problem.costs.iter().zip(&self.least) {
            let as_good = proof.terms.atom(cost.minus(least));
            attained.push(query.prove(proof, &premises, as_good)?);
        }
        Ok((query.prove(proof, &premises, problem.formula)?, attained))
    }

    /// The cost with these values for the outputs among its summands. If that is its least value, it takes no gate.
    fn linear_cost(&self, terms: &Builder, cost: &Linear) -> Linear {
        self.equations.iter().fold(cost.clone(), |sum, equation| match equation.value {
            Value::Int(value) => {
                sum.without(equation.variable).add_scaled(&cost.coefficient(equation.variable), &terms.form(value))
            }
            Value::Bool(_) => sum,
        })
    }

    fn boolean_values(&self) -> impl Iterator<Item = Lit> + '_ {
        self.equations
            .iter()
            .filter_map(|equation| if let Value::Bool(lit) = equation.value { Some(lit) } else { None })
    }
}

impl Branch {
    /// One value for the only output. Its region is wherever it dominates.
    pub fn at(proof: &mut Proof, problem: &Problem, polarity: &Polarity, value: &Linear) -> Result<Branch> {
        let (y, term) = (problem.outputs[0], proof.terms.int(value.clone()));
        let equation = proof.equation(y, Value::Int(term));
        let mut transport = Transport::of(proof, polarity, y, [value, &Linear::term(y)], &equation.literals);
        let ([guard, _], sound) = (transport.lits(proof, problem.formula), transport.keeps(proof, problem.formula)?);
        let (mut least, mut attained) = (Vec::new(), Vec::new());
        for cost in &problem.costs {
            let [before, _] = transport.images(proof, cost);
            least.push(before);
            attained.push(transport.lowers(proof, cost)?);
        }
        let offer = Offer { equations: vec![equation], guard, least };
        let inside = offer.dominates(&mut proof.terms, problem);
        Ok(Branch { offer, inside, sound, attained, reach: proof.excluded_middle(inside) })
    }

    /// An offer that a query shows to be right, if within `work` it also shows that it dominates `inside` a region.
    pub fn attempt(
        proof: &mut Proof,
        problem: &Problem,
        offer: Offer,
        inside: Lit,
        query: &Query,
        work: u64,
    ) -> Result<Option<Branch>> {
        let (dominates, premises) =
            (offer.dominates(&mut proof.terms, problem), [problem.context, problem.formula, inside]);
        let Some(reach) = query.attempt(proof, work, &premises, dominates)? else { return Ok(None) };
        let (sound, attained) = offer.prove(proof, problem, query)?;
        Ok(Some(Branch { offer, inside, sound, attained, reach }))
    }

    /// The solution of an `inner` problem, which the `links` show to be the problem `inside` a region.
    pub fn of(
        proof: &mut Proof,
        problem: &Problem,
        inner: &Problem,
        solution: &Solution,
        inside: Lit,
        links: Query,
    ) -> Result<Branch> {
        let solution = &inline(proof, inner, solution.clone())?;
        let least = solution.optima.iter().map(|least| least.level.value.clone()).collect();
        let offer = Offer { equations: solution.equations.clone(), guard: solution.realizable, least };
        let links = links.hide([problem.context, problem.formula, inner.formula, offer.guard]);
        let attained = solution.optima.iter().map(|least| &least.attained);
        let query = links.clone().with(attained.chain([&solution.sound]));
        let (sound, attained) = offer.prove(proof, problem, &query.hide(literals(&offer.equations)))?;
        let query = links.with(solution.optima.iter().map(|least| &least.bound).chain([&solution.complete]));
        let dominates = offer.dominates(&mut proof.terms, problem);
        let reach = query.prove(proof, &[problem.context, problem.formula, inside], dominates)?;
        Ok(Branch { offer, inside, sound, attained, reach })
    }

    /// The same branch for a larger region. The `lemmas` show that no solution lies in the part that is new.
    pub fn widen(mut self, proof: &mut Proof, problem: &Problem, inside: Lit, lemmas: Query) -> Result<Branch> {
        let dominates = self.offer.dominates(&mut proof.terms, problem);
        let query = lemmas.with([&self.reach]).hide([problem.context, problem.formula, dominates]);
        self.reach = query.prove(proof, &[problem.context, problem.formula, inside], dominates)?;
        Ok(Branch { inside, ..self })
    }

    /// The junction that takes this branch where its guard holds and `other` is no better.
    pub fn against(&self, terms: &mut Builder, other: &Branch, inside: Lit) -> Junction {
        let (mine, theirs) = (&self.offer, &other.offer);
        let as_good = unbeaten(terms, &mine.least, &theirs.least);
        let wins = terms.implies(theirs.guard, as_good);
        Junction {
            selector: terms.and(vec![mine.guard, wins]),
            guard: terms.or(vec![mine.guard, theirs.guard]),
            inside,
        }
    }

    /// Joins two branches at a junction that is known to be right.
    pub fn join(&self, proof: &mut Proof, problem: &Problem, other: &Branch, junction: Junction) -> Result<Branch> {
        let offer = self.choose(proof, problem, other, junction);
        let dominates = offer.dominates(&mut proof.terms, problem);
        let query = self.query(&proof.terms, problem, other, &offer).with([&self.reach, &other.reach]);
        let reach = query.prove(proof, &[problem.context, problem.formula, junction.inside], dominates)?;
        self.joined(proof, problem, other, Branch { offer, inside: junction.inside, reach, ..self.clone() })
    }

    /// Joins two branches by this one's guard alone, if a look inside it shows that `other` is never better.
    pub fn before(&self, proof: &mut Proof, problem: &Problem, other: &Branch, inside: Lit) -> Result<Option<Branch>> {
        let guard = proof.terms.or(vec![self.offer.guard, other.offer.guard]);
        let offer = self.choose(proof, problem, other, Junction { selector: self.offer.guard, guard, inside });
        let dominates = offer.dominates(&mut proof.terms, problem);
        let mut opaque = surface(&proof.terms, [other.offer.guard], &other.offer.least);
        opaque.push(problem.formula.term());
        let (lemmas, premises) = ([&self.reach, &other.reach], [problem.context, problem.formula, inside]);
        let reach = attempt(proof, SIDE_QUERY_WORK, Prover::new(opaque), &lemmas, &premises, dominates)?;
        reach
            .map(|reach| self.joined(proof, problem, other, Branch { offer, inside, reach, ..self.clone() }))
            .transpose()
    }

    fn choose(&self, proof: &mut Proof, problem: &Problem, other: &Branch, junction: Junction) -> Offer {
        let (mine, theirs) = (&self.offer, &other.offer);
        let mut offer = Offer { equations: Vec::new(), guard: junction.guard, least: Vec::new() };
        for (a, b) in mine.equations.iter().zip(&theirs.equations) {
            let value = ite(&mut proof.terms, junction.selector, a.value, b.value);
            offer.equations.push(proof.equation(a.variable, value));
        }
        let terms = &mut proof.terms;
        for ((cost, a), b) in problem.costs.iter().zip(&mine.least).zip(&theirs.least) {
            offer.least.push(match mine.linear_cost(terms, cost) == *a && theirs.linear_cost(terms, cost) == *b {
                true => offer.linear_cost(terms, cost),
                false => terms.ite(junction.selector, a.clone(), b.clone()),
            });
        }
        offer
    }

    /// Sees the gates that join two offers, and nothing below.
    fn query<'a>(&self, terms: &Builder, problem: &Problem, other: &Branch, joined: &Offer) -> Query<'a> {
        let values = joined.equations.iter().map(|equation| equation.value.term().0);
        let gates = joined.least.iter().flat_map(|sum| &sum.terms).map(|entry| entry.0).chain(values);
        let hidden = [problem.context, problem.formula, self.offer.guard, other.offer.guard];
        let below = self.offer.boolean_values().chain(other.offer.boolean_values());
        Query::new([]).open_gates(gates.filter(|&id| matches!(terms[id], Term::Ite(..)))).hide(hidden).hide(below)
    }

    /// Gives `joined` its own `sound` and `attained`.
    fn joined(&self, proof: &mut Proof, problem: &Problem, other: &Branch, joined: Branch) -> Result<Branch> {
        let lemmas = [self, other].into_iter().flat_map(|branch| branch.attained.iter().chain([&branch.sound]));
        let query = self.query(&proof.terms, problem, other, &joined.offer).with(lemmas);
        let (sound, attained) = joined.offer.prove(proof, problem, &query)?;
        Ok(Branch { sound, attained, ..joined })
    }

    /// The solution, where `lemmas` show that every solution is inside.
    pub fn finish(self, proof: &mut Proof, problem: &Problem, lemmas: Query) -> Result<Solution> {
        let everywhere = proof.terms.constant(true);
        let Branch { offer, sound, attained, reach, .. } = self.widen(proof, problem, everywhere, lemmas)?;
        let mut rival = vec![problem.context, problem.formula];
        let query = Query::new([&reach]).hide([problem.context, problem.formula, offer.guard]);
        let (complete, mut optima) = (query.prove(proof, &rival, offer.guard)?, Vec::new());
        for ((cost, least), attained) in problem.costs.iter().zip(offer.least).zip(attained) {
            let level = Level::new(&mut proof.terms, cost, least);
            let bound = query.prove(proof, &rival, level.no_better)?;
            rival.push(level.as_good);
            optima.push(Least { level, attained, bound });
        }
        Ok(Solution {
            equations: offer.equations,
            realizable: offer.guard,
            sound,
            complete,
            counterexample: None,
            optima,
        })
    }
}
