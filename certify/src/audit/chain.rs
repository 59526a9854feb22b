//! Audits whose certificate is a chain: of a spec with quantifiers, or of a function in C.
//!
//! First comes a chain whose circuit gives the controller's outputs. For C, one more link proves the checker's
//! [`Claim`]: that the function is defined, and agrees with that circuit.

use super::direct::{self, Given};
use super::explain::Subject;
use super::findings::ChainAudit;
use crate::conclude::{IfTotal, conclude};
use crate::engines::{Solution, variables};
use crate::error::{Error, Result};
use crate::quantifiers::given::{self, Candidate};
use crate::validity::Validity;
use crate::{CertifiedChain, Options};
use pfns_check::spec::Spec;
use pfns_check::spec::controller::{Claim, Controller, Status};
use pfns_kernel::{Certificate, Chain, ChainTheorem, Int, Kind, Linear, Lit, Role, Statement, TermId, Value};
use pfns_prover::logic::{Model, ite};
use pfns_prover::{Meter, Proof};
use pfns_terms::budget::Budget;
use pfns_terms::import::Import;
use pfns_terms::{Builder, declared_ranges};

/// What was to be proved, or else an input at which it does not hold.
type Outcome<T> = Result<Result<T, Vec<Int>>>;

/// Like [`audit`](super::audit), for any spec and any controller. The certificate is of format 2.
///
/// A function in C must also be free of undefined behaviour wherever the assumptions hold.
pub fn audit_chain(spec: &Spec, controller: &Controller, options: &Options) -> Result<ChainAudit, Error> {
    if spec.kind != Kind::Spec {
        return Err(Error::NotApplicable("only a spec without state has a controller to audit".into()));
    }
    let subject = Subject::read(spec, controller, options)?;
    let outcome = match subject.reading.execution.status {
        Some(status) => emitted(&subject, status)?,
        None => match with_circuit(&subject, &subject.code, &Given::of(&subject.reading))? {
            Ok(circuit) if controller.is_c() => with_claim(&subject, &circuit.theorem)?,
            outcome => outcome,
        },
    };
    Ok(match outcome {
        Ok(certified) => ChainAudit::Correct(certified.into()),
        Err(input) => ChainAudit::Wrong(subject.fault(input)?.into()),
    })
}

/// Code from `emit c` most likely has the circuit that synthesis gives, whose proof is at hand. If it gives other
/// outputs that will do, then those are the circuit, wherever it answers.
fn emitted(subject: &Subject, status: Status) -> Outcome<CertifiedChain> {
    let (spec, options) = (subject.spec, subject.options());
    let synthesized = match spec.needs_chain() {
        true => crate::certify_chain(spec, &options)?,
        false => seal(alone(spec, crate::certify(spec, &options)?.theorem.certificate().clone()), &options)?,
    };
    match with_claim(subject, &synthesized.theorem)? {
        Err(input) if subject.judge(input.clone())?.is_none() => {}
        outcome => return Ok(outcome),
    }
    let (chain, derived) = synthesized.theorem.parts();
    let link = &chain.links[derived.circuit.ok_or_else(no_circuit)?];
    let (mut code, mut given, budget) =
        (subject.code.clone(), Given::of(&subject.reading), Budget::new(&options.limits));
    let mut import = Import::new(&link.terms, variables(&spec.statement, true), &budget);
    for equation in &link.circuit {
        let value = import.value(&mut code, equation.value)?;
        import.set(equation.variable, value);
        for own in given.functions.iter_mut().filter(|own| status.admits_overflow && own.0 == equation.variable) {
            own.1 = ite(&mut code, status.ok, own.1, value);
        }
    }
    match with_circuit(subject, &code, &given)? {
        Ok(circuit) => with_claim(subject, &circuit.theorem),
        refuted => Ok(refuted),
    }
}

/// A chain whose circuit is `given`, over the terms of `code`.
fn with_circuit(subject: &Subject, code: &Builder, given: &Given) -> Outcome<CertifiedChain> {
    let (spec, options) = (subject.spec, &subject.options());
    if spec.needs_chain() {
        let audit = &|proof: &mut Proof, statement: &Statement, values: &[Value]| {
            direct::prove(proof, statement, &given.moved(values), options)
        };
        let has_condition = given.condition.is_some();
        let candidate = Candidate { terms: code.terms(), values: given.values(), has_condition, audit };
        return match given::answer(&spec.question(), options, candidate)? {
            Ok(chain) => seal(chain, options).map(Ok),
            Err(input) => Ok(Err(input)),
        };
    }
    let mut proof = Proof { terms: code.clone(), ..crate::start(spec, options) };
    match direct::prove(&mut proof, &spec.statement, given, options)? {
        Ok(proved) => {
            let denial = crate::denial(&mut proof, spec, &proved.solution)?;
            let link = conclude(&mut proof, &spec.statement, proved.solution, denial, proved.if_total)?;
            seal(alone(spec, link), options).map(Ok)
        }
        Err(model) => Ok(Err(input_of(spec, &proof, model))),
    }
}

/// The chain with the link that ties the function to its circuit.
fn with_claim(subject: &Subject, theorem: &ChainTheorem) -> Outcome<CertifiedChain> {
    let (spec, options) = (subject.spec, &subject.options());
    let claim = Claim::new(theorem, subject.code.terms(), &subject.reading, &options.limits)?;
    let Claim { terms, statement, .. } = claim.ok_or_else(no_circuit)?;
    let meter = Meter::new(options.timeout, options.progress.clone()).with_jobs(options.jobs);
    let proof = &mut Proof::new(Builder::from_terms(&terms), meter);
    // Code from `emit c` first tests the declared ranges, and all else in it relies on them.
    let ranges = within_ranges(&mut proof.terms, spec);
    let mut validity = Validity::new(proof, statement.assumptions);
    let sound = match validity.prove_by_cases(proof, ranges, statement.requirements)? {
        Ok(lemma) => lemma,
        Err(model) => return Ok(Err(input_of(spec, proof, model))),
    };
    let (realizable, complete) = (proof.terms.constant(true), proof.truth());
    let solution =
        Solution { equations: Vec::new(), realizable, sound, complete, counterexample: None, optima: Vec::new() };
    let mut chain = theorem.parts().0.clone();
    chain.links.push(conclude(proof, &statement, solution, None, IfTotal::True)?);
    seal(chain, options).map(Ok)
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
    pfns_terms::circuit::variables(&spec.statement, Role::Input).map(|x| model.term(&proof.terms, x)).collect()
}

/// The chain of a spec without quantifiers.
fn alone(spec: &Spec, link: Certificate) -> Chain {
    Chain { question: spec.question(), eliminations: Vec::new(), lost: Vec::new(), invariant: None, links: vec![link] }
}

fn seal(chain: Chain, options: &Options) -> Result<CertifiedChain> {
    CertifiedChain::new(&chain, Vec::new(), options)
}

fn no_circuit() -> Error {
    Error::Internal("the chain has no circuit".into())
}
