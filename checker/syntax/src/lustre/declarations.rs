//! Parses the items of a program: types, constants, and the heads of nodes and contracts.

use super::lexer::Class;
use super::parser::{Parser, unsupported};
use super::tree::{
    Base, Constant, Definition, Dialect, Expression, Item, Node, Program, Space, TypeDefinition, TypeText, Variable,
};
use crate::error::Result;
use std::rc::Rc;

impl<'a> Parser<'a> {
    pub fn program(mut self) -> Result<Program<'a>> {
        let mut items = Vec::new();
        let mut in_constants = false;
        while self.token().class != Class::End {
            in_constants = self.skip("const") || in_constants && self.at_declaration();
            let definition = if in_constants { Definition::Constant(self.constant()?) } else { self.definition()? };
            items.push(Item { definition, mentions: std::mem::take(&mut self.mentions) });
        }
        Ok(Program { dialect: self.dialect, items })
    }

    /// Whether another name is declared under the same `const` or `var`.
    pub fn at_declaration(&self) -> bool {
        self.at_name() && matches!(self.peek(1), "=" | ":" | ",")
    }

    fn definition(&mut self) -> Result<Definition<'a>> {
        if self.skip("type") {
            let name = self.name()?;
            self.expect("=")?;
            let definition = self.type_definition()?;
            return self.expect(";").map(|()| Definition::Type(name, definition));
        }
        if self.skip("contract") {
            let mut node = self.head()?;
            self.expect("let")?;
            node.contract = Some(self.contract(|parser| parser.skip("tel"))?);
            return Ok(Definition::Contract(self.ended(node)));
        }
        let _ = self.skip("opaque") || self.skip("transparent");
        if self.skip("node") || self.skip("function") {
            return self.node().map(Definition::Node);
        }
        Err(self.expected("`node`, `type`, `const` or `contract`"))
    }

    fn node(&mut self) -> Result<Node<'a>> {
        let is_function = self.source.slice(self.previous()) == "function";
        let is_imported = self.peek(1) != "(" && self.skip("imported");
        let mut node = self.head()?;
        if self.skip_class(Class::ContractStart) {
            node.contract = Some(self.contract(|parser| parser.skip_class(Class::ContractEnd))?);
        } else if self.peek(0) == "con" && self.dialect == Dialect::JKind {
            let error =
                self.source.blame(self.token().span, "starts a contract in Kind 2's form, in a file in JKind's");
            return Err(error.help("keep this or `--%REALIZABLE`, not both"));
        } else if self.skip("con") {
            node.contract = Some(self.contract(|parser| parser.skip("noc"))?);
        }
        // JKind's functions have no body, and no mark that says so.
        let is_uninterpreted = is_function && self.dialect == Dialect::JKind;
        if !is_imported && (!is_uninterpreted || matches!(self.peek(0), "var" | "let")) {
            node.body = Some(self.body()?);
        }
        Ok(self.ended(node))
    }

    fn ended(&mut self, node: Node<'a>) -> Node<'a> {
        let _ = self.skip(";") || self.skip(".");
        Node { span: node.span.to(self.previous()), ..node }
    }

    fn head(&mut self) -> Result<Node<'a>> {
        let name = self.name()?;
        let inputs = self.variables_between("(", ")")?;
        self.expect("returns")?;
        let outputs = self.variables_between("(", ")")?;
        self.skip(";");
        Ok(Node { name, inputs, outputs, body: None, contract: None, span: name.span })
    }

    fn variables_between(&mut self, start: &str, end: &str) -> Result<Vec<Variable<'a>>> {
        self.expect(start)?;
        let mut variables = Vec::new();
        while !self.skip(end) {
            variables.extend(self.variables()?);
            if self.peek(0) != end && !self.skip(";") {
                return Err(self.expected(&format!("`;` or `{end}`")));
            }
        }
        Ok(variables)
    }

    /// `a, b : type`.
    pub fn variables(&mut self) -> Result<Vec<Variable<'a>>> {
        let is_constant = self.skip("const");
        let names = self.separated(",", Parser::name)?;
        self.expect(":")?;
        let declared = Rc::new(self.type_text()?);
        Ok(names.into_iter().map(|name| Variable { name, declared: declared.clone(), is_constant }).collect())
    }

    /// What follows `const`.
    pub fn constant(&mut self) -> Result<Constant<'a>> {
        let name = self.name()?;
        let declared = if self.skip(":") { Some(self.type_text()?) } else { None };
        if matches!(self.peek(0), ";" | ",") {
            let help = "a constant needs a value; make it an input";
            return Err(unsupported(self.source, name.span.to(self.previous()), help));
        }
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(";").map(|()| Constant { name, declared, value })
    }

    fn type_definition(&mut self) -> Result<TypeDefinition<'a>> {
        if self.skip("enum") {
            self.expect("{")?;
            let members = self.separated(",", Parser::name)?;
            self.expect("}").map(|()| TypeDefinition::Enum(members))
        } else if self.skip("struct") || self.peek(0) == "{" {
            self.variables_between("{", "}").map(TypeDefinition::Record)
        } else {
            self.type_text().map(TypeDefinition::Alias)
        }
    }

    fn type_text(&mut self) -> Result<TypeText<'a>> {
        let start = self.token().span;
        let base = self.base()?;
        let mut lengths = Vec::new();
        loop {
            if self.skip("^") {
                lengths.push(self.operand()?);
            } else if self.skip("[") {
                lengths.push(self.expression()?);
                self.expect("]")?;
            } else {
                return Ok(TypeText { base, lengths, span: start.to(self.previous()) });
            }
        }
    }

    fn base(&mut self) -> Result<Base<'a>> {
        if self.skip("bool") {
            Ok(Base::Bool)
        } else if self.skip("int") {
            Ok(Base::Int)
        } else if self.skip("subrange") {
            let (low, high) = (self.bound_after("[")?, self.bound_after(",")?);
            ["]", "of", "int"].into_iter().try_for_each(|text| self.expect(text))?;
            Ok(Base::Subrange(low, high))
        } else if self.at_name() {
            self.mention(Space::Type).map(Base::Named)
        } else {
            Err(self.expected("a type"))
        }
    }

    fn bound_after(&mut self, before: &str) -> Result<Option<Expression<'a>>> {
        self.expect(before)?;
        if self.skip("*") { Ok(None) } else { self.expression().map(Some) }
    }
}
