//! What the page says of a spec with state.

use super::claims;
use super::html::{code, grid, listing};
use crate::{Formulas, Line};
use pfns_kernel::{Chain, Region, Value};
use pfns_terms::Checked;
use pfns_terms::budget::{Budget, pay_for_text};
use pfns_terms::conjunction::parts;
use pfns_terms::limits::Exceeded;
use pfns_terms::verdict::Verdict;

/// The most lost regions that are shown from either end, and the most characters of each.
const REGIONS: usize = 4;
const REGION_WIDTH: usize = 400;

const RULES: &str = "At each step the environment picks inputs, and then the controller picks outputs.";

/// The theorem of a game that is won.
pub(super) fn won(verdict: &Verdict) -> String {
    let optimal = "<li>No outputs from which the requirements can be kept for ever are better than the circuit's, \
        comparing the objectives in their order.</li>\n";
    format!(
        "<p>{RULES} The certificate holds the spec, a circuit for one step, and an invariant. For runs of any length, \
         over all the integers:</p>\n<ol>\n<li>The initial state is in the invariant.</li>\n\
         <li>In any state of the invariant, at any inputs that meet the assumptions, the circuit's outputs meet every \
         requirement, and the next state is in the invariant.</li>\n{}</ol>\n",
        if verdict.optimal { optimal } else { "" }
    )
}

/// The invariant, one conjunct a line.
pub(super) fn invariant(theorem: Checked, budget: &Budget) -> Result<String, Exceeded> {
    let Some(Region { terms, holds }) = theorem.chain().and_then(|chain| chain.invariant.as_ref()) else {
        return Ok(String::new());
    };
    let (statement, conjuncts) = (&theorem.certificate().statement, parts(terms, *holds));
    if conjuncts.is_empty() {
        return Ok("<p>The controller meets the requirements from every state.</p>\n".into());
    }
    pay_for_text(terms, statement, conjuncts.iter().map(|lit| lit.term()), budget)?;
    let formulas = Formulas::new(terms, statement, conjuncts.iter().map(|&lit| Value::Bool(lit)));
    let lines: String = conjuncts.iter().map(|&lit| formulas.show(Value::Bool(lit)) + "\n").collect();
    let introduction = "<p>Each line holds of the state at every step, for as long as the assumptions have held.</p>\n";
    Ok(introduction.to_owned() + &listing(&(formulas.definitions() + &lines)))
}

fn steps(count: usize) -> String {
    format!("{count} step{}", if count == 1 { "" } else { "s" })
}

/// The alert and the table at the top of a lost game's page.
pub(super) fn loss(chain: &Chain, verdict: &Verdict) -> String {
    let within = format!("Every controller can be made to fail within {}.", steps(chain.lost.len()));
    let row = ("Realizability", format!("<strong class=\"partial\">Unrealizable.</strong> {within}"));
    format!("<p class=\"alert\"><strong>No controller meets this spec.</strong> {within}</p>\n")
        + &claims::table(&[row], verdict)
}

/// The theorem of a game that is lost.
pub(super) fn lost(chain: &Chain) -> String {
    format!(
        "<p>{RULES} From the initial state, whatever the controller does, the environment has inputs that meet the \
         assumptions and leave no outputs that meet the requirements, within {}.</p>\n",
        steps(chain.lost.len())
    )
}

/// The first and the last regions from which the game is lost.
pub(super) fn regions(chain: &Chain, budget: &Budget) -> Result<String, Exceeded> {
    let (statement, count, mut rows) = (&chain.question.statement, chain.lost.len(), Vec::new());
    for (index, Region { terms, holds }) in chain.lost.iter().enumerate() {
        if index < REGIONS || index + REGIONS >= count {
            pay_for_text(terms, statement, [holds.term()].into_iter(), budget)?;
            let line = Line::new(terms, statement, Value::Bool(*holds), REGION_WIDTH);
            rows.push(vec![steps(index + 1).replace(' ', "&nbsp;"), code(&line.text)]);
        } else if index == REGIONS {
            rows.push(vec!["…".into(); 2]);
        }
    }
    let introduction = "<p>Some states from which every controller can be made to fail within so many steps. The last \
        row holds of the initial state.</p>\n";
    Ok(introduction.to_owned() + &grid(&["Within", "From the states where"].map(String::from), &rows))
}
