//! Which normal forms a spec is in, and for each that it is not in, why.

use super::psysynf::{Defect, Lack};
use super::{Form, Order, psysynf};
use crate::analysis::tame;
use crate::engines::{Problem, psynf_order, variables};
use crate::error::Result;
use crate::{Options, start};
use pfns_check::spec::Spec;
use pfns_emit::Formulas;
use pfns_kernel::{Int, Lit, Sort, TermId, Value};
use pfns_terms::assignment::show_value;
use pfns_terms::names::show_variables;
use pfns_terms::{IntExt, cone};
use serde_json::json;
use std::fmt;

/// The most characters of an atom that a reason shows.
const SHOWN: usize = 300;

/// A variable and its value.
type Binding = (TermId, Sort, Int);

/// The answers for one spec. It displays as a line or two for each form.
#[derive(Clone, Debug)]
pub struct Report {
    /// Each variable's name, and how it is shown.
    names: Vec<(String, String)>,
    /// Each output, and why the spec is not tame in it.
    tame: Vec<(TermId, Option<String>)>,
    order: Vec<TermId>,
    /// Whether other orders than this one were tried.
    searched: bool,
    /// Where the PSyNF condition fails: the level, and values of the inputs and of the outputs up to it.
    failure: Option<(usize, Vec<Binding>)>,
    /// Why a spec in PSyNF is not in PSySyNF.
    defect: Option<String>,
}

/// Checks each form for `order`. Without one, it looks for an order for which the spec is in PSyNF.
pub fn classify(spec: &Spec, order: Option<&Order>, options: &Options) -> Result<Report> {
    let mut proof = start(spec, options);
    let problem = Problem::of(&proof.terms, &spec.statement);
    let names = spec.statement.variables.iter().map(|v| v.name.clone()).zip(show_variables(&spec.statement)).collect();
    let offence = |&output: &TermId| {
        let untame = tame::check(&proof.terms, problem.formula, output).err();
        (output, untame.map(|untame| format!("{} {}", quote(spec, untame.atom), untame.reason)))
    };
    let mut report = Report {
        names,
        tame: problem.outputs.iter().map(offence).collect(),
        order: order.map_or(&problem.outputs, |order| &order.0).clone(),
        searched: order.is_none(),
        failure: None,
        defect: None,
    };
    if !report.is(Form::Tame) {
        return Ok(report);
    }
    let mut defect = psysynf::check(&mut proof, problem.formula, &report.order)?;
    // PSySyNF implies PSyNF, which saves the search.
    let failure = match order {
        _ if defect.is_none() => None,
        Some(order) => psynf_order::check(&mut proof, &problem, &order.0)?,
        None => psynf_order::find_order(&mut proof, &problem)?.map(|found| report.order = found).err(),
    };
    if order.is_none() && report.order != problem.outputs {
        defect = psysynf::check(&mut proof, problem.formula, &report.order)?;
    }
    report.defect = defect.map(|defect| report.explain(spec, &defect));
    report.failure = failure.map(|psynf_order::Failure { level, mut model }| {
        let given = variables(&spec.statement, true).into_iter().chain(report.order[..level].to_vec());
        (level, given.map(|id| (id, proof.terms[id].sort(), model.term(&proof.terms, id))).collect())
    });
    Ok(report)
}

/// An atom in the `.pa` language, with the place of the first requirement that holds it.
fn quote(spec: &Spec, atom: Lit) -> String {
    let formulas = Formulas::new(&spec.terms, &spec.statement, [Value::Bool(atom)]);
    let lets: String = formulas.lets().iter().rev().map(|(name, value)| format!(" where {name} = {value}")).collect();
    let mut text = formulas.show(Value::Bool(atom)) + &lets;
    if let Some((end, _)) = text.char_indices().nth(SHOWN) {
        text.replace_range(end.., "…");
    }
    let holds =
        |count: &usize| cone(&spec.terms, spec.requirements[..=*count].iter().map(|r| r.0.term()))[atom.term().index()];
    let counts: Vec<usize> = (0..spec.requirements.len()).collect();
    match spec.requirements.get(counts.partition_point(|count| !holds(count))) {
        Some((_, place)) => format!("`{text}` (line {})", place.line),
        None => format!("`{text}`"),
    }
}

impl Report {
    /// Whether the spec is in the form, for [`Report::order`].
    pub fn is(&self, form: Form) -> bool {
        match form {
            Form::Tame => self.tame.iter().all(|output| output.1.is_none()),
            Form::Psynf => self.is(Form::Tame) && self.failure.is_none(),
            Form::Psysynf => self.is(Form::Psynf) && self.defect.is_none(),
        }
    }

    /// The order that was given or found. If none was, the declared one.
    pub fn order(&self) -> Vec<&str> {
        self.order.iter().map(|id| self.name(*id)).collect()
    }

    /// The keys are `tame`, `psynf`, `psysynf`, `order`, `level`, `counterexample` and `reasons`.
    pub fn to_json(&self) -> serde_json::Value {
        let tame = self.tame.iter().map(|(id, offence)| (self.name(*id), offence.is_none()));
        let value = |(id, sort, value): &Binding| {
            (self.name(*id), if *sort == Sort::Bool { json!(!value.is_zero()) } else { json!(value.to_string()) })
        };
        let reasons = self.answers().into_iter().filter_map(|(form, why)| Some(format!("not {form}: {}", why?)));
        json!({
            "tame": serde_json::Value::from_iter(tame),
            "psynf": self.is(Form::Psynf),
            "psysynf": self.is(Form::Psysynf),
            "order": self.order(),
            "level": self.failure.as_ref().map(|failure| failure.0),
            "counterexample": self.failure.as_ref().map(|failure| serde_json::Value::from_iter(failure.1.iter().map(value))),
            "reasons": reasons.collect::<Vec<_>>(),
        })
    }

    fn name(&self, id: TermId) -> &str {
        &self.names[id.index()].0
    }

    fn list(&self, ids: &[TermId]) -> String {
        ids.iter().map(|id| self.names[id.index()].1.as_str()).collect::<Vec<_>>().join(", ")
    }

    fn explain(&self, spec: &Spec, defect: &Defect) -> String {
        let (atom, output) = (quote(spec, defect.atom), self.list(&[defect.output]));
        match defect.lack {
            Lack::Map => format!("the conjunction around {atom} states no affine map for {output}"),
            Lack::Integrality => format!("the conjunction around {atom} does not state that {output} is an integer"),
            Lack::Instance => format!("the conjunction around {atom} does not state it at one value of {output}"),
        }
    }

    /// Each question, and if the answer is no, why.
    fn answers(&self) -> Vec<(String, Option<String>)> {
        let tame: Vec<TermId> = self.tame.iter().filter(|output| output.1.is_none()).map(|output| output.0).collect();
        let mut answers = Vec::new();
        if self.tame.is_empty() {
            answers.push(("tame".into(), None));
        } else if !tame.is_empty() {
            answers.push((format!("tame in {}", self.list(&tame)), None));
        }
        let untame = self.tame.iter().filter(|output| output.1.is_some());
        answers.extend(untame.map(|(id, offence)| (format!("tame in {}", self.list(&[*id])), offence.clone())));

        let failure = self.failure.as_ref().map(|(level, values)| {
            let show = |(id, sort, value): &Binding| format!("{} = {}", self.list(&[*id]), show_value(value, *sort));
            let (values, later) = (values.iter().map(show).collect::<Vec<_>>().join(", "), self.list(&self.order[*level..]));
            let order = if self.searched { format!("for {}, ", self.list(&self.order)) } else { String::new() };
            format!("{order}level {level} fails at {values}: local quantification of {later} holds, but there is no solution")
        });
        let order = match self.order.len() {
            ..2 => String::new(),
            _ if self.searched && !self.is(Form::Psynf) => " for any order".into(),
            _ => format!(" for the order {}", self.list(&self.order)),
        };
        let untame = (!self.is(Form::Tame)).then(|| "it is not tame".to_string());
        let defect = if self.is(Form::Psynf) { self.defect.clone() } else { Some("it is not in PSyNF".into()) };
        answers.extend([(format!("in PSyNF{order}"), untame.or(failure)), (format!("in PSySyNF{order}"), defect)]);
        answers
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.answers().into_iter().try_for_each(|(form, why)| match why {
            None => writeln!(f, "{form}"),
            Some(why) => writeln!(f, "not {form}\n  {why}"),
        })
    }
}
