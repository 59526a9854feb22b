//! What a context shows without search: its conjuncts, and constant bounds on terms. Each comes with its lemma.
//!
//! A sum is bounded by the bounds of its terms. Before that, a few of them may be eliminated: by an inequality that is
//! given, or by the definition of a gate whose operand the sum shares, as a remainder does.

use crate::define::{Side, definitions};
use crate::error::{Error, Result};
use crate::proof::{Lemma, Proof};
use crate::tuning::{BOUND_WORK, ELIMINATIONS};
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId};
use pfns_terms::{Builder, IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// The terms of a sum, without its constant.
type Direction = Vec<(TermId, Int)>;

/// Where an inequality t ≤ 0 comes from.
#[derive(Clone, Copy)]
enum Source {
    /// It is a fact, or the case at hand.
    Literal(Lit),
    /// It is one of the clauses that bound a gate on this side.
    Definition(TermId, Side, usize),
}

/// `scale` · sum ≤ `total`, as a combination of inequalities.
#[derive(Clone)]
struct Derivation {
    scale: Int,
    total: Int,
    premises: Vec<(Source, Int)>,
}

impl Derivation {
    fn limit(&self) -> Int {
        self.total.div_floor(&self.scale)
    }
}

fn tightest(derivations: impl IntoIterator<Item = Option<Derivation>>) -> Option<Derivation> {
    derivations.into_iter().flatten().min_by_key(Derivation::limit)
}

pub(super) struct Facts {
    pub context: Lit,
    /// For each literal that is known, the lemma that the context implies it.
    lemmas: FxHashMap<Lit, Lemma>,
    /// The least constant that is known to bound a term or its negation from above, and the fact that says so.
    of_terms: FxHashMap<(TermId, Side), (Int, Lit)>,
    /// The same for longer sums.
    of_sums: FxHashMap<Direction, (Int, Lit)>,
}

impl Facts {
    pub fn new(proof: &mut Proof, context: Lit) -> Result<Facts> {
        let (lemmas, of_terms, of_sums) = Default::default();
        let mut facts = Facts { context, lemmas, of_terms, of_sums };
        let mut pending = vec![(context, proof.excluded_middle(context))];
        while let Some((fact, lemma)) = pending.pop() {
            if facts.lemmas.contains_key(&fact) {
                continue;
            }
            if let (Term::And(operands), false) = (proof.terms[fact.term()].clone(), fact.is_negated()) {
                for (case, operand) in (0..).zip(operands) {
                    let part = proof.derive(Step::Define(fact.term(), case, Vec::new()), vec![!fact, operand]);
                    let known =
                        if fact == context { part } else { facts.resolve(proof, &[&lemma, &part], &[operand])? };
                    pending.push((operand, known));
                }
            }
            proof.meter.spend(BOUND_WORK / 2)?;
            facts.learn(&proof.terms, fact, lemma);
        }
        Ok(facts)
    }

    /// Takes the lemma that the context implies `fact`.
    pub fn learn(&mut self, terms: &Builder, fact: Lit, lemma: Lemma) {
        self.lemmas.insert(fact, lemma);
        let Some(Linear { terms: direction, constant }) = terms.as_inequality(fact) else { return };
        let bound = (-&constant, fact);
        let known = match &direction[..] {
            [(id, factor)] if factor.abs().is_one() => {
                self.of_terms.entry((*id, Side::Upper.flip_if(factor.is_negative()))).or_insert(bound.clone())
            }
            _ => self.of_sums.entry(direction).or_insert(bound.clone()),
        };
        if bound.0 < known.0 {
            *known = bound;
        }
    }

    /// The lemma that the context implies `lit`, if that is known already.
    pub fn lemma(&self, lit: Lit) -> Option<&Lemma> {
        self.lemmas.get(&lit)
    }

    /// The constant that bounds a term on one side.
    pub fn limit(&self, id: TermId, side: Side) -> Option<Int> {
        self.of_terms.get(&(id, side)).map(|bound| if side == Side::Upper { bound.0.clone() } else { -&bound.0 })
    }

    /// The lemmas of the bounds that a term has, or a sum in its direction.
    pub fn bounds_of(&self, terms: &Builder, id: TermId) -> Vec<&Lemma> {
        let bounds = match &terms[id] {
            Term::Linear(sum) | Term::Le(sum) => [&sum.terms, &sum.negated().terms].map(|key| self.of_sums.get(key)),
            _ => [Side::Lower, Side::Upper].map(|side| self.of_terms.get(&(id, side))),
        };
        bounds.into_iter().flatten().map(|bound| &self.lemmas[&bound.1]).collect()
    }

    /// The least constant that is seen to bound a sum from above.
    pub fn most(&self, terms: &mut Builder, sum: &Linear) -> Option<Int> {
        self.derive(terms, sum, ELIMINATIONS).map(|derivation| derivation.limit())
    }

    /// The lemma that the context implies an inequality, if bounds show it.
    pub fn show(&self, proof: &mut Proof, inequality: Lit) -> Result<Option<Lemma>> {
        let Some(sum) = proof.terms.as_inequality(inequality) else { return Ok(None) };
        proof.meter.spend(BOUND_WORK + 4 * sum.terms.len())?;
        let derivation = self.derive(&mut proof.terms, &sum, ELIMINATIONS);
        let Some(derivation) = derivation.filter(|found| !found.limit().is_positive()) else { return Ok(None) };
        let lemmas = self.cut(proof, &derivation, &[inequality]);
        self.resolve(proof, &Vec::from_iter(&lemmas), &[inequality]).map(Some)
    }

    /// Bounds an integer gate from both sides, if its operands have been.
    pub fn bound_gate(&mut self, proof: &mut Proof, gate: TermId) -> Result<()> {
        for side in [Side::Lower, Side::Upper] {
            proof.meter.spend(2 * BOUND_WORK)?;
            let signed = side.gap(&Linear::term(gate), &Linear::constant(Int::ZERO));
            let Some(cases) = self.cases(&mut proof.terms, gate, side, &signed) else { continue };
            let Some(limit) = cases.iter().map(|case| case.derivation.limit()).max() else { continue };
            if self.of_terms.get(&(gate, side)).is_some_and(|known| known.0 <= limit) {
                continue;
            }
            let (goal, mut lemmas) = (proof.terms.atom(signed.offset(&-&limit)), proof.gate_bounds(gate, side));
            for Case { escape, step, derivation } in cases {
                let conclusion: Vec<Lit> = step.map(|step| !step).into_iter().chain([goal]).collect();
                lemmas.extend(self.cut(proof, &derivation, &conclusion));
                if let Some(escape) = escape.filter(|escape| escape.is_negated()) {
                    lemmas.push(self.resolve(proof, &Vec::from_iter(&lemmas), &[goal, escape])?);
                }
            }
            let lemma = self.resolve(proof, &Vec::from_iter(&lemmas), &[goal])?;
            self.learn(&proof.terms, goal, lemma);
        }
        Ok(())
    }

    /// The ways in which a gate can take its value, with a bound for each. `signed` is the gate or its negation.
    fn cases(&self, terms: &mut Builder, gate: TermId, side: Side, signed: &Linear) -> Option<Vec<Case>> {
        let clauses = definitions(terms, gate, side);
        if clauses.iter().all(|clause| clause.escape.is_none() && clause.inequalities.len() == 1) {
            let derivation = self.by_definition(terms, signed, gate, ELIMINATIONS + 1)?;
            return Some(vec![Case { escape: None, step: None, derivation }]);
        }
        let mut cases = Vec::new();
        for clause in clauses {
            for &step in &clause.inequalities {
                let branch = signed.minus(&terms.as_inequality(step)?);
                let given = clause.escape.and_then(|escape| Some((terms.as_inequality(!escape)?, !escape)));
                let given = given.and_then(|(sum, lit)| {
                    let shared = sum.terms.iter().rev().find(|entry| !branch.coefficient(entry.0).is_zero())?;
                    self.eliminate(terms, &branch, shared.0, (&sum, Source::Literal(lit)), ELIMINATIONS)
                });
                let derivation = tightest([self.derive(terms, &branch, ELIMINATIONS), given])?;
                cases.push(Case { escape: clause.escape, step: Some(step), derivation });
            }
        }
        Some(cases)
    }

    /// The best bound on a sum after up to `depth` eliminations.
    fn derive(&self, terms: &mut Builder, sum: &Linear, depth: usize) -> Option<Derivation> {
        let whole = self.of_sums.get(&sum.terms).map(|(limit, fact)| Derivation {
            scale: Int::ONE,
            total: limit + &sum.constant,
            premises: vec![(Source::Literal(*fact), Int::ONE)],
        });
        let shares = |operand: TermId| terms.form(operand).terms.iter().any(|t| !sum.coefficient(t.0).is_zero());
        let related = sum.terms.iter().rev().filter(|_| depth > 0).find(|(id, factor)| match terms[*id] {
            Term::Div(dividend, _) => shares(dividend),
            Term::Min(a, b) if factor.is_positive() => shares(a) || shares(b),
            Term::Max(a, b) if factor.is_negative() => shares(a) || shares(b),
            _ => false,
        });
        let related = related.and_then(|entry| self.by_definition(terms, sum, entry.0, depth));
        tightest([whole, self.by_terms(sum), related])
    }

    fn by_terms(&self, sum: &Linear) -> Option<Derivation> {
        let mut derivation = Derivation { scale: Int::ONE, total: sum.constant.clone(), premises: Vec::new() };
        for (id, factor) in &sum.terms {
            let (limit, fact) = self.of_terms.get(&(*id, Side::Upper.flip_if(factor.is_negative())))?;
            derivation.total = &derivation.total + &(&factor.abs() * limit);
            derivation.premises.push((Source::Literal(*fact), factor.abs()));
        }
        Some(derivation)
    }

    /// Eliminates a gate of the sum. Each clause that bounds it on the side in question must be one inequality.
    fn by_definition(&self, terms: &mut Builder, sum: &Linear, gate: TermId, depth: usize) -> Option<Derivation> {
        let side = Side::Upper.flip_if(sum.coefficient(gate).is_negative());
        let mut best = None;
        for (at, clause) in definitions(terms, gate, side).into_iter().enumerate() {
            let inequality = terms.as_inequality(clause.inequalities[0])?;
            let found = self.eliminate(terms, sum, gate, (&inequality, Source::Definition(gate, side, at)), depth);
            best = tightest([best, found]);
        }
        best
    }

    /// Bounds a sum by taking away a multiple of an inequality, so that `term` cancels.
    fn eliminate(
        &self,
        terms: &mut Builder,
        sum: &Linear,
        term: TermId,
        (inequality, source): (&Linear, Source),
        depth: usize,
    ) -> Option<Derivation> {
        let (own, other) = (sum.coefficient(term), inequality.coefficient(term));
        if own.is_negative() != other.is_negative() {
            return None;
        }
        let common = own.gcd(&other);
        let (scale, factor) = (other.abs().div_floor(&common), own.abs().div_floor(&common));
        let mut rest = self.derive(terms, &sum.times(&scale).add_scaled(&-&factor, inequality), depth - 1)?;
        rest.premises.push((source, &factor * &rest.scale));
        Some(Derivation { scale: &scale * &rest.scale, ..rest })
    }

    /// The `cut` step of a derivation, with the lemmas of its premises. The negations of `conclusion` add up to
    /// "the sum exceeds its limit".
    fn cut(&self, proof: &mut Proof, derivation: &Derivation, conclusion: &[Lit]) -> Vec<Lemma> {
        let mut literals: Vec<(Lit, Int)> = conclusion.iter().map(|&lit| (lit, derivation.scale.clone())).collect();
        let mut lemmas = Vec::new();
        for (source, factor) in &derivation.premises {
            let premise = match *source {
                Source::Literal(lit) => {
                    lemmas.extend(self.lemma(lit).cloned());
                    lit
                }
                Source::Definition(gate, side, at) => {
                    lemmas.push(proof.gate_bounds(gate, side).swap_remove(at));
                    lemmas[lemmas.len() - 1].clause[0]
                }
            };
            literals.push((!premise, factor.clone()));
        }
        let clause = literals.iter().map(|entry| entry.0).collect();
        lemmas.push(proof.derive(Step::Cut(literals), clause));
        lemmas
    }

    /// Proves that the context implies one of `literals`, by unit propagation.
    fn resolve(&self, proof: &mut Proof, lemmas: &[&Lemma], literals: &[Lit]) -> Result<Lemma> {
        let lemma = proof.by_propagation(lemmas, &[literals, &[!self.context]].concat());
        lemma.ok_or_else(|| Error::Internal("a proof of a bound has a gap".into()))
    }
}

/// One branch of a gate.
struct Case {
    /// For an if-then-else, the literal that holds where the other branch is taken.
    escape: Option<Lit>,
    /// The inequality between the gate and the branch. `None` if the derivation is about the gate itself.
    step: Option<Lit>,
    derivation: Derivation,
}
