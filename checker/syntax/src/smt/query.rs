//! An SMT-LIB script read as a solver reads it: one `check-sat` or one `get-qe`, and the responses that it asks for.

use super::evaluator::{Evaluator, Purpose};
use super::sexp::{NodeId, Tree};
use crate::elaborator::{Elaborator, Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use crate::{Request, Spec};
use pfns_kernel::{Int, Kind, Linear, Role, Sort};

/// A script, as far as it has been read.
struct Query {
    /// Whether the question is a `get-qe`.
    eliminates: bool,
    is_asked: bool,
    constants: Vec<String>,
    assertions: Vec<Operand>,
    goals: Vec<Goal>,
    requests: Vec<Request>,
}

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
    let commands = || tree.iter(tree.roots()).take_while(|&command| tree.head(command) != "exit");
    let eliminates = commands().any(|command| tree.head(command) == "get-qe");
    let mut query = Query {
        eliminates,
        is_asked: false,
        constants: Vec::new(),
        assertions: Vec::new(),
        goals: Vec::new(),
        requests: Vec::new(),
    };
    let mut evaluator = Evaluator::new(&tree, Purpose::Spec, elaborator);
    commands().try_for_each(|command| query.command(&mut evaluator, command))?;
    if !query.is_asked {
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
    Ok(Spec { kind, requests: query.requests, ..elaborator.finish()? })
}

fn text(tree: &Tree, node: NodeId) -> String {
    let span = tree.span(node);
    tree.source.text[span.start as usize..span.end as usize].into()
}

impl Query {
    fn command(&mut self, evaluator: &mut Evaluator, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let ([head], _) = tree.split(command, "a command in parentheses")?;
        evaluator.elaborator.at = tree.span(command);
        let blame = |predicate: &str| tree.source.blame(tree.span(head), predicate);
        match tree.word(head) {
            "set-logic" | "set-info" | "push" => {}
            "set-option" => option(tree, command)?,
            "get-model" | "get-value" | "get-objectives" if !self.is_asked || self.eliminates => {
                return Err(blame("does not follow a `check-sat`"));
            }
            "get-model" => self.requests.push(Request::Model),
            "get-objectives" => {
                self.requests.push(Request::Objectives(self.goals.iter().map(|goal| goal.label.clone()).collect()))
            }
            "get-value" => self.values(tree, command)?,
            word if word == "echo" || (word.starts_with("get-") && word != "get-qe") => {
                evaluator.elaborator.warn(blame("gets no response"));
            }
            _ if self.is_asked => return Err(blame("comes after the question, and a script asks only one")),
            "define-sort" => evaluator.text.scope.define_sort(command)?,
            "define-fun" | "define-const" => evaluator.define_function(command)?,
            "declare-const" | "declare-fun" => self.declare(evaluator, command)?,
            "assert" => self.assertions.push(evaluator.formula(command)?),
            "get-qe" => {
                let formula = evaluator.formula(command)?;
                evaluator.elaborator.require(formula)?;
                self.ask();
            }
            "check-sat" | "check-sat-assuming" | "minimize" | "maximize" | "assert-soft" if self.eliminates => {
                return Err(blame("stands beside a `get-qe`, and a script asks one question"));
            }
            "check-sat" => tree.exactly::<1>(command, "(check-sat)").map(|_| self.ask())?,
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
                    label: text(tree, term),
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
        self.is_asked = true;
        self.requests.push(Request::Answer);
    }

    fn declare(&mut self, evaluator: &mut Evaluator, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let (name, sort) = super::script::constant(tree, command)?;
        evaluator.declare_variable(name, sort, Some(if self.eliminates { Role::Input } else { Role::Output }))?;
        if let Some(constant) = evaluator.elaborator.variables.last_mut() {
            constant.may_be_free = true;
            self.constants.push(constant.name.clone());
        }
        Ok(())
    }

    fn values(&mut self, tree: &Tree, command: NodeId) -> Result<()> {
        let [_, terms] = tree.exactly(command, "(get-value (CONSTANT …))")?;
        let position = |term: NodeId| {
            let name = tree.symbol(term).ok().map(|symbol| tree.name(symbol));
            let found = self.constants.iter().position(|constant| Some(constant.as_str()) == name);
            found.ok_or_else(|| {
                tree.source.blame(tree.span(term), "is no declared constant, and `get-value` shows only those")
            })
        };
        let positions = tree.iter(tree.items(terms, "a list of constants")?).map(position).collect::<Result<_>>()?;
        self.requests.push(Request::Values(positions));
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
            match (text(tree, key).as_str(), tree.take(&mut attributes)) {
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

/// Refuses the options that would change the question or the responses.
fn option(tree: &Tree, command: NodeId) -> Result<()> {
    let ([_, key], mut rest) = tree.split(command, "(set-option KEY VALUE)")?;
    let value = tree.take(&mut rest).map(|value| text(tree, value)).unwrap_or_default();
    let matters = match text(tree, key).to_ascii_lowercase().as_str() {
        ":opt.priority" => value != "lex",
        ":print-success" => value != "false",
        _ => false,
    };
    if matters { Err(tree.source.blame(tree.span(command), "is not a supported option")) } else { Ok(()) }
}
