//! An incremental CDCL prover for linear integer arithmetic, whose refutations are kernel steps.

mod analyze;
mod branch;
mod clauses;
mod conjecture;
mod integer;
mod justify;
mod literal;
mod load;
mod log;
mod order;
mod probe;
mod round;
mod rows;
mod sat;
mod search;
mod simplex;

use crate::error::Result;
use crate::logic::Model;
use crate::proof::{Lemma, Proof};
use conjecture::Conjectures;
use justify::{Justification, Task};
use literal::Literal;
use load::{Meaning, Quantity};
use log::{Entry, EntryId};
use pfns_kernel::{Int, Lit, Term, TermId};
use pfns_terms::Builder;
use probe::Probes;
use rows::Rows;
use rustc_hash::{FxHashMap, FxHashSet};
use sat::{Falsified, Sat};
use simplex::{Column, Simplex};

/// Assumptions that cannot hold together with the hypotheses.
pub struct Core {
    /// Some of those that the query was given.
    pub assumptions: Vec<Lit>,
    entry: EntryId,
}

/// Answers a sequence of queries under growing hypotheses, and keeps what it learns from one to the next.
pub struct Prover {
    sat: Sat,
    simplex: Simplex,
    walk: Justification,
    rows: Rows,
    conjectures: Conjectures,
    probes: Probes,
    /// Gates that are treated as variables.
    opaque: FxHashSet<TermId>,
    arithmetic: bool,
    literals: FxHashMap<TermId, Literal>,
    columns: FxHashMap<TermId, Column>,
    sums: FxHashMap<Vec<(TermId, Int)>, Column>,
    /// By variable.
    meanings: Vec<Meaning>,
    /// By column.
    quantities: Vec<Quantity>,
    /// The simplex's mark at the start of each level.
    marks: Vec<usize>,
    /// How much of the trail the simplex has seen.
    asserted: usize,
    reductions: usize,
    /// Integer values that take the place of the simplex's in the model.
    point: FxHashMap<TermId, Int>,
}

impl Prover {
    /// A prover that treats the `opaque` gates as variables. Inequalities and sums are never opaque.
    pub fn new(opaque: impl IntoIterator<Item = TermId>) -> Prover {
        Prover {
            sat: Sat::default(),
            rows: Rows::default(),
            conjectures: Conjectures::default(),
            probes: Probes::default(),
            simplex: Simplex::default(),
            walk: Justification::default(),
            opaque: opaque.into_iter().collect(),
            arithmetic: true,
            literals: FxHashMap::default(),
            columns: FxHashMap::default(),
            sums: FxHashMap::default(),
            meanings: Vec::new(),
            quantities: Vec::new(),
            marks: Vec::new(),
            asserted: 0,
            reductions: 0,
            point: FxHashMap::default(),
        }
    }

    /// A prover that also treats inequalities as Boolean variables. Its models mean nothing.
    pub fn propositional(opaque: impl IntoIterator<Item = TermId>) -> Prover {
        Prover { arithmetic: false, ..Prover::new(opaque) }
    }

    /// A prover with these hypotheses.
    pub fn assuming(proof: &mut Proof, hypotheses: &[Lit]) -> Prover {
        let mut prover = Prover::new([]);
        hypotheses.iter().for_each(|&hypothesis| prover.assume(proof, hypothesis));
        prover
    }

    /// Takes `lit` as a hypothesis of every later query.
    pub fn assume(&mut self, proof: &mut Proof, lit: Lit) {
        self.backtrack(0);
        let (literal, entry) = (self.load(proof, lit), self.sat.log.hypothesis(lit));
        self.sat.add_clause(&mut [literal], entry);
        self.walk.roots.push(Task::Literal(literal));
    }

    /// Adds a clause that the proof has.
    pub fn add_lemma(&mut self, proof: &mut Proof, lemma: &Lemma) {
        self.backtrack(0);
        let mut clause: Vec<Literal> = lemma.clause.iter().map(|&lit| self.load(proof, lit)).collect();
        let entry = self.sat.log.push(Entry::Known(lemma.id));
        self.walk.roots.push(Task::Clause(self.sat.add_clause(&mut clause, entry)));
    }

    /// Adds a clause that the proof has and that the gates imply, so that a model need not justify it.
    pub fn add_hint(&mut self, proof: &mut Proof, lemma: &Lemma) {
        self.add_lemma(proof, lemma);
        self.walk.roots.pop();
    }

    /// The hypotheses so far.
    pub fn hypotheses(&self) -> &[Lit] {
        &self.sat.log.hypotheses
    }

    /// Refutes the assumptions under the hypotheses. After `None`, [`Prover::model`] satisfies them all.
    pub fn refute(&mut self, proof: &mut Proof, assumptions: &[Lit]) -> Result<Option<Core>> {
        let given: FxHashSet<Lit> = assumptions.iter().copied().collect();
        if let Some(&lit) = assumptions.iter().find(|&&lit| given.contains(&!lit)) {
            let either = self.sat.log.push(Entry::Known(proof.excluded_middle(lit).id));
            let entry = self.sat.log.push(Entry::Resolve(vec![!lit, lit], vec![either]));
            return Ok(Some(Core { assumptions: vec![lit, !lit], entry }));
        }
        let assumptions: Vec<Literal> = assumptions.iter().map(|&lit| self.load(proof, lit)).collect();
        let core = self.search(proof, &assumptions)?;
        Ok(core.map(|Falsified { literals, entry }| Core {
            assumptions: literals.iter().map(|&l| !self.sat.lit(l)).collect(),
            entry,
        }))
    }

    /// Writes a refutation to the proof: a clause of the core's negated assumptions and the negated hypotheses.
    pub fn lemma(&mut self, proof: &mut Proof, core: &Core) -> Lemma {
        self.sat.log.write(proof, core.entry)
    }

    /// Proves that the hypotheses and `premises` imply `goal`. After `None`, [`Prover::model`] is a counterexample.
    pub fn prove(&mut self, proof: &mut Proof, premises: &[Lit], goal: Lit) -> Result<Option<Lemma>> {
        let assumptions: Vec<Lit> = premises.iter().copied().chain([!goal]).collect();
        Ok(self.refute(proof, &assumptions)?.map(|core| self.lemma(proof, &core)))
    }

    /// Proves ⋀ `premises` ⇒ `goal` from `lemmas`, as the prover's only query.
    pub fn entail(
        mut self,
        proof: &mut Proof,
        lemmas: &[&Lemma],
        premises: &[Lit],
        goal: Lit,
    ) -> Result<Option<Lemma>> {
        lemmas.iter().for_each(|lemma| self.add_lemma(proof, lemma));
        premises.iter().chain([&!goal]).for_each(|&premise| self.assume(proof, premise));
        Ok(self.refute(proof, &[])?.map(|core| self.lemma(proof, &core)))
    }

    /// The values of the variables and the opaque gates, right after a query that found no refutation.
    pub fn model(&self, proof: &Proof) -> Model {
        let is_free = |id: TermId| self.is_free(&proof.terms, id);
        let booleans =
            self.sat.variables.iter().filter(|v| is_free(v.term)).map(|v| (v.term, Int::new(v.phase.into())));
        let integers = self.columns.iter().filter(|(id, _)| is_free(**id));
        let value = |id, column| self.point.get(id).cloned().unwrap_or_else(|| self.simplex.value(column).floor());
        Model::new(booleans.chain(integers.map(|(id, column)| (*id, value(id, *column)))))
    }

    /// Whether a term's value is chosen rather than computed.
    fn is_free(&self, terms: &Builder, id: TermId) -> bool {
        match &terms[id] {
            Term::Variable(_) => true,
            Term::Le(_) | Term::Linear(_) => false,
            Term::And(operands) if operands.is_empty() => false,
            _ => self.opaque.contains(&id),
        }
    }
}
