//! Reads a Boolean synthesis problem ∀X ∃Y ψ from QDIMACS.

use super::GenerateError;
use pfns_terms::names::escape;
use std::collections::BTreeMap;

/// The most characters of a word that a message repeats.
const SHOWN: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Default)]
pub struct BooleanProblem {
    /// Each variable of a clause is here.
    pub variables: BTreeMap<u64, Quantifier>,
    pub clauses: Vec<Vec<i64>>,
}

#[derive(Clone, Copy)]
struct Word<'a> {
    /// Empty at the end of the file.
    text: &'a str,
    line: usize,
    column: usize,
}

impl Word<'_> {
    fn error(self, cause: impl Into<String>) -> GenerateError {
        GenerateError::Qdimacs { line: self.line, column: self.column, cause: cause.into() }
    }

    fn unexpected(self, wanted: &str) -> GenerateError {
        match self.text.chars().take(SHOWN).collect::<String>() {
            end if end.is_empty() => self.error(format!("expected {wanted}, but the file ends")),
            found => self.error(format!("expected {wanted}, found `{}`", escape(&found))),
        }
    }

    /// 0, or a literal of one of the first `count` variables.
    fn literal(self, count: u64) -> Result<i64, GenerateError> {
        let literal: i64 = self.text.parse().map_err(|_| self.unexpected("a variable or the closing 0"))?;
        match literal.unsigned_abs() {
            variable if variable > count => {
                Err(self.error(format!("variable {variable} is over the header's {count}")))
            }
            _ => Ok(literal),
        }
    }
}

/// The words outside comments, and then the end of the file for ever.
fn words(text: &str) -> impl Iterator<Item = Word<'_>> {
    let lines = (1..).zip(text.lines()).filter(|(_, content)| !content.trim_start().starts_with('c'));
    let words = lines.flat_map(|(line, content)| {
        content.split(char::is_whitespace).scan(1, move |column, text| {
            let word = Word { text, line, column: *column };
            *column += text.chars().count() + 1;
            Some(word)
        })
    });
    let column = text.lines().last().map_or(0, |last| last.chars().count()) + 1;
    let end = Word { text: "", line: text.lines().count().max(1), column };
    words.filter(|word| !word.text.is_empty()).chain(std::iter::repeat(end))
}

pub fn read(text: &str) -> Result<BooleanProblem, GenerateError> {
    // Old Windows tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
    let mut words = words(&text);
    let mut next = || words.next().expect("the end repeats");
    if let Some((word, _)) = [(next(), "p"), (next(), "cnf")].into_iter().find(|(word, wanted)| word.text != *wanted) {
        return Err(word.unexpected("the header `p cnf VARIABLES CLAUSES`"));
    }
    let number = |word: Word| word.text.parse::<u64>().map_err(|_| word.unexpected("a count"));
    let (count, promise) = (number(next())?, next());
    let clauses = number(promise)?;

    let (mut problem, mut word) = (BooleanProblem::default(), next());
    let (mut has_inputs, mut has_outputs) = (false, false);
    while let "a" | "e" = word.text {
        let quantifier = if word.text == "a" { Quantifier::Forall } else { Quantifier::Exists };
        if quantifier == Quantifier::Forall && has_outputs {
            return Err(word.error("`a` follows `e`; a synthesis problem has its inputs first and then its outputs"));
        }
        word = next();
        while let variable @ (..=-1 | 1..) = word.literal(count)? {
            if variable < 0 {
                return Err(word.unexpected("a variable without a sign"));
            }
            if problem.variables.insert(variable.unsigned_abs(), quantifier).is_some() {
                return Err(word.error(format!("variable {variable} is quantified twice")));
            }
            *(if quantifier == Quantifier::Forall { &mut has_inputs } else { &mut has_outputs }) = true;
            word = next();
        }
        word = next();
    }
    while !word.text.is_empty() {
        let mut clause = Vec::new();
        while let literal @ (..=-1 | 1..) = word.literal(count)? {
            // In QDIMACS a free variable is chosen before all others, so it is an output only if there is no input.
            let variable = literal.unsigned_abs();
            if has_inputs && !problem.variables.contains_key(&variable) {
                return Err(word.error(format!("variable {variable} is in no `a` or `e` line")));
            }
            problem.variables.entry(variable).or_insert(Quantifier::Exists);
            clause.push(literal);
            word = next();
        }
        problem.clauses.push(clause);
        word = next();
    }
    match problem.clauses.len() as u64 {
        found if found == clauses => Ok(problem),
        found => Err(promise.error(format!("the header counts {clauses} clauses, and the file has {found}"))),
    }
}
