//! Writes a spec in any of the three languages, so that other solvers can read the same problem.

use pfns_check::spec::Format;
use std::fmt::Display;

/// The language in which expressions are spelled. Connectives come in parentheses, so they nest freely.
#[derive(Clone, Copy)]
pub struct Syntax {
    infix: bool,
}

impl Syntax {
    fn join(self, operator: &str, operands: &[String]) -> String {
        match operands {
            [only] => only.clone(),
            _ if self.infix => operands.join(&format!(" {operator} ")),
            _ => format!("({operator} {})", operands.join(" ")),
        }
    }

    fn connect(self, operator: &str, neutral: &str, operands: &[String]) -> String {
        match operands.len() {
            0 => neutral.into(),
            2.. if self.infix => format!("({})", self.join(operator, operands)),
            _ => self.join(operator, operands),
        }
    }

    pub fn and(self, operands: &[String]) -> String {
        self.connect("and", "true", operands)
    }

    pub fn or(self, operands: &[String]) -> String {
        self.connect("or", "false", operands)
    }

    /// Of at least one summand.
    pub fn sum(self, summands: &[String]) -> String {
        self.join("+", summands)
    }

    pub fn plus(self, a: impl Display, b: impl Display) -> String {
        self.sum(&[a.to_string(), b.to_string()])
    }

    pub fn times(self, factor: impl Display, variable: &str) -> String {
        match factor.to_string() {
            one if one == "1" => variable.into(),
            factor if self.infix => format!("{factor}*{variable}"),
            factor => format!("(* {factor} {variable})"),
        }
    }

    pub fn compare(self, a: impl Display, relation: &str, b: impl Display) -> String {
        self.join(relation, &[a.to_string(), b.to_string()])
    }

    /// `sum` ≡ `residue`, or with `holds` false its negation. The residue is below the modulus.
    pub fn congruence(self, sum: impl Display, holds: bool, residue: u32, modulus: impl Display) -> String {
        match (self.infix, holds) {
            (true, true) => format!("{sum} = {residue} (mod {modulus})"),
            (true, false) => format!("{sum} != {residue} (mod {modulus})"),
            (false, true) => format!("(= (mod {sum} {modulus}) {residue})"),
            (false, false) => format!("(not (= (mod {sum} {modulus}) {residue}))"),
        }
    }
}

/// A spec over integers, with at least one input and one output.
pub struct Sketch {
    format: Format,
    pub comments: Vec<String>,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub requirements: Vec<String>,
}

impl Sketch {
    pub fn new(format: Format) -> Sketch {
        Sketch { format, comments: Vec::new(), inputs: Vec::new(), outputs: Vec::new(), requirements: Vec::new() }
    }

    pub fn syntax(&self) -> Syntax {
        Syntax { infix: self.format == Format::Pa }
    }

    pub fn finish(mut self) -> String {
        if self.requirements.is_empty() {
            self.requirements.push("true".into());
        }
        let mark = if self.format == Format::Pa { '#' } else { ';' };
        let comments = self.comments.iter().map(|comment| format!("{mark} {comment}"));
        let statements = match self.format {
            Format::Pa => self.pa(),
            Format::Sygus => self.sygus(),
            _ => self.smtlib(),
        };
        comments.chain(statements).map(|line| line + "\n").collect()
    }

    fn pa(&self) -> Vec<String> {
        let declarations = [format!("input {}", self.inputs.join(", ")), format!("output {}", self.outputs.join(", "))];
        // Only a connective starts with a parenthesis, and that one closes at the end.
        let bare = self.requirements.iter().map(|r| r.strip_prefix('(').and_then(|r| r.strip_suffix(')')).unwrap_or(r));
        declarations.into_iter().chain(bare.map(|requirement| format!("require {requirement}"))).collect()
    }

    fn body(&self) -> String {
        match &self.requirements[..] {
            [only] => only.clone(),
            all => format!("(and\n  {})", all.join("\n  ")),
        }
    }

    fn smtlib(&self) -> Vec<String> {
        let (inputs, outputs) = (binders(&self.inputs), binders(&self.outputs));
        let assertion = format!("(assert (forall ({inputs}) (exists ({outputs}) {})))", self.body());
        vec!["(set-logic LIA)".into(), assertion, "(check-sat)".into()]
    }

    fn sygus(&self) -> Vec<String> {
        let (parameters, arguments) = (binders(&self.inputs), self.inputs.join(" "));
        let mut lines = vec!["(set-logic LIA)".to_string()];
        lines.extend(self.outputs.iter().map(|y| format!("(synth-fun {y} ({parameters}) Int)")));
        lines.extend(self.inputs.iter().map(|x| format!("(declare-var {x} Int)")));
        let calls: Vec<String> = self.outputs.iter().map(|y| format!("({y} ({y} {arguments}))")).collect();
        lines.extend([format!("(constraint (let ({}) {}))", calls.join(" "), self.body()), "(check-synth)".into()]);
        lines
    }
}

fn binders(names: &[String]) -> String {
    names.iter().map(|name| format!("({name} Int)")).collect::<Vec<_>>().join(" ")
}
