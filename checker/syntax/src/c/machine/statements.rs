//! Executes statements. Both sides of a branch are executed and then joined, and loops are unrolled.

use super::state::{Machine, State};
use crate::c::fault::Result;
use crate::c::findings::ObligationKind;
use crate::c::symbolic::{Number, Path};
use crate::c::tree::{Arm, Expression, Loop, Statement};

/// A loop shows no end if it has not ended after this many turns that some executions leave it in, or after such turns
/// have made this many terms.
const OPEN_TURNS: u64 = 1_024;
const OPEN_TERMS: usize = 250_000;

const UNENDED: &str = "this loop goes on for more turns than are unrolled; --max-unroll raises that";

impl Machine<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) -> Result<()> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<()> {
        if self.symbolic.is_dead() {
            return Ok(());
        }
        match statement {
            Statement::Expression(expression) => self.whole(|machine| machine.perform(expression)),
            Statement::Define(definition) => self.whole(|machine| machine.define(definition)),
            Statement::Block(statements) => self.block(|machine| machine.statements(statements)),
            Statement::If(test, then, otherwise) => self.block(|machine| machine.branch(test, then, otherwise)),
            Statement::Loop(repeated) => self.block(|machine| machine.unroll(repeated)),
            Statement::Switch(subject, arms) => self.block(|machine| machine.switch(subject, arms)),
            Statement::Break => self.jump().map(|state| self.jumps.breaks.push(state)),
            Statement::Continue => self.jump().map(|state| self.jumps.continues.push(state)),
            Statement::Return(result) => {
                if let (Some(result), Some(frame)) = (result, self.frames.last()) {
                    let object = self.object(frame.result);
                    let value = self.whole(|machine| machine.evaluate(result))?;
                    self.store(&[object], value)?;
                }
                self.jump().map(|state| self.jumps.returns.push(state))
            }
        }
    }

    fn jump(&mut self) -> Result<State> {
        let state = self.snapshot()?;
        self.symbolic.leave();
        Ok(state)
    }

    fn waiting(&self) -> [usize; 3] {
        [&self.jumps.breaks, &self.jumps.continues, &self.jumps.returns].map(Vec::len)
    }

    /// Joins the latest first, so that each join undoes one test.
    pub(super) fn gather(&mut self, states: Vec<State>) -> Result<()> {
        states.into_iter().rev().try_for_each(|state| self.join(state).map(drop))
    }

    /// Every execution that was on the path `before` has come here, unless an obligation has failed in it.
    pub(super) fn resume(&mut self, before: Path) {
        if !self.symbolic.is_dead() {
            self.symbolic.path = before;
        }
    }

    fn block(&mut self, run: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (before, waiting) = (self.symbolic.path.clone(), self.waiting());
        self.symbolic.spend(before.len())?;
        self.depth += 1;
        self.nested(run)?;
        self.depth -= 1;
        if self.waiting() == waiting {
            self.resume(before);
        }
        Ok(())
    }

    fn branch(&mut self, test: &Expression, then: &Statement, otherwise: &Statement) -> Result<()> {
        let holds = self.whole(|machine| machine.truth(test))?;
        if let Some(holds) = self.symbolic.builder.as_constant(holds) {
            return self.statement(if holds { then } else { otherwise });
        }
        let rest = self.split(holds)?;
        self.statement(then)?;
        let taken = self.switch_to(rest);
        self.statement(otherwise)?;
        self.join(taken).map(drop)
    }

    fn switch(&mut self, subject: &Expression, arms: &[Arm]) -> Result<()> {
        let subject = self.whole(|machine| machine.evaluate(subject))?.number();
        // A jump may pass a declaration. The variable then exists, and is unset.
        for statement in arms.iter().flat_map(|arm| &arm.statements) {
            if let Statement::Define(definition) = statement {
                self.create(definition.variable)?;
            }
        }
        let test = |arm: &Arm| arm.case.map(|case| self.symbolic.equal(&subject, &Number::constant(case)));
        let cases: Vec<_> = arms.iter().map(test).collect();
        let no_case = !self.symbolic.builder.or(cases.iter().flatten().copied().collect());
        let (entry, breaks) = (self.jump()?, self.jumps.breaks.len());
        for (arm, case) in arms.iter().zip(&cases) {
            let fallen = self.switch_to(entry.clone());
            self.symbolic.spend(32 * (entry.memory.pages() + entry.path.len()))?;
            self.symbolic.enter(case.unwrap_or(no_case));
            self.join(fallen)?;
            self.statements(&arm.statements)?;
        }
        let mut exits = self.jumps.breaks.split_off(breaks);
        if cases.iter().all(Option::is_some) {
            exits.push(self.switch_to(entry));
            self.symbolic.enter(no_case);
        }
        self.gather(exits)
    }

    /// Unrolls until no execution is left in the loop. If that does not happen, it notes the loop as endless and
    /// fails; the next reading unrolls it to the limit, and presumes that it has then ended.
    fn unroll(&mut self, repeated: &Loop) -> Result<()> {
        let (limits, is_endless) = (self.symbolic.limits, self.endless.contains(&repeated.number));
        let (breaks, terms) = (self.jumps.breaks.len(), self.symbolic.builder.terms().len());
        let (mut open_turns, mut reached) = (0, self.symbolic.reached());
        for turn in 0.. {
            if let Some(test) = repeated.test.as_ref().filter(|_| repeated.tests_first || turn > 0) {
                self.leave_unless(test)?;
            }
            self.symbolic.at = repeated.at;
            if is_endless && turn >= limits.unroll {
                self.symbolic.claim(self.symbolic.builder.constant(false), ObligationKind::Presumption, UNENDED);
            }
            if self.symbolic.is_dead() {
                break;
            }
            open_turns += u64::from(std::mem::replace(&mut reached, self.symbolic.reached()) != reached);
            let is_large = open_turns > 1 && self.symbolic.builder.terms().len() - terms > OPEN_TERMS;
            if !is_endless && turn >= limits.unroll && (open_turns > OPEN_TURNS || is_large || turn > limits.elements) {
                self.endless.insert(repeated.number);
                return repeated.at.refuse(UNENDED);
            }
            self.block(|machine| {
                let continues = machine.jumps.continues.len();
                machine.statement(&repeated.body)?;
                let continued = machine.jumps.continues.split_off(continues);
                machine.gather(continued)
            })?;
            if let Some(step) = &repeated.step {
                self.whole(|machine| machine.perform(step))?;
            }
        }
        let exits = self.jumps.breaks.split_off(breaks);
        self.gather(exits)
    }

    fn leave_unless(&mut self, test: &Expression) -> Result<()> {
        self.symbolic.is_in_loop_test = true;
        let holds = self.whole(|machine| machine.truth(test))?;
        self.symbolic.is_in_loop_test = false;
        if self.symbolic.builder.as_constant(holds) != Some(true) {
            let exit = self.split(holds)?;
            self.jumps.breaks.push(exit);
        }
        Ok(())
    }
}
