//! Text that reads, but that its writer may have meant as another language does.

use super::evaluator::Evaluator;
use super::parser::Parser;
use super::tree::{Form, Node, NodeId, Tree};
use super::value::Value;
use super::{builtins, lexer};
use crate::elaborator::{Meaning, Operand, Operator};
use crate::error::Result;
use crate::source::{Span, comment_length};

/// Whether a construct is arithmetic that goes on if `div 2` is written after it.
fn is_arithmetic(form: Form) -> bool {
    use Operator::*;
    matches!(form, Form::Sum | Form::Shift | Form::Apply(Add | Subtract | Multiply | Div | Mod | Power))
}

fn is_formula(form: Form) -> bool {
    use Operator::*;
    matches!(form, Form::Comparison | Form::Congruence | Form::In | Form::Truth(_))
        || matches!(form, Form::Apply(Not | And | Or | Xor | Implies | Iff))
}

impl<'a> Evaluator<'a, '_> {
    /// Warns of what `parser` has noted. All the names must be defined by now.
    pub fn warn_of_text(&mut self, parser: &Parser<'a>) -> Result<()> {
        let (source, tree) = (self.elaborator.source, self.tree);
        if let Some(&product) = parser.zero_products.first() {
            let name = &source.slice(product)[1..];
            let warning =
                source.blame(product, format_args!("is read as the product 0*{name}, since {name} is declared"));
            self.elaborator.warn(warning.help("write the number in decimal, or with a leading zero among its digits"));
        }
        let has_sum = |&shift: &NodeId| tree.children(shift).iter().any(|&operand| tree[operand].form == Form::Sum);
        if let Some(shift) = tree.all(Form::Shift).find(has_sum) {
            let warning = source.blame(tree[shift].span, "adds or subtracts first, and then shifts");
            self.elaborator.warn(warning.help("say which comes first with ( )"));
        }
        let mut reader = Parser::new(source, self.elaborator.limits);
        for &operand in &parser.before_slashes {
            let after = tree[operand].span.end as usize;
            let start = after + source.text[after..].find("//").unwrap_or(0);
            let end = start + comment_length(&source.text[start..]);
            reader.tree = Tree::default();
            let Some(comment) = reader.expression_in(Span::new(start + 2, end)) else { continue };
            if self.divides(operand, reader.tree.below(comment))? {
                let warning = source.blame(Span::new(start, end), "is a comment, not a division");
                self.elaborator.warn(warning.help("to divide, write `div`; to keep it a comment, start it with `#`"));
            }
        }
        Ok(())
    }

    /// Whether the nodes of a comment that reads as an expression look like a divisor of `operand`, and what follows it.
    fn divides(&mut self, operand: NodeId, comment: &[Node]) -> Result<bool> {
        let (source, dividend) = (self.elaborator.source, &self.tree[operand]);
        let is_foreign = |node: &Node| match node.form {
            Form::Callee if builtins::find(source.slice(node.span)).is_some() => false,
            Form::Name | Form::Callee => {
                !lexer::name(source, node.span).is_ok_and(|name| self.names.contains_key(&name))
            }
            form => form == Form::Range,
        };
        let (divisor, whole) = (&comment[0], &comment[comment.len() - 1]);
        let is_boolean = |node| matches!(self.meaning_of(node), Some(Meaning::Bool(..))) || is_formula(node.form);
        if comment.iter().any(is_foreign) || is_boolean(dividend) || is_boolean(divisor) {
            return Ok(false);
        }
        if divisor.form == Form::Number {
            return Ok(self.literal(divisor) > 1 && !self.restates(operand, comment));
        }
        Ok(match self.meaning_of(divisor) {
            Some(meaning) if self.elaborator.constant(&Operand { meaning, span: whole.span }, true)?.is_some() => true,
            // A formula that starts with a variable says something about it, as `// y mod 8 = 0` does.
            _ if is_formula(whole.form) => false,
            _ => source.slice(divisor.span) != source.slice(dividend.span) && !self.restates(operand, comment),
        })
    }

    /// Whether a comment seems to say what a written number is: `24 * 60 // 1440`, `255 // 2^8 - 1` or `9 // level`.
    fn restates(&self, operand: NodeId, comment: &[Node]) -> bool {
        let above = |&node: &NodeId| self.tree.ended_by(node).filter(|&parent| is_arithmetic(self.tree[parent].form));
        let number = std::iter::successors(Some(operand), above).last().unwrap_or(operand);
        let most = match comment {
            [only] if only.form == Form::Number => self.literal(only),
            _ => u128::MAX,
        };
        let is_part = |node: &Node| is_arithmetic(node.form) || node.form == Form::Number && self.literal(node) <= most;
        self.tree.below(number).iter().rev().all(is_part)
    }

    /// What a node stands for, if it is the name of a global scalar.
    fn meaning_of(&self, node: &Node) -> Option<Meaning> {
        let name = (node.form == Form::Name).then(|| lexer::name(self.elaborator.source, node.span))?.ok()?;
        if let Value::Scalar(meaning) = self.scopes.lookup(&name)? { Some(*meaning) } else { None }
    }

    /// The value of a number, or `u128::MAX`.
    fn literal(&self, number: &Node) -> u128 {
        let text = self.elaborator.source.slice(number.span).replace('_', "");
        let (radix, digits) = lexer::radix(&text[1..]).unwrap_or((10, &text));
        u128::from_str_radix(digits, radix).unwrap_or(u128::MAX)
    }
}
