//! Audits whose certificate is a chain: of a spec with quantifiers or state, or of a function in C.
//!
//! First comes a chain whose circuit gives the controller's outputs. For C, one more link proves the checker's
//! [`Claim`]: that the function is defined, and agrees with that circuit.

use super::direct::{self, Given};
use super::duties;
use super::explain::Subject;
use super::findings::ChainAudit;
use crate::conclude::{IfTotal, conclude};
use crate::engines::Solution;
use crate::error::{Error, Result};
use crate::games::{self, audit::Kept};
use crate::quantifiers::given::{self, Candidate};
use crate::{Certified, CertifiedChain, CertifiedGame, Options};
use pfns_check::spec::Spec;
use pfns_check::spec::controller::{Claim, Controller};
use pfns_kernel::{Certificate, Chain, Int, Kind, Linear, Lit, Role, Statement, TermId, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Implication, Meter, Proof};
use pfns_terms::circuit::variables;
use pfns_terms::{Builder, Checked, declared_ranges};
use std::time::Duration;

/// What was to be proved, or else an input at which it does not hold.
type Outcome<T> = Result<Result<T, Vec<Int>>>;

/// Like [`audit`](super::audit), for any spec and any controller. The certificate is of format 2.
///
/// A function in C must also be free of undefined behaviour wherever the assumptions hold. For a spec with state, the
/// controller is one step, and must be right in the states that it can reach.
pub fn audit_chain(spec: &Spec, controller: &Controller, options: &Options) -> Result<ChainAudit, Error> {
    if !matches!(spec.kind, Kind::Spec | Kind::Game(_)) {
        return Err(Error::NotApplicable("a query has no controller to audit".into()));
    }
    let subject = &Subject::read(spec, controller, options)?;
    let (mut code, mut given) = (subject.code.clone(), Given::of(&subject.reading));
    // Code from `emit c` most likely has the circuit that synthesis gives, whose proof is then at hand.
    if let Some(status) = subject.reading.execution.status
        && let ChainAudit::Correct { certified, stall } = synthesize(subject)?
        && let Some(circuit) = Checked::of_chain(&certified.theorem)
    {
        match with_claim(subject, &certified)? {
            Ok(certified) => return Ok(ChainAudit::Correct { certified, stall }),
            Err(input) if spec.kind == Kind::Spec => {
                if let Some(fault) = subject.judge(input, None)? {
                    return Ok(ChainAudit::Wrong(fault.into()));
                }
            }
            Err(_) => {}
        }
        // It may give other outputs that will do. Where it overflows it gives none, and the synthesized ones stand in.
        if status.admits_overflow {
            given.fill_in(&mut code, status.ok, circuit.certificate(), &options.limits)?;
        }
    }
    Ok(match with_circuit(subject, code, &given)? {
        ChainAudit::Correct { certified, stall } if controller.is_c() => match with_claim(subject, &certified)? {
            Ok(certified) => ChainAudit::Correct { certified, stall },
            Err(input) => ChainAudit::Wrong(subject.fault(input)?.into()),
        },
        found => found,
    })
}

/// The chain that `pfns-certify` writes for the spec. It has no circuit if a game is lost.
fn synthesize(subject: &Subject) -> Result<ChainAudit> {
    let (spec, options) = (subject.spec, &subject.options());
    if let Kind::Game(_) = spec.kind {
        let CertifiedGame { theorem, bytes, stall, .. } = crate::certify_game(spec, options)?;
        let certified = CertifiedChain { theorem, bytes, parts: Vec::new(), checking: Duration::ZERO };
        return Ok(ChainAudit::Correct { certified: certified.into(), stall });
    }
    let certified = if spec.needs_chain() {
        crate::certify_chain(spec, options)?
    } else {
        let Certified { theorem, parts, .. } = crate::certify(spec, options)?;
        CertifiedChain::new(&alone(spec, theorem.certificate().clone()), parts, options)?
    };
    Ok(ChainAudit::Correct { certified: certified.into(), stall: None })
}

/// A chain whose circuit is `given`, over the terms of `code`.
fn with_circuit(subject: &Subject, mut code: Builder, given: &Given) -> Result<ChainAudit> {
    let (spec, options) = (subject.spec, &subject.options());
    let audit = &|proof: &mut Proof, statement: &Statement, values: &[Value]| {
        direct::prove(proof, statement, &given.moved(values), options)
    };
    let correct = |chain: Chain, stall| {
        Ok(ChainAudit::Correct { certified: CertifiedChain::new(&chain, Vec::new(), options)?.into(), stall })
    };
    let (values, has_condition) = (given.values(), given.condition.is_some());
    if let Kind::Game(memories) = &spec.kind {
        let duties = duties::of_step(subject, memories, &mut code);
        let step = Candidate { terms: code.terms(), values, has_condition, audit };
        return match games::audit::audit(spec, options, step, duties)? {
            Ok(Kept { chain, stall }) => correct(chain, stall),
            Err(run) => Ok(ChainAudit::Wrong(subject.fault_after(run)?.into())),
        };
    }
    let outcome = if spec.needs_chain() {
        given::answer(&spec.question(), options, Candidate { terms: code.terms(), values, has_condition, audit })?
    } else {
        without_quantifiers(spec, Proof { terms: code, ..crate::start(spec, options) }, given, options)?
    };
    match outcome {
        Ok(chain) => correct(chain, None),
        Err(input) => Ok(ChainAudit::Wrong(subject.fault(input)?.into())),
    }
}

fn without_quantifiers(spec: &Spec, mut proof: Proof, given: &Given, options: &Options) -> Outcome<Chain> {
    Ok(match direct::prove(&mut proof, &spec.statement, given, options)? {
        Ok(proved) => {
            let denial = crate::denial(&mut proof, spec, &proved.solution)?;
            Ok(alone(spec, conclude(&mut proof, &spec.statement, proved.solution, denial, proved.if_total)?))
        }
        Err(model) => Err(input_of(spec, &proof, model)),
    })
}

/// The chain with the link that ties the function to its circuit.
fn with_claim(subject: &Subject, circuit: &CertifiedChain) -> Outcome<Box<CertifiedChain>> {
    let (spec, options) = (subject.spec, &subject.options());
    let claim = Claim::new(&circuit.theorem, subject.code.terms(), &subject.reading, &options.limits)?;
    let Claim { terms, statement, .. } = claim.ok_or_else(|| Error::Internal("the chain has no circuit".into()))?;
    let meter = Meter::new(options.timeout, options.progress.clone()).with_jobs(options.jobs);
    let proof = &mut Proof::new(Builder::from_terms(&terms), meter);
    let claim = Implication { context: statement.assumptions, premises: &[], goal: statement.requirements };
    let answer = if subject.reading.execution.status.is_some() {
        // Code from `emit c` first tests the declared ranges, and all else in it relies on them.
        let ranges = within_ranges(&mut proof.terms, spec);
        claim.decide_by_cases(proof, ranges)?
    } else {
        claim.decide(proof)?
    };
    let sound = match answer {
        Ok(lemma) => lemma,
        Err(model) => return Ok(Err(input_of(spec, proof, model))),
    };
    let (realizable, complete) = (proof.terms.constant(true), proof.truth());
    let solution =
        Solution { equations: Vec::new(), realizable, sound, complete, counterexample: None, optima: Vec::new() };
    let mut chain = circuit.theorem.parts().0.clone();
    chain.links.push(conclude(proof, &statement, solution, None, IfTotal::True)?);
    Ok(Ok(CertifiedChain::new(&chain, circuit.parts.clone(), options)?.into()))
}

/// That each input is within its declared range.
fn within_ranges(terms: &mut Builder, spec: &Spec) -> Lit {
    let mut bounds = Vec::new();
    for (variable, (low, high)) in (0..).map(TermId).zip(declared_ranges(&spec.terms, &spec.statement)) {
        bounds.extend(low.map(|low| terms.le(&Linear::constant(low), &Linear::term(variable))));
        bounds.extend(high.map(|high| terms.le(&Linear::term(variable), &Linear::constant(high))));
    }
    terms.and(bounds)
}

fn input_of(spec: &Spec, proof: &Proof, mut model: Model) -> Vec<Int> {
    variables(&spec.statement, Role::Input).map(|x| model.term(&proof.terms, x)).collect()
}

/// The chain of a spec without quantifiers.
fn alone(spec: &Spec, link: Certificate) -> Chain {
    Chain { question: spec.question(), eliminations: Vec::new(), lost: Vec::new(), invariant: None, links: vec![link] }
}
