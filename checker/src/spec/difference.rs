//! Says how a spec differs from the one that a theorem is about. It words a rejection, and decides nothing.
//!
//! A reader orders the operands of a gate by what they are. So over the same variables, a formula that two specs
//! share has the same gates in both, and only their positions differ.

use super::side::Side;
use super::{Place, Spec};
use pfns_kernel::{Certificate, ChainTheorem, Kind, Lit, Objective, Question, Statement, Term, TermId, Theorem, Value};
use pfns_terms::blocks::{Blocks, memories};
use pfns_terms::conjunction::{implied, parts};
use pfns_terms::digest::statement_terms;
use pfns_terms::names;
use std::collections::{HashMap, HashSet};
use std::fmt;

/// The most formulas that are listed from either side.
const LISTED: usize = 5;

/// The first kind of part in which two specs differ. It displays as a cause, and indented lines of detail.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    cause: String,
    /// Where each part stands, and its text.
    details: Vec<(String, String)>,
}

impl Difference {
    /// Compares `spec` with the theorem's, which must be another.
    pub fn between(theorem: &Theorem, spec: &Spec) -> Difference {
        let Certificate { terms, statement, .. } = theorem.certificate();
        let terms = statement_terms(statement, terms);
        Difference::of(Side { terms, statement, blocks: Blocks::default(), kind: &Kind::Spec }, spec)
    }

    /// The same, for the question of a chain.
    pub fn of_chain(theorem: &ChainTheorem, spec: &Spec) -> Difference {
        let Question { terms, statement, blocks, kind } = &theorem.parts().0.question;
        Difference::of(Side { terms, statement, blocks: Blocks(blocks), kind }, spec)
    }

    fn of(proved: Side, spec: &Spec) -> Difference {
        let Spec { terms, statement, blocks, kind, .. } = spec;
        let written = Side { terms, statement, blocks: Blocks(blocks), kind };
        if proved.reading() != written.reading() {
            return Difference::plain(format!("the file is {}, and not {}", written.reading(), proved.reading()));
        }
        let [assumed, required] = match kind {
            Kind::Satisfy => ["assertion"; 2],
            Kind::Eliminate => ["assertion", "formula"],
            _ => ["assumption", "requirement"],
        };
        let found = declarations(proved, written, spec).or_else(|| {
            let comparison = Comparison::new(proved, written);
            (comparison.memories(&spec.declarations))
                .or_else(|| comparison.formulas(assumed, |statement| statement.assumptions, &spec.assumptions))
                .or_else(|| comparison.formulas(required, |statement| statement.requirements, &spec.requirements))
                .or_else(|| comparison.objectives(&spec.objectives))
        });
        let regrouped = "they state the same conditions, but group them otherwise or differ in a hidden output";
        found.unwrap_or_else(|| Difference::plain(regrouped.into()))
    }

    fn plain(cause: String) -> Difference {
        Difference { cause, details: Vec::new() }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.details.iter().try_for_each(|(place, text)| write!(f, "\n  {place:<12} {text}"))
    }
}

/// The first input or output that one side lacks, has as another kind, or has in another position.
fn declarations(proved: Side, written: Side, spec: &Spec) -> Option<Difference> {
    let mut unmatched: HashMap<&str, usize> = proved.declared().map(|(index, v)| (v.name.as_str(), index)).collect();
    let named = |index: usize| {
        format!("{} on line {}", names::show(&written.statement.variables[index].name), spec.declarations[index].line)
    };
    for (index, variable) in written.declared() {
        let (here, there) =
            (written.describe(index), unmatched.remove(variable.name.as_str()).map(|at| proved.describe(at)));
        let cause = match there {
            None => format!("{} is {here} that the certificate does not have", named(index)),
            Some(there) if there != here => format!("{} is {here}, and in the certificate {there}", named(index)),
            Some(_) => continue,
        };
        return Some(Difference::plain(cause));
    }
    if let Some((name, &index)) = unmatched.iter().min_by_key(|entry| entry.1) {
        let (name, kind) = (names::show(name), proved.describe(index));
        return Some(Difference::plain(format!(
            "the file does not declare {name}, which is {kind} in the certificate"
        )));
    }
    let ((index, _), (_, other)) = written.declared().zip(proved.declared()).find(|(a, b)| a.1.name != b.1.name)?;
    let other = names::show(&other.name);
    Some(Difference::plain(format!("the order differs: {} stands where the certificate has {other}", named(index))))
}

/// Two specs with the same inputs and outputs.
struct Comparison<'a> {
    proved: Side<'a>,
    written: Side<'a>,
    /// For each written term, the same term among the proved ones, or else a position past their end.
    images: Vec<TermId>,
}

impl<'a> Comparison<'a> {
    fn new(proved: Side<'a>, written: Side<'a>) -> Comparison<'a> {
        Comparison { proved, written, images: written.images_in(proved) }
    }

    fn image(&self, lit: Lit) -> Lit {
        self.images[lit.term().index()].lit().xor(lit.is_negated())
    }

    /// The parts of one formula that say something which the other side does not.
    fn formulas(&self, noun: &str, formula: fn(&Statement) -> Lit, placed: &[(Lit, Place)]) -> Option<Difference> {
        let (proved, written) = (formula(self.proved.statement), formula(self.written.statement));
        let there: HashSet<Lit> = implied(self.proved.terms, proved).into_iter().collect();
        let here: HashSet<Lit> = implied(self.written.terms, written).into_iter().map(|lit| self.image(lit)).collect();
        let is_proved = covered(self.written.terms, |lit| there.contains(&self.image(lit)));
        let is_written = covered(self.proved.terms, |lit| here.contains(&lit));
        let is_added = |lit: Lit| !is_proved[lit.0 as usize];
        let is_dropped = |lit: &Lit| !is_written[lit.0 as usize];
        let mut added: Vec<&Place> = placed.iter().filter(|entry| is_added(entry.0)).map(|entry| &entry.1).collect();
        added.dedup_by_key(|place| place.bytes.end);
        let dropped: Vec<Lit> = parts(self.proved.terms, proved).into_iter().filter(is_dropped).collect();

        let cause = match (added.first(), dropped.is_empty()) {
            (None, true) => return None,
            (None, false) => format!("the file leaves out one of the certificate's {noun}s"),
            (Some(place), true) => format!("the {noun} on line {} is not in the certificate", place.line),
            (Some(place), false) => format!("the {noun} on line {} differs", place.line),
        };
        let mut details: Vec<_> = added.iter().take(LISTED).map(|place| in_file(place, "")).collect();
        details.extend(dropped.iter().take(LISTED).map(|&lit| in_certificate(self.proved.show(Value::Bool(lit)))));
        let more = added.len().saturating_sub(LISTED) + dropped.len().saturating_sub(LISTED);
        details.extend((more > 0).then(|| ("…".into(), format!("and {more} more"))));
        Some(Difference { cause, details })
    }

    /// The first memory that starts or goes on otherwise.
    fn memories(&self, declarations: &[Place]) -> Option<Difference> {
        let image = |value| match value {
            Value::Int(id) => Value::Int(self.images[id.index()]),
            Value::Bool(lit) => Value::Bool(self.image(lit)),
        };
        memories(self.written.kind).iter().zip(memories(self.proved.kind)).find_map(|(here, there)| {
            let values = [("initial", here.initial, there.initial), ("next", here.next, there.next)];
            let (which, own, other) = values.into_iter().find(|&(_, own, other)| image(own) != other)?;
            let at = here.variable.index();
            let (name, line) = (names::show(&self.written.statement.variables[at].name), declarations[at].line);
            let cause = format!("the {which} value of {name}, which line {line} declares, differs");
            let details = vec![("file".into(), self.written.show(own)), in_certificate(self.proved.show(other))];
            Some(Difference { cause, details })
        })
    }

    /// The first objective that differs.
    fn objectives(&self, places: &[Place]) -> Option<Difference> {
        let (proved, written) = (&self.proved.statement.objectives, &self.written.statement.objectives);
        let image = |objective: &Objective| Objective { term: self.images[objective.term.index()], ..*objective };
        let at =
            (0..proved.len().max(written.len())).find(|&at| written.get(at).map(image) != proved.get(at).copied())?;
        let keyword = |objective: &Objective| if objective.maximize { "maximize " } else { "minimize " };
        let cause = match (places.get(at), proved.get(at)) {
            (None, _) => "the file leaves out one of the certificate's objectives".into(),
            (Some(place), None) => format!("the objective on line {} is not in the certificate", place.line),
            (Some(place), Some(_)) => format!("the objective on line {} differs", place.line),
        };
        let here = written.get(at).map(|objective| in_file(&places[at], keyword(objective)));
        let show =
            |objective: &Objective| keyword(objective).to_owned() + &self.proved.show(Value::Int(objective.term));
        let there = proved.get(at).map(show).map(in_certificate);
        Some(Difference { cause, details: here.into_iter().chain(there).collect() })
    }
}

/// For each literal, whether the other side `states` it, or it is a conjunction of such literals.
fn covered(terms: &[Term], states: impl Fn(Lit) -> bool) -> Vec<bool> {
    let mut covered: Vec<bool> = Vec::with_capacity(2 * terms.len());
    for (lit, term) in (0..).map(|index| TermId(index).lit()).zip(terms) {
        let in_parts = matches!(term, Term::And(lits) if lits.iter().all(|lit| covered[lit.0 as usize]));
        covered.extend([states(lit) || in_parts, states(!lit)]);
    }
    covered
}

fn in_file(place: &Place, keyword: &str) -> (String, String) {
    (format!("line {}", place.line), format!("{keyword}{}", place.text))
}

fn in_certificate(text: String) -> (String, String) {
    ("certificate".into(), text)
}
