//! The table of `--stats`, on standard error.

use super::deliver::Product;
use crate::{CertifiedGame, PartStats, Progress};
use pfns_check::{Checked, output};
use pfns_kernel::{Certificate, Chain};
use std::time::Duration;

/// What a run has made, and where its time went.
pub struct Stats<'a> {
    chain: Option<&'a Chain>,
    /// A game that is lost has none.
    circuit: Option<&'a Certificate>,
    bytes: usize,
    parts: &'a [PartStats],
    checking: Duration,
}

impl<'a> Stats<'a> {
    pub fn of(Product { theorem, bytes, parts, checking }: Product<'a>) -> Stats<'a> {
        Stats { chain: theorem.chain(), circuit: Some(theorem.certificate()), bytes: bytes.len(), parts, checking }
    }

    pub fn of_game(game: &'a CertifiedGame) -> Stats<'a> {
        Stats {
            chain: Some(game.theorem.parts().0),
            circuit: Checked::of_chain(&game.theorem).map(|won| won.certificate()),
            bytes: game.bytes.len(),
            parts: &game.parts,
            checking: game.checking,
        }
    }

    pub fn print(&self, progress: &Progress, reading: Duration, certifying: Duration) {
        let row =
            |name: &str, time: Duration, note: String| output::message(format_args!("{name:<12}{time:>10.2?}  {note}"));
        let links =
            self.chain.map(|chain| &chain.links[..]).or(self.circuit.map(std::slice::from_ref)).unwrap_or_default();
        let statement = self.chain.map(|chain| &chain.question.statement).or(self.circuit.map(|link| &link.statement));
        row("read", reading, format!("{} variables", statement.map_or(0, |statement| statement.variables.len())));
        if let Some(chain) = self.chain {
            output::message(format_args!("{:<24}{}", "chain", outline(chain)));
        }
        for part in self.parts {
            row(part.engine, part.time, format!("{} outputs, {} cases", part.outputs, part.cases));
        }
        let engines: Duration = self.parts.iter().map(|part| part.time).sum();
        let is_game = self.chain.is_some_and(|chain| chain.invariant.is_some() || !chain.lost.is_empty());
        let size = format!("{} gates, {} bytes", self.circuit.map_or(0, pfns_check::gates), self.bytes);
        row(if is_game { "game" } else { "assemble" }, certifying.saturating_sub(engines + self.checking), size);
        let steps: usize = links.iter().map(|link| link.steps.len()).sum();
        let terms: usize = links.iter().map(|link| link.terms.len()).sum();
        row("kernel", self.checking, format!("{steps} steps, {terms} terms"));
        row(
            "total",
            reading + certifying,
            format!("{} cases tried, {} conflicts", progress.cases(), progress.conflicts()),
        );
    }
}

fn outline(chain: &Chain) -> String {
    let (blocks, bounding) = (chain.question.blocks.len(), chain.eliminations.iter().sum::<u32>());
    let regions = if chain.lost.is_empty() { String::new() } else { format!("{} lost regions, ", chain.lost.len()) };
    format!("{blocks} quantifiers, {bounding} links for them, {regions}{} in all", chain.links.len())
}
