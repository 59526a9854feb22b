//! Transport: carries a formula or a sum from one value of some variables to another, gate by gate.
//!
//! Given y ≤ z it proves φ\[y\] ⇒ φ\[z\], or t\[y\] ≤ t\[z\], by the [`Polarity`] of each gate. Given y = z it proves
//! either for any φ and t. Each gate takes a few steps, and none looks below its operands.

use super::lemmas::substitute;
use super::query::{Query, surface};
use crate::analysis::polarity::{Claim, Polarity, Switch};
use crate::error::Result;
use pfns_kernel::{Int, Linear, Lit, Step, Term, TermId, Value};
use pfns_prover::{Lemma, Proof, Substitution};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::FxHashMap;

/// One move of the variables of a [`Polarity`].
pub(super) struct Transport<'a> {
    polarity: &'a Polarity,
    before: Substitution,
    after: Substitution,
    /// The context, then the caller's premises.
    premises: Vec<Lit>,
    /// Their conjunction, which stands for them in the lemmas about gates.
    hypothesis: Lit,
    /// What else the hypothesis implies of the variables.
    facts: Vec<Lemma>,
    /// `None` for a claim that is a tautology.
    proved: FxHashMap<Claim, Option<Lemma>>,
}

/// A claim in literals: `from` ⇒ `to`.
struct Statement {
    from: Lit,
    to: Lit,
}

impl<'a> Transport<'a> {
    /// The move from `before` to `after`; an empty substitution leaves the variables as they are.
    ///
    /// The `premises` must imply each claim about a variable that a goal needs, without a look inside its values.
    pub fn new(
        proof: &mut Proof,
        polarity: &'a Polarity,
        [before, after]: [Substitution; 2],
        premises: &[Lit],
    ) -> Transport<'a> {
        let premises = [&[polarity.context], premises].concat();
        let hypothesis = proof.terms.raw(Term::And(premises.clone())).lit();
        Transport { polarity, before, after, premises, hypothesis, facts: Vec::new(), proved: FxHashMap::default() }
    }

    /// The move of one integer.
    pub fn of(
        proof: &mut Proof,
        polarity: &'a Polarity,
        variable: TermId,
        values: [&Linear; 2],
        premises: &[Lit],
    ) -> Transport<'a> {
        let ends = values.map(|value| match proof.terms.int(value.clone()) {
            value if value == variable => Substitution::default(),
            value => Substitution::new([(variable, Value::Int(value))]),
        });
        Transport::new(proof, polarity, ends, premises)
    }

    /// Takes the caller's proof that the premises imply a `fact` about the variables.
    pub fn assume(&mut self, proof: &mut Proof, fact: Lit, lemma: &Lemma) -> Result<()> {
        let statement = Statement { from: proof.terms.constant(true), to: fact };
        self.facts.push(self.unpack(proof, &statement, lemma)?);
        Ok(())
    }

    /// Takes the caller's proof that the premises carry `lit`, so that nothing below it is read.
    pub fn grant(&mut self, proof: &mut Proof, lit: Lit, lemma: &Lemma) -> Result<()> {
        let statement = self.statement(proof, Claim::Keeps(lit));
        let lemma = match statement.is_trivial(proof) {
            true => None,
            false => Some(self.unpack(proof, &statement, lemma)?),
        };
        self.proved.insert(Claim::Keeps(lit), lemma);
        Ok(())
    }

    /// The lemma context ∧ premises ∧ `lit` before ⇒ `lit` after.
    pub fn keeps(&mut self, proof: &mut Proof, lit: Lit) -> Result<Lemma> {
        self.prove(proof, &[Claim::Keeps(lit)])?;
        let statement = self.statement(proof, Claim::Keeps(lit));
        let lemma = self.proved.get(&Claim::Keeps(lit)).cloned().flatten();
        self.release(proof, &statement, lemma)
    }

    /// The lemma context ∧ premises ⇒ `sum` after ≤ `sum` before. Its literal is the `atom` of their difference.
    pub fn lowers(&mut self, proof: &mut Proof, sum: &Linear) -> Result<Lemma> {
        let needs = self.polarity.of_sum(sum, false);
        self.prove(proof, &needs)?;
        let [before, after] = self.images(proof, sum);
        let statement = Statement { from: proof.terms.constant(true), to: proof.terms.atom(after.minus(&before)) };
        let lemma = self.add_up(proof, sum, &needs, &statement, [Int::ZERO, Int::ONE])?;
        self.release(proof, &statement, Some(lemma))
    }

    /// A sum before and after.
    pub fn images(&mut self, proof: &mut Proof, sum: &Linear) -> [Linear; 2] {
        [&mut self.before, &mut self.after]
            .map(|side| substitute(&mut proof.terms, side, std::slice::from_ref(sum)).remove(0))
    }

    /// A literal before and after.
    pub fn lits(&mut self, proof: &mut Proof, lit: Lit) -> [Lit; 2] {
        [&mut self.before, &mut self.after].map(|side| side.lit(&mut proof.terms, lit))
    }

    /// Puts the premises in the place of the hypothesis.
    fn release(&self, proof: &mut Proof, statement: &Statement, lemma: Option<Lemma>) -> Result<Lemma> {
        let Statement { from, to } = *statement;
        let Some(lemma) = lemma else { return Ok(if from == to { proof.excluded_middle(to) } else { proof.truth() }) };
        let hidden: Vec<TermId> = self.premises.iter().chain([&from, &to]).map(|lit| lit.term()).collect();
        let premises: Vec<Lit> = self.premises.iter().copied().chain(statement.premise(proof)).collect();
        Ok(proof.deduce(&[&lemma], &premises, to, &hidden)?)
    }

    /// Puts the hypothesis in the place of the premises.
    fn unpack(&self, proof: &mut Proof, statement: &Statement, lemma: &Lemma) -> Result<Lemma> {
        let hidden: Vec<TermId> = lemma.clause.iter().map(|lit| lit.term()).collect();
        Ok(proof.deduce(&[lemma], &self.given(proof, statement), statement.to, &hidden)?)
    }

    fn given(&self, proof: &Proof, statement: &Statement) -> Vec<Lit> {
        [self.hypothesis].into_iter().chain(statement.premise(proof)).collect()
    }

    fn statement(&mut self, proof: &mut Proof, claim: Claim) -> Statement {
        if let Claim::Keeps(lit) = claim {
            let [from, to] = self.lits(proof, lit);
            return Statement { from, to };
        }
        let [before, after] = self.images(proof, &Linear::term(claim.term()));
        let gap = if matches!(claim, Claim::Rises(_)) { before.minus(&after) } else { after.minus(&before) };
        let from = proof.terms.constant(true);
        Statement { from, to: if gap == Linear::constant(Int::ZERO) { from } else { proof.terms.atom(gap) } }
    }

    fn prove(&mut self, proof: &mut Proof, goals: &[Claim]) -> Result<()> {
        for claim in self.polarity.plan(&proof.terms, goals, |claim| self.proved.contains_key(&claim)) {
            if !self.proved.contains_key(&claim) {
                let statement = self.statement(proof, claim);
                let lemma = if statement.is_trivial(proof) { None } else { Some(self.gate(proof, claim, &statement)?) };
                self.proved.insert(claim, lemma);
            }
        }
        Ok(())
    }

    fn gate(&mut self, proof: &mut Proof, claim: Claim, statement: &Statement) -> Result<Lemma> {
        let needs = self.polarity.needs(&proof.terms, claim);
        proof.meter.spend(20 * (1 + needs.len()))?;
        match (claim, &proof.terms[claim.term()]) {
            _ if self.polarity.is_moving(claim.term()) => self.variable(proof, statement),
            (Claim::Keeps(lit), Term::And(_)) => self.connective(proof, lit.term(), &needs, statement),
            (Claim::Keeps(lit), _) => {
                let sum = proof.terms.as_inequality(lit).expect("a Boolean gate is a conjunction or an inequality");
                let divisors = self.images(proof, &sum).map(|image| image.content());
                self.add_up(proof, &sum, &needs, statement, divisors)
            }
            _ => self.ask(proof, claim.term(), &needs, statement),
        }
    }

    fn lemmas(&self, claims: &[Claim]) -> Vec<&Lemma> {
        claims.iter().filter_map(|claim| self.proved[claim].as_ref()).collect()
    }

    fn variable(&self, proof: &mut Proof, statement: &Statement) -> Result<Lemma> {
        let given = self.given(proof, statement);
        Query::new(&self.facts).hide([self.polarity.context]).prove(proof, &given, statement.to)
    }

    fn connective(&mut self, proof: &mut Proof, gate: TermId, needs: &[Claim], statement: &Statement) -> Result<Lemma> {
        let mut hidden = vec![self.hypothesis.term()];
        for operand in proof.terms[gate].operands().collect::<Vec<_>>() {
            hidden.extend(self.lits(proof, operand.term().0.lit()).map(Lit::term));
        }
        Ok(proof.deduce(&self.lemmas(needs), &self.given(proof, statement), statement.to, &hidden)?)
    }

    /// One cut: the statement's two inequalities, times what they were divided by, and the claims about the summands.
    fn add_up(
        &mut self,
        proof: &mut Proof,
        sum: &Linear,
        needs: &[Claim],
        statement: &Statement,
        [from, to]: [Int; 2],
    ) -> Result<Lemma> {
        let mut cut = vec![(!statement.from, from), (statement.to, to)];
        for &claim in needs {
            cut.push((!self.statement(proof, claim).to, sum.coefficient(claim.term()).abs()));
        }
        cut.retain(|entry| proof.terms.as_constant(entry.0).is_none());
        let negations: Vec<Linear> = cut.iter().filter_map(|entry| proof.terms.as_inequality(!entry.0)).collect();
        let parts: Vec<(&Int, &Linear)> = cut.iter().map(|entry| &entry.1).zip(&negations).collect();
        let (given, mut lemmas) = (self.given(proof, statement), self.lemmas(needs));
        // The sum is no contradiction if the builder has folded an inequality by the range of a remainder.
        let adds_up = Linear::sum(&parts, Int::ZERO).as_constant().is_some_and(IntExt::is_positive);
        let clause = cut.iter().map(|entry| entry.0).collect();
        let cut = adds_up.then(|| proof.derive(Step::Cut(cut), clause));
        lemmas.extend(&cut);
        Ok(proof.entail(&lemmas, &given, statement.to, &[self.hypothesis.term()])?)
    }

    /// An integer gate, by one query that sees its definition alone.
    fn ask(&mut self, proof: &mut Proof, gate: TermId, needs: &[Claim], statement: &Statement) -> Result<Lemma> {
        let mut hidden = vec![self.hypothesis.term()];
        for operand in proof.terms[gate].operands().collect::<Vec<_>>() {
            let (lits, sums) = match operand {
                Value::Bool(lit) => (self.lits(proof, lit).to_vec(), Vec::new()),
                Value::Int(id) => (Vec::new(), self.images(proof, &proof.terms.form(id)).to_vec()),
            };
            hidden.extend(surface(&proof.terms, lits, &sums));
        }
        let sign = self.sign(proof, gate)?;
        let lemmas: Vec<&Lemma> = self.lemmas(needs).into_iter().chain(&sign).collect();
        Ok(proof.entail(&lemmas, &[self.hypothesis], statement.to, &hidden)?)
    }

    /// The lemma that orders the branches of a switch, if that takes the context.
    fn sign(&mut self, proof: &mut Proof, gate: TermId) -> Result<Option<Lemma>> {
        let (low, high) = match (self.polarity.switch(gate), &proof.terms[gate]) {
            (Some(Switch::Up), &Term::Ite(_, high, low)) | (Some(Switch::Down), &Term::Ite(_, low, high)) => {
                (low, high)
            }
            _ => return Ok(None),
        };
        let [gap, _] = self.images(proof, &proof.terms.form(low).minus(&proof.terms.form(high)));
        if gap.as_constant().is_some() {
            return Ok(None);
        }
        let statement = Statement { from: proof.terms.constant(true), to: proof.terms.atom(gap) };
        let lemma = proof.entail(&[], &[self.polarity.context], statement.to, &[])?;
        self.unpack(proof, &statement, &lemma).map(Some)
    }
}

impl Statement {
    fn premise(&self, proof: &Proof) -> Option<Lit> {
        Some(self.from).filter(|&from| from != proof.terms.constant(true))
    }

    fn is_trivial(&self, proof: &Proof) -> bool {
        self.from == self.to || self.to == proof.terms.constant(true) || self.from == proof.terms.constant(false)
    }
}
