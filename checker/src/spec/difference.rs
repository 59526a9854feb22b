//! Says how a spec differs from the one that a theorem is about. It words a rejection, and decides nothing.
//!
//! A reader orders the operands of a gate by what they are. So over the same variables, a formula that two specs
//! share has the same gates in both, and only their positions differ.

use super::{Place, Spec};
use pfns_emit::Line;
use pfns_kernel::{Certificate, Lit, Objective, Role, Sort, Statement, Term, TermId, Theorem, Value, Variable};
use pfns_terms::conjunction::{implied, parts};
use pfns_terms::digest::statement_terms;
use pfns_terms::{names, renumber};
use std::collections::{HashMap, HashSet};
use std::fmt;

/// The most formulas that are listed from either side.
const LISTED: usize = 5;
/// The most characters of a formula from the certificate.
const WIDTH: usize = 160;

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
        let proved = Side { terms: statement_terms(statement, terms), statement };
        let written = Side { terms: &spec.terms, statement: &spec.statement };
        let found = declarations(proved, written, spec).or_else(|| {
            let comparison = Comparison::new(proved, written);
            (comparison.formulas("assumption", |statement| statement.assumptions, &spec.assumptions))
                .or_else(|| comparison.formulas("requirement", |statement| statement.requirements, &spec.requirements))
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

/// One of the two specs.
#[derive(Clone, Copy)]
struct Side<'a> {
    terms: &'a [Term],
    statement: &'a Statement,
}

impl<'a> Side<'a> {
    /// The inputs and the outputs, with their positions. Hidden outputs belong to their requirements.
    fn declared(self) -> impl Iterator<Item = (usize, &'a Variable)> {
        self.statement.variables.iter().enumerate().filter(|entry| entry.1.role != Role::Hidden)
    }

    /// What a variable is, in words.
    fn kind(self, index: usize) -> String {
        let variable = &self.statement.variables[index];
        let sort = if self.terms[index].sort() == Sort::Bool { "a Boolean" } else { "an integer" };
        let role = if variable.role == Role::Input { "input" } else { "output" };
        let parameter = |(name, input): &(String, TermId)| {
            let input = self.statement.variables.get(input.index()).map_or("", |input| &input.name);
            format!("{} = {}", names::show(name), names::show(input))
        };
        match variable.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ") {
            parameters if parameters.is_empty() => format!("{sort} {role}"),
            parameters => format!("{sort} {role} with the parameters ({parameters})"),
        }
    }

    fn show(self, value: Value) -> String {
        Line::new(self.terms, self.statement, value, WIDTH).text
    }
}

/// The first input or output that one side lacks, has as another kind, or has in another position.
fn declarations(proved: Side, written: Side, spec: &Spec) -> Option<Difference> {
    let mut unmatched: HashMap<&str, usize> = proved.declared().map(|(index, v)| (v.name.as_str(), index)).collect();
    let named = |index: usize| {
        format!("{} on line {}", names::show(&written.statement.variables[index].name), spec.declarations[index].line)
    };
    for (index, variable) in written.declared() {
        let (here, there) = (written.kind(index), unmatched.remove(variable.name.as_str()).map(|at| proved.kind(at)));
        let cause = match there {
            None => format!("{} is {here} that the certificate does not have", named(index)),
            Some(there) if there != here => format!("{} is {here}, and in the certificate {there}", named(index)),
            Some(_) => continue,
        };
        return Some(Difference::plain(cause));
    }
    if let Some((name, &index)) = unmatched.iter().min_by_key(|entry| entry.1) {
        let (name, kind) = (names::show(name), proved.kind(index));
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
        let ids = || (0..).map(TermId);
        let variables: HashMap<&str, TermId> =
            proved.statement.variables.iter().map(|variable| variable.name.as_str()).zip(ids()).collect();
        let gates: HashMap<&Term, TermId> = proved.terms.iter().zip(ids()).collect();
        let mut images: Vec<TermId> = Vec::with_capacity(written.terms.len());
        for (index, term) in written.terms.iter().enumerate() {
            let image = match written.statement.variables.get(index) {
                Some(variable) => variables.get(variable.name.as_str()).copied(),
                None => {
                    let mut term = term.clone();
                    renumber(&mut term, |id| images[id.index()]);
                    gates.get(&term).copied()
                }
            };
            images.push(image.unwrap_or(TermId(proved.terms.len() as u32)));
        }
        Comparison { proved, written, images }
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
