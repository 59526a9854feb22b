//! What a theorem says, in a few lines for a person and as JSON.

use crate::assignment::{Assignment, listed};
use crate::{Checked, circuit, cone, digest};
use pfns_kernel::{Certificate, ChainTheorem, Kind, Role, Term, Theorem, Totality};
use serde_json::{Value, json};
use std::fmt;

const RULES: [&str; 7] = ["define", "resolve", "cut", "witness", "affine", "interval", "local"];

/// The summary of a theorem. It displays as indented lines, to stand under a headline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether outputs exist for every input. For a spec with state, whether it is realizable.
    pub total: bool,
    /// Whether the spec has objectives. If it has, the outputs are optimal.
    pub optimal: bool,
    /// The terms of the circuit and of realizable together, without variables and constants.
    pub gates: usize,
    /// Each of the kernel's rules, and how many steps use it.
    pub rules: Vec<(&'static str, usize)>,
    /// The SHA-256 of the statement, in hexadecimal.
    pub digest: String,
    /// For an unrealizable spec with state: every controller can be made to fail within so many steps.
    pub steps: Option<usize>,
    /// The number of memories, for a spec with state.
    memories: Option<usize>,
    inputs: usize,
    outputs: usize,
    counterexample: Option<Assignment>,
    /// The same as equations, with each array as one list.
    equations: Option<Vec<String>>,
}

/// [`Verdict::gates`], for a certificate that need not be verified.
///
/// Panics if a term points outside the certificate, which the kernel would reject.
pub fn gates(certificate: &Certificate) -> usize {
    let used = cone(&certificate.terms, circuit::roots(certificate));
    let is_gate = |term: &Term| term.operands().next().is_some();
    certificate.terms.iter().zip(used).filter(|&(term, used)| used && is_gate(term)).count()
}

impl Verdict {
    /// Summarizes a theorem.
    pub fn new(theorem: &Theorem) -> Verdict {
        Verdict::of(theorem.into())
    }

    /// The same, for a spec's theorem of either format. The steps are those of all links.
    pub fn of(theorem: Checked) -> Verdict {
        let certificate = theorem.certificate();
        let Certificate { terms, statement, conclusion, .. } = certificate;
        let links = theorem.chain().map_or(std::slice::from_ref(certificate), |chain| &chain.links);
        let counterexample = match &conclusion.totality {
            Totality::Total(_) => None,
            Totality::Partial(inputs) => Some(inputs),
        };
        Verdict {
            total: counterexample.is_none(),
            optimal: !statement.objectives.is_empty(),
            gates: gates(certificate),
            rules: rule_uses(links),
            steps: None,
            memories: theorem.is_game().then_some(theorem.memories().len()),
            digest: theorem.digest(),
            inputs: circuit::variables(statement, Role::Input).count() - theorem.memories().len(),
            outputs: circuit::variables(statement, Role::Output).count(),
            counterexample: counterexample.map(|inputs| Assignment::new(statement, terms, Role::Input, inputs)),
            equations: counterexample.map(|inputs| listed(statement, terms, Role::Input, inputs)),
        }
    }

    /// The same, for a spec with state that no controller meets. `None` for any other chain.
    pub fn of_lost_game(theorem: &ChainTheorem) -> Option<Verdict> {
        let (chain, derived) = theorem.parts();
        let (Kind::Game(memories), None) = (&chain.question.kind, derived.circuit) else { return None };
        let statement = &chain.question.statement;
        Some(Verdict {
            total: false,
            optimal: false,
            gates: 0,
            rules: rule_uses(&chain.links),
            digest: digest::question_digest(&chain.question),
            steps: Some(chain.lost.len()),
            memories: Some(memories.len()),
            inputs: circuit::variables(statement, Role::Input).count() - memories.len(),
            outputs: circuit::variables(statement, Role::Output).count(),
            counterexample: None,
            equations: None,
        })
    }

    /// The object that `pfns-check --json` prints.
    pub fn to_json(&self) -> Value {
        let rules: serde_json::Map<_, _> = self.rules.iter().map(|&(rule, uses)| (rule.into(), uses.into())).collect();
        let mut json = json!({
            "verdict": "verified",
            "total": self.total,
            "counterexample": self.counterexample.as_ref().map(Assignment::to_json),
            "optimal": self.optimal,
            "gates": self.gates,
            "rules": rules,
            "digest": self.digest,
        });
        if self.memories.is_some() {
            json["steps"] = self.steps.into();
        }
        json
    }
}

fn rule_uses(links: &[Certificate]) -> Vec<(&'static str, usize)> {
    let mut rules = RULES.map(|rule| (rule, 0));
    for step in links.iter().flat_map(|link| &link.steps) {
        if let Some((_, uses)) = rules.iter_mut().find(|(rule, _)| *rule == step.rule()) {
            *uses += 1;
        }
    }
    rules.to_vec()
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.equations {
            None if self.memories.is_some() => match self.steps {
                None => {
                    writeln!(f, "  realizable  the requirements hold at every step, for as long as the assumptions do")?
                }
                Some(steps) => {
                    writeln!(f, "  lost        every controller can be made to fail within {}", counted(steps, "step"))?
                }
            },
            None => writeln!(f, "  total       outputs exist for every input that meets the assumptions")?,
            Some(input) if input.is_empty() => writeln!(f, "  partial     no outputs meet the requirements")?,
            Some(input) => writeln!(f, "  partial     no outputs exist at {}", input.join(", "))?,
        }
        if self.optimal {
            let rivals = if self.memories.is_some() {
                "from which they can be kept for ever"
            } else {
                "that meet the requirements"
            };
            writeln!(f, "  optimal     no outputs {rivals} are better")?;
        }
        let (inputs, outputs) = (counted(self.inputs, "input"), counted(self.outputs, "output"));
        let state = self.memories.map(|count| format!(", {}", counted(count, "state variable"))).unwrap_or_default();
        if self.steps.is_none() {
            writeln!(f, "  circuit     {inputs}, {outputs}{state}, {}", counted(self.gates, "gate"))?;
        }
        let used = self.rules.iter().filter(|rule| rule.1 > 0).map(|(rule, uses)| format!("{uses} {rule}"));
        let steps = counted(self.rules.iter().map(|rule| rule.1).sum(), "step");
        writeln!(f, "  proof       {steps}: {}", used.collect::<Vec<_>>().join(", "))?;
        writeln!(f, "  digest      {}", self.digest)
    }
}
