//! Products, divisions and indices whose operand is a choice among constants: one result for each constant, joined by
//! the choice's own conditions.

use super::evaluator::Evaluator;
use super::value::{Item, Value};
use crate::elaborator::{Case, Choice, Elaborator, KEPT, Meaning, Operand, Operator};
use crate::error::Result;
use crate::source::Span;
use pfns_kernel::Int;
use pfns_terms::IntExt;

/// The most values of a variable that is a factor or a divisor.
const VALUES: u64 = 256;
const CHOICE: &str =
    "or a choice among constants: an `if`, a table's entry, or a variable declared with at most 256 values";

impl Evaluator<'_, '_> {
    fn by_cases(
        &mut self,
        choice: &Choice,
        span: Span,
        mut result: impl FnMut(&mut Self, &Int) -> Result<Item>,
    ) -> Result<Item> {
        let mut items: Vec<Item> = Vec::new();
        self.split.extend(&choice.variables);
        for case in &choice.cases {
            let item = match *case {
                Case::Constant(ref constant) => result(self, constant)?,
                Case::If { condition, then, otherwise } => {
                    let condition = Operand { meaning: Meaning::Bool(condition, None), span };
                    self.choose(condition, &items[then], &items[otherwise], span)?
                }
            };
            items.push(item);
        }
        Ok(items.pop().expect("a choice has a case"))
    }

    /// [`Self::by_cases`], for scalars.
    fn by_constants(
        &mut self,
        choice: &Choice,
        span: Span,
        result: impl Fn(&mut Elaborator, Operand) -> Result<Meaning>,
    ) -> Result<Meaning> {
        let item = self.by_cases(choice, span, |evaluator, constant| {
            let constant = evaluator.elaborator.integer(constant.clone(), span)?;
            Ok(Operand { meaning: result(&mut evaluator.elaborator, constant)?, span }.into())
        })?;
        Ok(self.elaborator.scalar(&item)?.meaning)
    }

    /// A product of two variables goes by the factor with fewer cases, or by the first of two with equally many.
    pub fn multiply(&mut self, a: Operand, b: Operand, span: Span) -> Result<Meaning> {
        // A long sum is added up only if the other factor is no constant either.
        for (factor, thorough) in [(a, false), (b, false), (a, true), (b, true)] {
            if self.elaborator.constant(&factor, thorough)?.is_some() {
                return self.elaborator.apply(Operator::Multiply, &[a, b], span);
            }
        }
        let first = self.elaborator.choice(&a, &self.domains, VALUES)?.map(|choice| (choice, b));
        let second = self.elaborator.choice(&b, &self.domains, VALUES)?.map(|choice| (choice, a));
        let Some((choice, other)) = first.into_iter().chain(second).min_by_key(|(choice, _)| choice.cases.len()) else {
            let error = self.elaborator.source.blame(span, "multiplies two variables");
            return Err(error.help("one factor must be a constant").help(CHOICE));
        };
        self.by_constants(&choice, span, |elaborator, factor| {
            elaborator.apply(Operator::Multiply, &[factor, other], span)
        })
    }

    /// What `divided` makes of a divisor that is a constant, or of each constant of a choice.
    pub fn divide(
        &mut self,
        divisor: Operand,
        span: Span,
        divided: impl Fn(&mut Elaborator, Operand) -> Result<Meaning>,
    ) -> Result<Meaning> {
        if self.elaborator.constant(&divisor, true)?.is_some() {
            return divided(&mut self.elaborator, divisor);
        }
        let source = self.elaborator.source;
        let Some(choice) = self.elaborator.choice(&divisor, &self.domains, VALUES)? else {
            return Err(source.blame(span, "divides by a variable").help("a divisor must be a constant").help(CHOICE));
        };
        if choice.cases.iter().any(|case| matches!(case, Case::Constant(constant) if constant.is_zero())) {
            return Err(source.blame(span, "may divide by zero").help("leave 0 out of the divisor's declared values"));
        }
        self.by_constants(&choice, span, divided)
    }

    /// `array[i][j]…`. It recurses once for each dimension.
    pub fn index(&mut self, array: &Item, indices: &[Operand], span: Span) -> Result<Item> {
        let Some((index, rest)) = indices.split_first() else { return Ok(Item { span, ..array.clone() }) };
        let source = self.elaborator.source;
        let Value::Array(whole) = &array.value else {
            return Err(source
                .blame(span, "has more indices than dimensions")
                .help("an array is declared as `x[4]`, and a product is written with `*`"));
        };
        let length = whole.items.len();
        let fits = || format!("the array has length {length}, and is counted from 0");
        let Some(choice) = self.elaborator.choice(index, &self.domains, VALUES.max(length as u64))? else {
            let error = source.blame(index.span, "is not a constant, and has no declared range that fits the array");
            return Err(error.help(fits()));
        };
        let verb = if choice.cases.len() == 1 { "has" } else { "may have" };
        self.by_cases(&choice, span, |evaluator, constant| {
            let position = constant.small().and_then(|position| usize::try_from(position).ok());
            let Some(value) = position.and_then(|position| whole.items.get(position)) else {
                let shown = constant.small().map_or("a huge index".into(), |index| format!("the index {index}"));
                return Err(source
                    .blame(span, format_args!("{verb} {shown}, which is outside the array"))
                    .help(fits()));
            };
            evaluator.elaborator.spend(KEPT)?;
            evaluator.index(&array.part(value), rest, span)
        })
    }
}
