//! The commands of a query that state nothing: options, and what a solver is asked to show.

use super::evaluator::Evaluator;
use super::sexp::{NodeId, Tree};
use crate::elaborator::Detached;
use crate::error::Result;
use crate::{Probe, Request};
use pfns_terms::names::escape;

/// The responses so far.
#[derive(Default)]
pub(super) struct Dialogue {
    pub requests: Vec<Request>,
    prints_success: bool,
}

impl Dialogue {
    pub fn say(&mut self, line: &str) {
        self.requests.push(Request::Line(escape(line).into()));
    }

    /// Ends a command that has no response of its own.
    pub fn succeed(&mut self) {
        if self.prints_success {
            self.say("success");
        }
    }

    /// Refuses the options that would change the question or the responses.
    pub fn option(&mut self, tree: &Tree, command: NodeId) -> Result<()> {
        let ([_, key], mut rest) = tree.split(command, "(set-option KEY VALUE)")?;
        let value = tree.take(&mut rest).map_or("", |value| tree.source.slice(tree.span(value)));
        let is_supported = match tree.source.slice(tree.span(key)).to_ascii_lowercase().replace('_', "-").as_str() {
            ":opt.priority" => value == "lex",
            ":global-declarations" | ":global-decls" => value == "false",
            ":regular-output-channel" => value == "\"stdout\"",
            ":print-success" => {
                self.prints_success = value == "true";
                self.prints_success || value == "false"
            }
            _ => true,
        };
        if is_supported { Ok(()) } else { Err(tree.source.blame(tree.span(command), "is not a supported option")) }
    }

    /// Prints the text of an `echo` without its quotes, as z3 does.
    pub fn echo(&mut self, tree: &Tree, command: NodeId) -> Result<()> {
        // A doubled quote parts the string into several tokens.
        let ([_, first], rest) = tree.split(command, "(echo STRING)")?;
        let span = tree.span(first).to(tree.span(tree.iter(rest).last().unwrap_or(first)));
        let quoted = tree.source.slice(span).strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let quoted = quoted.filter(|text| !text.replace("\"\"", "").contains('"'));
        let quoted = quoted.ok_or_else(|| tree.source.expected(span, "one string"))?;
        quoted.replace("\"\"", "\"").split('\n').for_each(|line| self.say(line));
        Ok(())
    }

    pub fn info(&mut self, tree: &Tree, command: NodeId) -> Result<()> {
        let [_, key] = tree.exactly(command, "(get-info KEY)")?;
        self.say(match tree.source.slice(tree.span(key)) {
            ":name" => "(:name \"pfns\")",
            ":version" => concat!("(:version \"", env!("CARGO_PKG_VERSION"), "\")"),
            ":error-behavior" => "(:error-behavior immediate-exit)",
            ":reason-unknown" => "(:reason-unknown \"\")",
            _ => "unsupported",
        });
        Ok(())
    }

    /// Reads a `get-value`, or z3's `eval`.
    pub fn values(&mut self, evaluator: &mut Evaluator, command: NodeId) -> Result<()> {
        let tree = evaluator.text.tree;
        let request = if tree.head(command) == "eval" {
            let ([_, term], _) = tree.split(command, "(eval TERM)")?;
            Request::Value(probe(evaluator, term)?)
        } else {
            let [_, terms] = tree.exactly(command, "(get-value (TERM …))")?;
            let terms = tree.iter(tree.items(terms, "a list of terms")?);
            Request::Values(terms.map(|term| probe(evaluator, term)).collect::<Result<_>>()?)
        };
        self.requests.push(request);
        Ok(())
    }
}

fn probe(evaluator: &mut Evaluator, term: NodeId) -> Result<Probe> {
    let (tree, operand) = (evaluator.text.tree, evaluator.evaluate(term)?);
    let Detached { terms, origins, root } = evaluator.elaborator.detach(&operand, "a term to show")?;
    evaluator.elaborator.spend(evaluator.elaborator.variables.len() as u64)?;
    let declared = evaluator.elaborator.variables.iter().filter(|variable| variable.role.is_some()).enumerate();
    let constants = declared.filter(|(_, constant)| origins.binary_search(&constant.term).is_ok());
    let text = tree.source.slice(tree.span(term)).into();
    Ok(Probe { text, terms, constants: constants.map(|(position, _)| position).collect(), root })
}
