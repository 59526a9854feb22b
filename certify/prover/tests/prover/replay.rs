//! Has the kernel check a proof's steps, and that its lemmas say what they should.

use pfns_kernel::{Certificate, Conclusion, Lit, Role, Statement, Step, Term, Totality, Variable, verify};
use pfns_prover::{Lemma, Proof};

/// Asserts that `lemma` shows ⋀ `premises` ⇒ `goal`, and adds a step that only a lemma with that clause passes.
pub fn expect(proof: &mut Proof, lemma: &Lemma, premises: &[Lit], goal: Lit) {
    let truth = proof.terms.constant(true);
    let trivial = goal == truth || premises.contains(&!truth);
    for &lit in &lemma.clause {
        assert!(lit == goal || premises.contains(&!lit) || (trivial && lit == truth), "{lit:?} is no premise");
    }
    proof.push(Step::Resolve(lemma.clause.clone(), vec![lemma.id]));
}

/// Asserts that the kernel accepts every step, in a certificate of the spec "true".
pub fn replay(mut proof: Proof, seed: u64) {
    let (truth, trivial) = (proof.terms.constant(true), proof.truth().id);
    let spec = !proof.terms.raw(Term::And(vec![truth, !truth])).lit();
    let unfolded = proof.push(Step::Define(spec.term(), 1, Vec::new()));
    let sound = proof.push(Step::Resolve(vec![spec], vec![trivial, unfolded]));
    let terms = proof.terms.terms().to_vec();
    let input = |index: usize| Variable { name: format!("x{index}"), role: Role::Input, parameters: Vec::new() };
    let variables = (0..terms.iter().filter(|term| matches!(term, Term::Variable(_))).count()).map(input).collect();
    let certificate = Certificate {
        terms,
        statement: Statement { variables, assumptions: truth, requirements: truth, objectives: Vec::new() },
        circuit: Vec::new(),
        realizable: truth,
        steps: std::mem::take(&mut proof.steps),
        conclusion: Conclusion {
            spec,
            sound,
            complete: trivial,
            optima: Vec::new(),
            totality: Totality::Total(trivial),
        },
    };
    if let Err(rejection) = verify(certificate, u64::MAX) {
        panic!("seed {seed}: {rejection}");
    }
}
