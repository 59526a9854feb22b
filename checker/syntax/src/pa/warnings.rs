//! Text that reads, but that its writer may have meant as another language does.

use super::evaluator::Evaluator;
use super::lexer::{self, Kind, Token};
use super::parser::Parser;
use super::tree::{Form, Node, NodeId, Tree};
use super::value::Value;
use crate::elaborator::{Meaning, Operand, Operator};
use crate::error::Result;
use crate::source::{Span, comment_length};

impl<'a> Evaluator<'a, '_> {
    /// Warns of what `parser` has noted. All the names must be defined by now.
    pub fn warn_of_text(&mut self, parser: &Parser<'a>) -> Result<()> {
        let source = self.elaborator.source;
        if let Some(&product) = parser.zero_products.first() {
            let name = &source.slice(product)[1..];
            let warning =
                source.blame(product, format_args!("is read as the product 0*{name}, since {name} is declared"));
            self.elaborator.warn(warning.help("write the number in decimal, or with a leading zero among its digits"));
        }
        let tree = &parser.tree;
        let has_sum = |&shift: &NodeId| tree.children(shift).iter().any(|&operand| tree[operand].form == Form::Sum);
        if let Some(shift) = tree.all(Form::Shift).find(has_sum) {
            let warning = source.blame(tree[shift].span, "adds or subtracts first, and then shifts");
            self.elaborator.warn(warning.help("say which comes first with ( )"));
        }
        let mut reader = Parser::new(source, self.elaborator.limits);
        for &dividend in &parser.before_slashes {
            let after = dividend.span.end as usize;
            let start = after + source.text[after..].find("//").unwrap_or(0);
            let comment = Span::new(start + 2, start + comment_length(&source.text[start..]));
            reader.tree = Tree::default();
            if let Some(rest) = reader.expression_in(comment)
                && self.reads_as_divisor(dividend, &reader.tree, rest)?
            {
                let warning = source.blame(Span::new(start, comment.end as usize), "is a comment, not a division");
                self.elaborator
                    .warn(warning.help("to divide, write `div`; to say that it is a comment, start it with `#`"));
            }
        }
        Ok(())
    }

    /// Whether a comment that is the expression `rest` would go on after `dividend` as a division does.
    fn reads_as_divisor(&mut self, dividend: Token, tree: &Tree, rest: NodeId) -> Result<bool> {
        let (source, nodes) = (self.elaborator.source, tree.below(rest));
        let mut names = nodes.iter().filter(|node| node.form == Form::Name);
        let is_known = |node: &Node| lexer::name(source, node.span).is_ok_and(|name| self.names.contains_key(&name));
        if !names.all(is_known) || nodes.iter().any(|node| node.form == Form::Range) {
            return Ok(false);
        }
        // `255 // 2^8 - 1` says how a number comes about, where `x * 3 // 4 + 1` goes on.
        let before = source.text[..dividend.span.start as usize].trim_end();
        let is_lone_number = dividend.kind == Kind::Number && !before.ends_with(['*', '+', '-', '^']);
        let is_formula = matches!(tree[rest].form, Form::Comparison | Form::Congruence | Form::In)
            || matches!(tree[rest].form, Form::Apply(Operator::And | Operator::Or | Operator::Implies | Operator::Iff));
        if matches!(dividend.kind, Kind::True | Kind::False) || is_lone_number && nodes.len() > 1 && !is_formula {
            return Ok(false);
        }
        let (first, text) = (&nodes[0], source.slice(nodes[0].span));
        Ok(match first.form {
            Form::Number => !text.starts_with('0') && text != "1" || lexer::radix(&text[1..]).is_some(),
            // A formula that starts with a variable says something about it, as in `// y mod 8 = 0`.
            Form::Name => match self.scopes.lookup(&lexer::name(source, first.span)?) {
                Some(Value::Scalar(Meaning::Bool(..))) => false,
                Some(&Value::Scalar(meaning)) if is_formula => {
                    self.elaborator.constant(&Operand { meaning, span: first.span }, true)?.is_some()
                }
                _ => !is_formula && text != source.slice(dividend.span),
            },
            Form::Callee => !is_formula && (super::builtins::find(text).is_some() || is_known(first)),
            _ => false,
        })
    }
}
