//! An SMT-LIB script read as a solver reads it: one `check-sat` or one `get-qe`, and the responses that it asks for.

use super::dialogue::Dialogue;
use super::evaluator::{Evaluator, Purpose};
use super::frames;
use super::sexp::{NodeId, Tree};
use crate::elaborator::{Elaborator, KEPT, Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use crate::{Request, Spec};
use pfns_kernel::{Int, Kind, Linear, Role, Sort};

/// A script, as far as it has been read.
struct Query {
    /// Whether the question is a `get-qe`.
    eliminates: bool,
    stage: Stage,
    assertions: Vec<Operand>,
    goals: Vec<Goal>,
    dialogue: Dialogue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Stating,
    Asked,
    /// After the question, a part of the script has been taken back.
    Undone,
}

/// The commands that a `pop` takes back.
const STATEMENTS: &str =
    "define-sort define-fun define-const declare-const declare-fun assert assert-soft minimize maximize";
const QUESTIONS: [&str; 4] = ["check-sat", "check-sat-assuming", "check-sat-using", "get-qe"];

/// An objective: a term, or the penalties of one group of soft assertions.
struct Goal {
    /// As `get-objectives` shows it.
    label: String,
    is_soft: bool,
    maximize: bool,
    summands: Vec<Operand>,
}

pub(crate) fn read(elaborator: Elaborator) -> Result<Spec> {
    let tree = Tree::parse(elaborator.source, elaborator.limits)?;
    let mut rest = tree.iter(tree.roots());
    let commands: Vec<NodeId> = rest.by_ref().take_while(|&command| tree.head(command) != "exit").collect();
    let eliminates = commands.iter().any(|&command| tree.head(command) == "get-qe");
    let (assertions, goals, dialogue) = Default::default();
    let mut query = Query { eliminates, stage: Stage::Stating, assertions, goals, dialogue };
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    for (&command, is_popped) in
        commands.iter().zip(frames::popped(&tree, &commands, |word| QUESTIONS.contains(&word))?)
    {
        query.command(&mut evaluator, command, is_popped)?;
    }
    if tree.iter(tree.roots()).count() > commands.len() {
        query.dialogue.succeed();
    }
    evaluator.warn_after_exit(rest, |_| true);
    if query.stage == Stage::Stating {
        return Err(tree.source.error(Span::default(), "the script has no `check-sat` and no `get-qe`"));
    }
    let mut elaborator = evaluator.elaborator;
    for goal in &query.goals {
        let span = goal.summands[0].span;
        let cost = Operand { meaning: elaborator.apply(Operator::Add, &goal.summands, span)?, span };
        elaborator.objective(&cost, goal.maximize)?;
    }
    for assertion in query.assertions {
        if eliminates { elaborator.assume(assertion)? } else { elaborator.require(assertion)? }
    }
    let kind = if eliminates { Kind::Eliminate } else { Kind::Satisfy };
    Ok(Spec { kind, requests: query.dialogue.requests, ..elaborator.finish()? })
}

impl Query {
    /// Reads one command. If it `is_popped`, what it states is left out.
    fn command(&mut self, evaluator: &mut Evaluator, command: NodeId, is_popped: bool) -> Result<()> {
        let tree = evaluator.text.tree;
        let ([head], _) = tree.split(command, "a command in parentheses")?;
        evaluator.elaborator.at = tree.span(command);
        let (responses, blame) =
            (self.dialogue.requests.len(), |predicate| tree.source.blame(tree.span(head), predicate));
        match tree.word(head) {
            "set-logic" | "set-info" => {}
            "set-option" => self.dialogue.option(tree, command)?,
            "push" | "pop" if self.stage == Stage::Stating => {}
            "push" | "pop" | "reset" | "reset-assertions" if self.stage != Stage::Stating => self.stage = Stage::Undone,
            "get-model" | "get-value" | "get-objectives" | "eval" if self.stage != Stage::Asked || self.eliminates => {
                return Err(blame("does not follow a `check-sat`"));
            }
            "get-model" => self.dialogue.requests.push(Request::Model),
            "get-objectives" => {
                let labels = self.goals.iter().map(|goal| goal.label.clone());
                self.dialogue.requests.push(Request::Objectives(labels.collect()));
                evaluator.elaborator.spend(self.goals.iter().map(|goal| KEPT + 4 * goal.label.len() as u64).sum())?;
            }
            "get-value" | "eval" => self.dialogue.values(evaluator, command)?,
            "echo" => self.dialogue.echo(tree, command)?,
            "get-info" => self.dialogue.info(tree, command)?,
            word if word.starts_with("get-") && word != "get-qe" => {
                evaluator.elaborator.warn(blame("is not supported, and its response is `unsupported`"));
                self.dialogue.say("unsupported");
            }
            _ if self.stage != Stage::Stating => {
                return Err(blame("comes after the question, and a script asks only one"));
            }
            word if is_popped && STATEMENTS.split_whitespace().any(|statement| statement == word) => {}
            _ => self.state(evaluator, head, command)?,
        }
        if self.dialogue.requests.len() == responses {
            self.dialogue.succeed();
        }
        Ok(())
    }

    /// Reads a command that states or asks something.
    fn state(&mut self, evaluator: &mut Evaluator, head: NodeId, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let blame = |predicate: &str| tree.source.blame(tree.span(head), predicate);
        match tree.word(head) {
            "define-sort" => evaluator.text.scope.define_sort(command)?,
            "define-fun" | "define-const" => evaluator.define_function(command)?,
            "declare-const" | "declare-fun" => self.declare(evaluator, command)?,
            "assert" => self.assertions.push(evaluator.formula(command)?),
            "get-qe" => {
                let formula = evaluator.formula(command)?;
                evaluator.elaborator.require(formula)?;
                self.ask();
            }
            "check-sat" | "check-sat-assuming" | "check-sat-using" | "minimize" | "maximize" | "assert-soft"
                if self.eliminates =>
            {
                return Err(blame("stands beside a `get-qe`, and a script asks one question"));
            }
            "check-sat" => tree.exactly::<1>(command, "(check-sat)").map(|_| self.ask())?,
            // A tactic says how to search, and does not change the question.
            "check-sat-using" => self.ask(),
            "check-sat-assuming" => {
                let [_, literals] = tree.exactly(command, "(check-sat-assuming (LITERAL …))")?;
                for literal in tree.iter(tree.items(literals, "a list of literals")?) {
                    self.assertions.push(evaluator.evaluate(literal)?);
                }
                self.ask();
            }
            word @ ("minimize" | "maximize") => {
                let [_, term] = tree.exactly(command, "a command with one term")?;
                let cost = evaluator.evaluate(term)?;
                evaluator.elaborator.expect(&cost, Sort::Int)?;
                self.goals.push(Goal {
                    label: tree.source.slice(tree.span(term)).into(),
                    is_soft: false,
                    maximize: word == "maximize",
                    summands: vec![cost],
                });
            }
            "assert-soft" => self.soft(evaluator, command)?,
            _ => return Err(blame("is not a supported command")),
        }
        Ok(())
    }

    fn ask(&mut self) {
        self.stage = Stage::Asked;
        self.dialogue.requests.push(Request::Answer);
    }

    fn declare(&mut self, evaluator: &mut Evaluator, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let (name, sort) = super::script::constant(tree, command)?;
        evaluator.declare_variable(name, sort, Some(if self.eliminates { Role::Input } else { Role::Output }))?;
        if let Some(constant) = evaluator.elaborator.variables.last_mut() {
            constant.may_be_free = true;
        }
        Ok(())
    }

    /// Adds to the penalty of the assertion's group, which ranks among the objectives by its first member.
    fn soft(&mut self, evaluator: &mut Evaluator, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let ([_, term], mut attributes) = tree.split(command, "(assert-soft TERM :weight N :id NAME)")?;
        let (formula, span) = (evaluator.evaluate(term)?, tree.span(command));
        let mut number =
            |value: Int| evaluator.elaborator.keep(Linear::constant(value)).map(|meaning| Operand { meaning, span });
        let (free, mut weight, mut label) = (number(Int::ZERO)?, number(Int::ONE)?, String::new());
        while let Some(key) = tree.take(&mut attributes) {
            match (tree.source.slice(tree.span(key)), tree.take(&mut attributes)) {
                (":weight", Some(value)) => weight = evaluator.evaluate(value)?,
                (":id", Some(value)) => label = tree.name(tree.symbol(value)?).into(),
                _ => return Err(tree.source.blame(tree.span(key), "is not `:weight N` or `:id NAME`")),
            }
        }
        evaluator.elaborator.fixed(&weight, "a weight is constant")?;
        let penalty =
            Operand { meaning: evaluator.elaborator.apply(Operator::Ite, &[formula, free, weight], span)?, span };
        match self.goals.iter_mut().find(|goal| goal.is_soft && goal.label == label) {
            Some(goal) => goal.summands.push(penalty),
            None => self.goals.push(Goal { label, is_soft: true, maximize: false, summands: vec![penalty] }),
        }
        Ok(())
    }
}
