//! A set of inputs, and the two questions about it: a point where an inequality holds, or a proof that there is none.
//!
//! Nearly every question falls to a short branch and bound in a [`Dictionary`], which knows the context's inequalities
//! and those that define divisions. Its points are checked by evaluation. Whatever it cannot settle goes to the prover.

use super::dictionary::{Dictionary, Name, Overflow, Split};
use crate::engines::chain::{Fact, chain, either_way};
use crate::error::Result;
use crate::tuning::{REGION_BRANCHES, REGION_PARAMETERS};
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId};
use pfns_prover::logic::{Model, below, conjuncts};
use pfns_prover::{Lemma, Proof, Prover};
use pfns_terms::LinearExt;
use rustc_hash::{FxHashMap, FxHashSet};

/// What all the regions of one search share.
pub(super) struct Knowledge {
    context: Lit,
    /// A point of the context. It gives values to the inputs that no region mentions.
    origin: Model,
    /// The inequalities that define gates.
    definitions: FxHashMap<Lit, Fact>,
    /// The proofs so far of each inequality, in whichever region.
    local: FxHashMap<Lit, Vec<Fact>>,
}

/// The inputs that meet the context and some inequalities.
#[derive(Clone)]
pub(super) struct Region {
    inequalities: Vec<Lit>,
    /// Those among them that the system implies, so that no branch selects by them.
    implied: Vec<Fact>,
    /// Missing once its numbers have grown too large.
    dictionary: Option<Dictionary>,
}

pub(super) enum Answer {
    Point(Model),
    /// A clause of negations: of the question, the region's inequalities, the context, and definitions.
    Nowhere(Lemma),
}

/// Why branch and bound has no refutation.
enum Unrefuted {
    Point(Vec<(TermId, Int)>),
    Undecided,
}

impl From<Overflow> for Unrefuted {
    fn from(_: Overflow) -> Unrefuted {
        Unrefuted::Undecided
    }
}

impl Knowledge {
    pub fn new(context: Lit, origin: Model) -> Knowledge {
        Knowledge { context, origin, definitions: FxHashMap::default(), local: FxHashMap::default() }
    }

    /// The inequalities that a gate always meets.
    pub fn define(&mut self, proof: &mut Proof, id: TermId) -> Vec<Fact> {
        let above = |operand: TermId| Linear::term(id).minus(&proof.terms.form(operand));
        let sums = match proof.terms[id] {
            Term::Div(dividend, ref divisor) => {
                let remainder = proof.terms.form(dividend).add_scaled(&-divisor, &Linear::term(id));
                [remainder.negated(), remainder.offset(&(&Int::ONE - divisor))]
            }
            Term::Max(a, b) => [above(a).negated(), above(b).negated()],
            Term::Min(a, b) => [above(a), above(b)],
            _ => return Vec::new(),
        };
        let fact = |(case, sum)| {
            let atom = proof.terms.atom(sum);
            self.definitions.entry(atom).or_insert_with(|| Fact::definition(proof, id, case, None, atom)).clone()
        };
        (0..).zip(sums).map(fact).collect()
    }

    /// Makes parameters of the terms of an inequality, with their definitions while there is room, and adds it.
    fn require(&mut self, proof: &mut Proof, dictionary: &mut Dictionary, lit: Lit) -> Result<(), Overflow> {
        let mut pending = vec![lit];
        while let Some(lit) = pending.pop() {
            let sum = proof.terms.as_inequality(lit).expect("regions are made of inequalities");
            for &(id, _) in &sum.terms {
                if !dictionary.has(id) {
                    dictionary.add_parameter(id);
                    if dictionary.parameters() < REGION_PARAMETERS {
                        pending.extend(self.define(proof, id).iter().map(|fact| fact.lit));
                    }
                }
            }
            dictionary.require(lit, &sum)?;
        }
        Ok(())
    }
}

impl Region {
    /// The whole context. Of its inequalities, those count that are connected to `parameters`.
    pub fn whole(proof: &mut Proof, knowledge: &mut Knowledge, parameters: impl Iterator<Item = TermId>) -> Region {
        let mut region =
            Region { inequalities: Vec::new(), implied: Vec::new(), dictionary: Some(Dictionary::default()) };
        let mut connected: FxHashSet<TermId> = below(&proof.terms, parameters).into_iter().collect();
        let all = conjuncts(&proof.terms, knowledge.context).into_iter();
        let mut waiting: Vec<(Lit, Linear)> =
            all.filter_map(|lit| Some((lit, proof.terms.as_inequality(lit)?))).collect();
        while let Some(at) = waiting.iter().position(|(_, sum)| sum.terms.iter().any(|(id, _)| connected.contains(id)))
            && region.dictionary.as_ref().is_some_and(|dictionary| dictionary.parameters() < REGION_PARAMETERS)
        {
            let (lit, sum) = waiting.remove(at);
            connected.extend(sum.terms.iter().map(|(id, _)| *id));
            region.assume(proof, knowledge, lit);
        }
        region
    }

    /// Keeps only the inputs at which an inequality holds.
    pub fn assume(&mut self, proof: &mut Proof, knowledge: &mut Knowledge, lit: Lit) {
        self.inequalities.push(lit);
        self.dictionary = self.dictionary.take().and_then(|mut dictionary| {
            knowledge.require(proof, &mut dictionary, lit).ok()?;
            dictionary.restore().ok()?;
            dictionary.drop_implied();
            Some(dictionary)
        });
    }

    /// Keeps only the inputs that meet an inequality which the system implies.
    pub fn restrict(&mut self, proof: &mut Proof, knowledge: &mut Knowledge, fact: Fact) {
        self.assume(proof, knowledge, fact.lit);
        self.implied.push(fact);
    }

    fn reason<'a>(&'a self, knowledge: &'a Knowledge, lit: Lit) -> Option<&'a Fact> {
        knowledge.definitions.get(&lit).or_else(|| self.implied.iter().find(|fact| fact.lit == lit))
    }

    /// The definitions and the implied inequalities that a lemma has as premises.
    pub fn support(&self, knowledge: &Knowledge, lemma: &Lemma) -> Vec<Fact> {
        lemma.clause.iter().filter_map(|&lit| self.reason(knowledge, !lit)).cloned().collect()
    }

    /// A fact after its support.
    fn supported(&self, knowledge: &Knowledge, fact: &Fact) -> Vec<Fact> {
        let mut facts = self.support(knowledge, &fact.lemma);
        facts.retain(|premise| premise.lit != !fact.lit);
        facts.push(fact.clone());
        facts
    }

    /// The facts that give `lit` all over the region, if that has been shown.
    fn recall(&self, knowledge: &Knowledge, lit: Lit) -> Option<Vec<Fact>> {
        let is_given = |premise: Lit| {
            premise == knowledge.context
                || self.inequalities.contains(&premise)
                || knowledge.definitions.contains_key(&premise)
        };
        if is_given(lit) {
            return Some(self.reason(knowledge, lit).cloned().into_iter().collect());
        }
        let applies = |fact: &&Fact| fact.lemma.clause.iter().all(|&other| other == lit || is_given(!other));
        Some(self.supported(knowledge, knowledge.local.get(&lit)?.iter().rev().find(applies)?))
    }

    /// The facts that give `lit` all over the region, or else a point at which it fails.
    pub fn decide(
        &self,
        proof: &mut Proof,
        knowledge: &mut Knowledge,
        lit: Lit,
        also: Option<Lit>,
    ) -> Result<Result<Vec<Fact>, Model>> {
        if let Some(facts) = self.recall(knowledge, lit) {
            return Ok(Ok(facts));
        }
        Ok(match self.find(proof, knowledge, Some(!lit), also)? {
            Answer::Point(point) => Err(point),
            Answer::Nowhere(lemma) => {
                let fact = Fact::new(lit, lemma);
                let facts = self.supported(knowledge, &fact);
                knowledge.local.entry(lit).or_default().push(fact);
                Ok(facts)
            }
        })
    }

    /// Looks for a point of the region that meets the inequality `wanted`, and the formula `also`.
    pub fn find(
        &self,
        proof: &mut Proof,
        knowledge: &mut Knowledge,
        wanted: Option<Lit>,
        also: Option<Lit>,
    ) -> Result<Answer> {
        let conditions = || self.inequalities.iter().copied().chain(wanted);
        if let Some(dictionary) = &self.dictionary {
            let mut search = Search { proof, knowledge, branches: 0, work: 0 };
            let outcome = search.refute(dictionary.clone(), wanted);
            let work = search.work;
            proof.meter.spend(work)?;
            match outcome {
                Ok(lemma) => return Ok(Answer::Nowhere(lemma)),
                Err(Unrefuted::Point(mut values)) if also.is_none() => {
                    values.retain(|(id, _)| matches!(proof.terms[*id], Term::Variable(_)));
                    let mut point = knowledge.origin.with(&proof.terms, values);
                    if conditions().chain([knowledge.context]).all(|lit| point.holds(&proof.terms, lit)) {
                        return Ok(Answer::Point(point));
                    }
                }
                Err(_) => {}
            }
        }
        let mut prover = Prover::assuming(proof, &[knowledge.context]);
        Ok(match prover.refute(proof, &conditions().chain(also).collect::<Vec<_>>())? {
            Some(core) => Answer::Nowhere(prover.lemma(proof, &core)),
            None => Answer::Point(prover.model(proof)),
        })
    }
}

/// One branch and bound, of at most [`REGION_BRANCHES`] splits. That bounds its recursion too.
struct Search<'a> {
    proof: &'a mut Proof,
    knowledge: &'a mut Knowledge,
    branches: usize,
    work: usize,
}

impl Search<'_> {
    fn refute(&mut self, mut dictionary: Dictionary, wanted: Option<Lit>) -> Result<Lemma, Unrefuted> {
        if let Some(lit) = wanted {
            self.knowledge.require(self.proof, &mut dictionary, lit)?;
        }
        let conflict = dictionary.restore()?;
        let split = if conflict.is_none() { dictionary.split() } else { None };
        self.work += std::mem::take(&mut dictionary.work);
        if let Some(conflict) = conflict {
            let clause = conflict.iter().map(|&(lit, _)| !lit).collect();
            let cut = conflict.into_iter().map(|(lit, weight)| (!lit, Int::new(weight))).collect();
            return Ok(self.proof.derive(Step::Cut(cut), clause));
        }
        self.branches += 1;
        if self.branches > REGION_BRANCHES {
            return Err(Unrefuted::Undecided);
        }
        match split {
            Some(split) => self.branch(dictionary, split),
            None => self.reach_operand(dictionary),
        }
    }

    /// At an integer point: branches on which operand a max or a min equals, if there is one that equals neither.
    fn reach_operand(&mut self, dictionary: Dictionary) -> Result<Lemma, Unrefuted> {
        let point: Vec<(TermId, Int)> = dictionary.point().collect();
        let value = |id: TermId| point.iter().find(|entry| entry.0 == id).map_or(Int::ZERO, |entry| entry.1.clone());
        for &(gate, _) in &point {
            let (Term::Max(a, b) | Term::Min(a, b)) = self.proof.terms[gate] else { continue };
            let sign = if matches!(self.proof.terms[gate], Term::Max(..)) { Int::ONE } else { Int::MINUS_ONE };
            let gaps = [a, b].map(|operand| Linear::term(gate).minus(&self.proof.terms.form(operand)).times(&sign));
            if gaps.iter().all(|gap| gap.value(value) > Int::ZERO) {
                let [first, second] = gaps.map(|gap| self.proof.terms.atom(gap));
                let if_first = self.refute(dictionary.clone(), Some(first))?;
                let if_second = self.refute(dictionary, Some(second))?;
                let one_of = self.proof.derive(Step::Define(gate, 2, vec![first, second]), vec![first, second]);
                let neither = [Fact::new(!first, if_first), Fact::new(!second, if_second)];
                return Ok(chain(self.proof, neither.iter(), &one_of));
            }
        }
        Err(Unrefuted::Point(point))
    }

    fn branch(&mut self, dictionary: Dictionary, split: Split) -> Result<Lemma, Unrefuted> {
        let mut sum = Linear::constant(Int::new(-split.floor));
        for (name, factor) in split.parts {
            sum = match name {
                Name::Parameter(id) => sum.add_scaled(&Int::new(factor), &Linear::term(id)),
                Name::Slack(lit) => {
                    sum.add_scaled(&Int::new(-factor), &self.proof.terms.as_inequality(lit).expect("it has a slack"))
                }
            };
        }
        let first = self.proof.terms.atom(sum).xor(split.leans_up);
        let if_first = self.refute(dictionary.clone(), Some(first))?;
        if !if_first.clause.contains(&!first) {
            return Ok(if_first);
        }
        let otherwise = self.refute(dictionary, Some(!first))?;
        Ok(either_way(self.proof, first, if_first, &otherwise))
    }
}
