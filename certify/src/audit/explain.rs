//! Says what a controller does wrong at one input.

use super::findings::{Cause, Fault, Refutation};
use super::point::{Answer, Point};
use crate::Options;
use crate::error::{Error, Result};
use crate::games::audit::Run;
use pfns_check::spec::controller::{Controller, Obligation, ObligationKind, Reading, Status, keeps_state};
use pfns_check::spec::{Place, Spec};
use pfns_kernel::{Int, Kind, Lit, Role, TermId, Value};
use pfns_prover::logic::Model;
use pfns_terms::Builder;
use pfns_terms::circuit::variables;
use std::time::Instant;

/// A controller that has been read for a spec.
pub(super) struct Subject<'a> {
    pub spec: &'a Spec,
    /// The spec's terms, and then the controller's.
    pub code: Builder,
    pub reading: Reading,
    options: &'a Options,
    start: Instant,
}

impl<'a> Subject<'a> {
    pub fn read(spec: &'a Spec, controller: &Controller, options: &'a Options) -> Result<Subject<'a>> {
        let (start, mut code) = (Instant::now(), Builder::from_terms(&spec.terms));
        Ok(Subject { spec, reading: controller.read(spec, &mut code)?, code, options, start })
    }

    /// The options, with the time that is left.
    pub fn options(&self) -> Options {
        let timeout = self.options.timeout.map(|timeout| timeout.saturating_sub(self.start.elapsed()));
        Options { timeout, ..self.options.clone() }
    }

    /// The fault at an input where there is one.
    pub fn fault(&self, input: Vec<Int>) -> Result<Fault> {
        self.judge(input, None)?.ok_or_else(blameless)
    }

    /// The fault at the end of a run.
    pub fn fault_after(&self, Run { mut inputs, better }: Run) -> Result<Fault> {
        let last = inputs.pop().ok_or_else(blameless)?;
        let step = |input: Vec<Int>| {
            let mut model = Model::new(variables(&self.spec.statement, Role::Input).zip(input.iter().cloned()));
            (input, self.reading.functions.iter().map(|entry| model.value(&self.code, entry.1)).collect())
        };
        let fault = self.judge(last, better)?.ok_or_else(blameless)?;
        Ok(Fault { earlier: inputs.into_iter().map(step).collect(), ..fault })
    }

    /// The first thing that goes wrong at this input, if anything does.
    ///
    /// One step of a game does not show which outputs are the best, so they count only if they are given as `better`.
    pub fn judge(&self, input: Vec<Int>, better: Option<Vec<Int>>) -> Result<Option<Fault>> {
        let statement = &self.spec.statement;
        let values: Vec<(TermId, Int)> = variables(statement, Role::Input).zip(input.iter().cloned()).collect();
        let model = Model::new(values.iter().cloned());
        let point = Point { spec: self.spec, options: self.options(), values };
        let is_assumed = point.allows(&[statement.assumptions])?;
        let best = match better {
            _ if !is_assumed => None,
            Some(outputs) => {
                let values = point.values.iter().cloned().chain(variables(statement, Role::Output).zip(outputs));
                let there = Point { spec: self.spec, options: self.options(), values: values.collect() };
                there.best(&[], &statement.objectives)?
            }
            None if self.spec.kind == Kind::Spec => point.best(&[statement.requirements], &statement.objectives)?,
            None => point.best(&[statement.requirements], &[])?,
        };
        let mut call = Call { subject: self, model, point, input, is_assumed, best };
        let Some(cause) = call.cause()? else { return Ok(None) };
        let got = matches!(cause, Cause::Outputs(_) | Cause::State { .. }).then(|| call.outputs());
        let possible = call.best.map(|best| best.outputs);
        Ok(Some(Fault { input: call.input, got, possible, cause, earlier: Vec::new() }))
    }
}

/// The controller and the spec at one input.
struct Call<'a> {
    subject: &'a Subject<'a>,
    model: Model,
    point: Point<'a>,
    input: Vec<Int>,
    is_assumed: bool,
    /// What the spec allows there.
    best: Option<Answer>,
}

impl Call<'_> {
    fn holds(&mut self, lit: Lit) -> bool {
        self.model.holds(&self.subject.code, lit)
    }

    fn outputs(&mut self) -> Vec<Int> {
        let Subject { code, reading, .. } = self.subject;
        reading.functions.iter().map(|entry| self.model.value(code, entry.1)).collect()
    }

    fn cause(&mut self) -> Result<Option<Cause>> {
        let reading = &self.subject.reading;
        if let Some(cause) = self.wrong_state(true)? {
            return Ok(Some(cause));
        }
        for obligation in &reading.execution.obligations {
            if !self.holds(obligation.lit) && (obligation.kind != ObligationKind::Unwritten || self.must_answer()) {
                return undefined(obligation).map(Some);
            }
        }
        if let Some(status) = reading.execution.status {
            let (got, due) = (self.status(status), self.due_status());
            if got != "ok" || due != "ok" {
                let is_excused = got == "overflow" && status.admits_overflow;
                return Ok((got != due && !is_excused).then_some(Cause::Status { got, due }));
            }
        }
        let got = self.outputs();
        self.point.values.extend(reading.functions.iter().map(|entry| entry.0).zip(got));
        match self.wrong_outputs()? {
            None if self.best.is_some() => self.wrong_state(false),
            refutation => Ok(refutation.map(Cause::Outputs)),
        }
    }

    /// Whether outputs are due. A game asks for them even where it has let things come to there being none.
    fn must_answer(&self) -> bool {
        self.best.is_some() || self.is_assumed && self.subject.spec.kind != Kind::Spec
    }

    fn status(&mut self, status: Status) -> &'static str {
        let cases = [
            (status.ok, "ok"),
            (status.unrealizable, "unrealizable"),
            (status.outside_assumptions, "outside-assumptions"),
            (status.overflow, "overflow"),
        ];
        cases.into_iter().find(|case| self.holds(case.0)).map_or("unknown", |case| case.1)
    }

    fn due_status(&self) -> &'static str {
        match self.must_answer() {
            true => "ok",
            false if self.is_assumed => "unrealizable",
            false => "outside-assumptions",
        }
    }

    fn wrong_outputs(&mut self) -> Result<Option<Refutation>> {
        let condition = self.subject.reading.realizable.as_ref();
        let claimed = condition.map(|own| self.holds(own.lit));
        let (mut suboptimal, mut realizable, got) = (false, None, self.outputs());
        let mut possible = self.best.as_ref().map(|best| best.outputs.clone()).unwrap_or_default();
        let violated = match (self.first_broken()?, &self.best) {
            (broken, None) if !self.must_answer() => {
                realizable = claimed;
                broken.filter(|_| claimed == Some(true))
            }
            (Some(broken), _) => Some(broken),
            (None, None) => None,
            (None, Some(best)) => {
                let beaten = self.first_beaten(best)?;
                suboptimal = beaten.is_some();
                if !suboptimal {
                    (realizable, possible) = (claimed, got.clone());
                }
                beaten.or(condition.filter(|_| claimed == Some(false)).map(|own| own.place.clone()))
            }
        };
        let input = self.input.clone();
        Ok(violated.map(|violated| Refutation { input, got, possible, violated, suboptimal, realizable }))
    }

    /// The first requirement that no hidden outputs can meet together with those before it.
    fn first_broken(&self) -> Result<Option<Place>> {
        let stated = &self.subject.spec.requirements;
        let requirements: Vec<Lit> = stated.iter().map(|entry| entry.0).collect();
        let (mut met, mut unmet) = (0, requirements.len() + 1);
        while met + 1 < unmet {
            let middle = met.midpoint(unmet);
            *(if self.point.allows(&requirements[..middle])? { &mut met } else { &mut unmet }) = middle;
        }
        Ok(stated.get(met).map(|entry| entry.1.clone()))
    }

    /// The first objective in which the controller's outputs differ from the best.
    fn first_beaten(&self, best: &Answer) -> Result<Option<Place>> {
        let Spec { statement, objectives, .. } = self.subject.spec;
        for ((objective, place), best) in statement.objectives.iter().zip(objectives).zip(&best.objectives) {
            if self.point.value(Value::Int(objective.term))? != *best {
                let mut place = place.clone();
                place.text.insert_str(0, if objective.maximize { "maximize " } else { "minimize " });
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// The first memory that the controller gives another initial value, or another next one, than the spec does.
    fn wrong_state(&mut self, is_initial: bool) -> Result<Option<Cause>> {
        let Subject { spec, code, reading, .. } = self.subject;
        let Kind::Game(memories) = &spec.kind else { return Ok(None) };
        if !keeps_state(reading, memories) || is_initial && reading.execution.status.is_none() {
            return Ok(None);
        }
        let written = if is_initial { &reading.execution.initial } else { &reading.execution.next };
        for memory in memories {
            let got = written.iter().find(|own| own.0 == memory.variable).map(|own| self.model.value(code, own.1));
            let due = self.point.value(if is_initial { memory.initial } else { memory.next })?;
            if got.as_ref() != Some(&due) {
                return Ok(Some(Cause::State { memory: memory.variable, is_initial, got, due }));
            }
        }
        Ok(None)
    }
}

fn blameless() -> Error {
    Error::Internal("a refuted controller breaks nothing".into())
}

/// The code's fault, unless it is the reader that has presumed too much.
fn undefined(obligation: &Obligation) -> Result<Cause> {
    let Obligation { file, place, cause, kind, .. } = obligation;
    match kind {
        ObligationKind::Presumption => Err(Error::Limit(format!("{file}:{}: {cause}", place.line))),
        _ => Ok(Cause::Undefined(obligation.clone())),
    }
}
