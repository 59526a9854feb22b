//! One man page.

use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use std::io;

const COMMANDS: [&str; 2] = ["pfns-certify", "pfns-check"];

pub struct Page<'a> {
    pub command: &'a Command,
    /// The outermost first.
    pub ancestors: &'a [&'a Command],
}

impl Page<'_> {
    pub fn file_name(&self) -> String {
        format!("{}.1", name(self.command))
    }

    pub fn render(&self) -> io::Result<String> {
        // The limits are the same everywhere, so only the outermost page lists them.
        let is_inner = !self.ancestors.is_empty();
        let shown = self.command.clone().mut_args(|arg| {
            let is_hidden = arg.is_hide_set() || is_inner && arg.get_help_heading() == Some("Limits");
            arg.hide(is_hidden)
        });
        let man = Man::new(shown);
        let mut text = Vec::new();
        self.title().to_writer(&mut text)?;
        man.render_name_section(&mut text)?;
        self.synopsis().to_writer(&mut text)?;
        man.render_options_section(&mut text)?;
        if self.command.has_subcommands() {
            man.render_subcommands_section(&mut text)?;
        }
        self.ending().to_writer(&mut text)?;

        // Each section opens with the same definition of the apostrophe.
        let (text, preamble) = (String::from_utf8_lossy(&text), Roff::new().render());
        Ok(format!("{preamble}{}", text.replace(&preamble, "")))
    }

    fn root(&self) -> &Command {
        self.ancestors.first().unwrap_or(&self.command)
    }

    fn title(&self) -> Roff {
        let source = format!("pfns {}", self.root().get_version().unwrap_or_default());
        let mut roff = Roff::new();
        roff.control("TH", [&name(self.command).to_uppercase(), "1", "\"\"", &source, "pfns manual"]);
        roff
    }

    /// The usage that `--help` shows, which has a line for each form.
    fn synopsis(&self) -> Roff {
        let usage = self.command.clone().render_usage().to_string();
        let mut roff = Roff::new();
        roff.control("SH", ["SYNOPSIS"]);
        verbatim(&mut roff, usage.trim_start_matches("Usage:").lines().map(str::trim));
        roff
    }

    fn ending(&self) -> Roff {
        let mut roff = Roff::new();
        roff.control("SH", ["EXIT STATUS"]);
        for line in self.block("Exit codes") {
            let (code, meaning) = line.split_once("  ").expect("two spaces follow an exit code");
            roff.control("TP", []).text([bold(code)]).text([roman(meaning)]);
        }
        roff.control("SH", ["EXAMPLES"]);
        for example in self.examples() {
            let (command, remark) = example.split_once("  ").unwrap_or((&example, ""));
            roff.control("PP", []);
            verbatim(&mut roff, [command]);
            if !remark.is_empty() {
                roff.control("RS", []).text([roman(remark.trim())]).control("RE", []);
            }
        }
        roff.control("SH", ["SEE ALSO"]);
        let others = COMMANDS.into_iter().filter(|&other| other != self.root().get_name());
        let related = self.ancestors.iter().map(|ancestor| name(ancestor)).chain(others);
        roff.text([roman(related.map(|page| format!("{page}(1)")).collect::<Vec<_>>().join(", "))]);
        if !self.ancestors.is_empty() {
            let limits = format!("The flags for limits in {}(1) apply here too.", name(self.root()));
            roff.control("PP", []).text([roman(limits)]);
        }
        roff
    }

    /// The nearest examples that run this command.
    fn examples(&self) -> Vec<String> {
        let call = self.command.get_bin_name().unwrap_or(self.command.get_name());
        let examples: Vec<String> = self.block("Example").into_iter().filter(|line| line.contains(call)).collect();
        assert!(!examples.is_empty(), "the help has no example of `{call}`");
        examples
    }

    /// The lines under a heading, after the help of this command or of the nearest ancestor that has it.
    fn block(&self, heading: &str) -> Vec<String> {
        let under = |command: &Command| {
            let text = command.get_after_help()?.to_string();
            let block = text.split("\n\n").find(|block| block.starts_with(heading))?;
            Some(block.lines().skip(1).map(|line| line.trim().to_owned()).collect())
        };
        let found = [self.command].into_iter().chain(self.ancestors.iter().rev().copied()).find_map(under);
        found.unwrap_or_else(|| panic!("the help of {} has no `{heading}`", name(self.command)))
    }
}

fn name(command: &Command) -> &str {
    command.get_display_name().unwrap_or(command.get_name())
}

fn verbatim<'a>(roff: &mut Roff, lines: impl IntoIterator<Item = &'a str>) {
    roff.control("nf", []);
    for line in lines {
        roff.text([bold(line)]);
    }
    roff.control("fi", []);
}
