//! Questions with quantifiers, answered by a chain of links.
//!
//! Two methods take turns of counted work, and share what they learn. One eliminates each block exactly, from the
//! innermost outward. The other, in `play`, learns only the instances and denials that the answer needs.

mod bounds;
mod knowledge;
mod link;
mod play;

use crate::Options;
use crate::engines::variables;
use crate::error::{Error, Result};
use crate::tuning::{QUANTIFIER_FIRST_TURN, QUANTIFIER_TURN_GROWTH};
use bounds::{Bounds, Images, due_exactly};
use knowledge::{Facts, Knowledge};
use link::Hint;
use pfns_kernel::{Certificate, Chain, Kind, Lit, Objective, Question, Statement, Value};
use pfns_prover::logic::Model;
use pfns_prover::{Meter, Proof, Substitution, literals};
use pfns_terms::Builder;

/// What a search has found out about the whole question.
enum Outcome {
    /// Every block is eliminated.
    Exact,
    /// Without inputs or objectives: these values meet the lower bound of the requirements.
    Model(Vec<Value>),
    /// Without inputs or objectives: nothing meets their upper bound.
    NoModel,
}

/// Answers a spec or a query.
pub(crate) fn answer(question: &Question, options: &Options) -> Result<Chain> {
    if matches!(question.kind, Kind::Game(_)) {
        return Err(Error::NotApplicable("no engine solves a spec with state".into()));
    }
    let known = &mut Knowledge::new(question, options);
    let meter = Meter::new(options.timeout, options.progress.clone()).with_jobs(options.jobs);
    let search = &mut Proof::new(Builder::from_terms(&question.terms[..known.variables]), meter);
    for (block, _) in due_exactly(question).into_iter().enumerate().filter(|entry| entry.1) {
        known.eliminate(search, block)?;
    }
    let outcome = take_turns(known, search)?;
    let (mut links, mut eliminations) = (Vec::new(), Vec::new());
    let mut images = Images::default();
    for (index, term) in question.terms.iter().enumerate() {
        let image = match known.block_at(index) {
            None => images.copy(&mut search.terms, term),
            Some(block) => {
                let before = links.len();
                let bounds = prove_block(known, search, block, images.of(question.blocks[block].body), &mut links)?;
                eliminations.push((links.len() - before) as u32);
                bounds
            }
        };
        images.0.push(image);
    }
    links.extend(prove_circuit(known, search, &images, outcome)?);
    Ok(Chain { question: question.clone(), eliminations, lost: Vec::new(), invariant: None, links })
}

fn take_turns(known: &mut Knowledge, search: &mut Proof) -> Result<Outcome> {
    let statement = &known.question.statement;
    let eliminate_all = |known: &mut Knowledge, search: &mut Proof| {
        (0..known.facts.len()).try_for_each(|block| known.eliminate(search, block)).map(|()| Outcome::Exact)
    };
    if known.question.kind != Kind::Satisfy || !statement.objectives.is_empty() {
        return eliminate_all(known, search);
    }
    let (unknowns, mut work) = (variables(statement, false), QUANTIFIER_FIRST_TURN);
    loop {
        let play = |search: &mut Proof| play::find(known, search, &unknowns, statement.requirements, &mut Model::default());
        match search.within(work, play)? {
            Some(Some(mut model)) => {
                return Ok(Outcome::Model(unknowns.iter().map(|&id| play::constant(search, &mut model, id)).collect()));
            }
            Some(None) => return Ok(Outcome::NoModel),
            None => search.within(work, |search| eliminate_all(known, search))?,
        };
        work = work.saturating_mul(QUANTIFIER_TURN_GROWTH);
    }
}

/// Adds the links of a block, and gives the bounds that the kernel will draw from them.
///
/// The bounds of the body have only tightened since each fact was learned, so each still holds.
fn prove_block(known: &mut Knowledge, search: &mut Proof, block: usize, body: Bounds, links: &mut Vec<Certificate>) -> Result<Bounds> {
    let Facts { exact, instances, denials } = std::mem::take(&mut known.facts[block]);
    if let Some(elimination) = exact {
        links.push(elimination.link);
        return Ok(Bounds::exact(elimination.formula));
    }
    let (bound, first) = (&known.question.blocks[block].bound, links.len());
    for instance in instances {
        let mut substitution = Substitution::new(bound.iter().copied().zip(instance.values.iter().copied()));
        let guard = substitution.lit(&mut search.terms, body.lower);
        let statement = link::statement(known.variables, bound, guard, body.lower);
        links.push(link::prove(search, statement, Hint::Witness(instance.values))?);
    }
    for denial in denials {
        links.push(link::prove(search, link::statement(known.variables, bound, denial, body.upper), Hint::Denied)?);
    }
    let (terms, mut shown, mut denied) = (&mut search.terms, Vec::new(), Vec::new());
    for link in &links[first..] {
        let formulas = [link.statement.assumptions, link.statement.requirements, link.realizable];
        let images = Images::import(terms, &link.terms, &formulas);
        let [context, formula, realizable] = formulas.map(|lit| images.of(lit).lower);
        if formula == body.lower {
            shown.push(terms.and(vec![context, realizable]));
        }
        if formula == body.upper {
            denied.push(terms.and(vec![context, !realizable]));
        }
    }
    Ok(Bounds { lower: terms.or(shown), upper: !terms.or(denied) })
}

/// The link with the circuit, and its confirmation if the requirements are known only between bounds.
fn prove_circuit(known: &Knowledge, search: &mut Proof, images: &Images, outcome: Outcome) -> Result<Vec<Certificate>> {
    let asked = &known.question.statement;
    let (assumptions, requirements) = (images.of(asked.assumptions).lower, images.of(asked.requirements));
    let objectives = asked.objectives.iter().map(|goal| Objective { term: images.int(goal.term), ..*goal }).collect();
    let statement = Statement { variables: asked.variables.clone(), assumptions, requirements: requirements.upper, objectives };
    let hint = match outcome {
        Outcome::Exact => Hint::Open(known.options),
        Outcome::Model(values) => Hint::Witness(values),
        Outcome::NoModel => Hint::Denied,
    };
    let circuit = link::prove(search, statement, hint)?;
    if requirements.is_exact() {
        return Ok(vec![circuit]);
    }
    let computed: Vec<Lit> = literals(&circuit.circuit).chain([circuit.realizable]).collect();
    let imported = Images::import(&mut search.terms, &circuit.terms, &computed);
    let premises = search.terms.and(computed.iter().map(|&lit| imported.of(lit).lower).chain([assumptions]).collect());
    let confirmation = link::statement(asked.variables.len(), &[], premises, requirements.lower);
    Ok(vec![circuit, link::prove(search, confirmation, Hint::Valid)?])
}
