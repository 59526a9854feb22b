//! Parses what a declaration says before its names: the storage, the qualifiers, and the basic type.

use super::state::{Meaning, Parser, excluded};
use crate::c::fault::{Location, Result};
use crate::c::lexer::{Class, Token};
use crate::c::types::{Body, Integer, Layout, Member, Rank, Shape, Type};
use pfns_terms::limits::Limit;
use rustc_hash::FxHashSet;
use std::rc::Rc;

const BASIC: [&str; 8] = ["void", "_Bool", "char", "short", "int", "long", "signed", "unsigned"];
const IGNORED: [&str; 5] = ["auto", "register", "inline", "__inline", "__inline__"];
const OTHERS: [&str; 7] = ["typedef", "static", "extern", "const", "struct", "enum", "__attribute__"];

/// The attributes that change neither a value nor a size.
const HARMLESS: &str = "always_inline cold fallthrough hot noinline section unused used warn_unused_result";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Plain,
    Typedef,
    Static,
    Extern,
}

impl Parser<'_> {
    /// Whether the token `count` ahead starts a type or a declaration.
    pub fn starts_type(&self, count: usize) -> bool {
        let word = &*self.ahead(count).text;
        BASIC.iter().chain(&IGNORED).chain(&OTHERS).any(|keyword| *keyword == word)
            || matches!(self.meaning(word), Some(Meaning::Type(_)))
    }

    pub fn specifiers(&mut self) -> Result<(Storage, Type)> {
        let start = self.peek().at;
        let (mut storage, mut is_const) = (Storage::Plain, false);
        let (mut words, mut named): (Vec<Rc<str>>, Option<Type>) = (Vec::new(), None);
        loop {
            self.attributes()?;
            let word = self.peek().text.clone();
            let is_first_type = words.is_empty() && named.is_none();
            match &*word {
                "struct" | "enum" if is_first_type => {
                    named = Some(self.nested(Self::tagged)?);
                    continue;
                }
                "typedef" if storage == Storage::Plain => storage = Storage::Typedef,
                "static" if storage == Storage::Plain => storage = Storage::Static,
                "extern" if storage == Storage::Plain => storage = Storage::Extern,
                "const" => is_const = true,
                text if IGNORED.contains(&text) => {}
                text if BASIC.contains(&text) && named.is_none() => words.push(word.clone()),
                text => match self.meaning(text) {
                    Some(Meaning::Type(ty)) if is_first_type => named = Some(ty.clone()),
                    _ if is_first_type || excluded(text).is_some() => return self.expected("a type"),
                    _ => break,
                },
            }
            self.advance();
        }
        let ty = named.or_else(|| basic_type(&words)).ok_or_else(|| self.since(start).fault("this is no type"))?;
        Ok((storage, ty.qualified(is_const)))
    }

    /// The specifiers where no storage may be given.
    pub fn plain_specifiers(&mut self) -> Result<Type> {
        let at = self.peek().at;
        match self.specifiers()? {
            (Storage::Plain, ty) => Ok(ty),
            _ => at.refuse("`typedef`, `static` and `extern` cannot stand here"),
        }
    }

    pub fn attributes(&mut self) -> Result<()> {
        while self.eat("__attribute__") {
            self.expect("(")?;
            self.expect("(")?;
            while !self.eat(")") {
                let name = self.advance();
                if !HARMLESS.split(' ').any(|known| known == name.text.trim_matches('_')) {
                    return name.at.outside("this attribute");
                }
                if self.peek().is("(") && self.ahead(1).class == Class::String {
                    self.advance();
                    self.advance();
                    self.expect(")")?;
                }
                self.eat(",");
            }
            self.expect(")")?;
        }
        Ok(())
    }

    /// A `struct` or an `enum`.
    fn tagged(&mut self) -> Result<Type> {
        let keyword = self.advance();
        self.attributes()?;
        let tag = if self.peek().is("{") { None } else { Some(self.name()?) };
        let is_declared_here = self.peek().is("{") || self.peek().is(";");
        let searched = self.scopes.iter().rev().take(if is_declared_here { 1 } else { usize::MAX });
        let known = tag.as_ref().and_then(|tag| searched.filter_map(|scope| scope.tags.get(&tag.text)).next().cloned());
        let ty = match known {
            Some(ty) if ty.integer().is_some() != keyword.is("enum") => {
                return self.since(keyword.at).refuse("this tag is declared as another kind of type");
            }
            Some(ty) if keyword.is("struct") || !self.peek().is("{") => ty,
            None if keyword.is("struct") => self.tag(tag, Shape::Struct(Rc::default()).into()),
            None if self.eat("{") => return self.enumerators().map(|ty| self.tag(tag, ty)),
            _ => return self.since(keyword.at).refuse("an enum must be defined once, before its use"),
        };
        if let Shape::Struct(definition) = &ty.shape
            && self.eat("{")
        {
            let body = self.members(keyword.at)?;
            definition.body.set(body).map_err(|_| keyword.at.fault("this struct is already defined"))?;
        }
        Ok(ty)
    }

    fn tag(&mut self, tag: Option<Token>, ty: Type) -> Type {
        self.scope().tags.extend(tag.map(|tag| (tag.text, ty.clone())));
        ty
    }

    /// As in GCC, the type is `unsigned` unless a constant is negative.
    fn enumerators(&mut self) -> Result<Type> {
        let (mut value, mut is_signed) = (0, false);
        loop {
            let name = self.name()?;
            if self.eat("=") {
                value = self.constant()?;
            }
            if i32::try_from(value).is_err() || self.scope().names.contains_key(&name.text) {
                return name.at.refuse("a constant of an enum must have a new name, and fit an `int`");
            }
            self.declare(&name, Meaning::Constant(value))?;
            (is_signed, value) = (is_signed || value < 0, value + 1);
            if !self.eat(",") || self.peek().is("}") {
                return self.expect("}").map(|()| Integer { rank: Rank::Int, is_signed }.into());
            }
        }
    }

    fn members(&mut self, at: Location) -> Result<Body> {
        let mut body = Body { members: Vec::new(), layout: Layout { cells: 0, bytes: 0, alignment: 1, depth: 0 } };
        let mut names = FxHashSet::default();
        while body.members.is_empty() || !self.eat("}") {
            let base = self.plain_specifiers()?;
            loop {
                let (name, ty) = self.object_declarator(&base)?;
                if self.peek().is(":") {
                    return name.at.outside("a bit-field");
                }
                let Some(own) = ty.layout().filter(|_| !reaches_open_struct(&ty)) else {
                    return name.at.outside("a member that is, or points to, an incomplete type");
                };
                if !names.insert(name.text.clone()) {
                    return name.at.refuse(format_args!("{} is already a member", name.shown()));
                }
                let Layout { cells, bytes, alignment, depth } = body.layout;
                body.members.push(Member { name: name.text, ty, offset: cells });
                body.layout = Layout {
                    cells: cells + own.cells,
                    bytes: bytes.next_multiple_of(own.alignment) + own.bytes,
                    alignment: alignment.max(own.alignment),
                    depth: depth.max(own.depth + 1),
                };
                at.check(self.limits, Limit::Elements, body.layout.cells)?;
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(";")?;
        }
        body.layout.bytes = body.layout.bytes.next_multiple_of(body.layout.alignment);
        Ok(body)
    }
}

/// Refusing these keeps types free of cycles.
fn reaches_open_struct(ty: &Type) -> bool {
    match &ty.shape {
        Shape::Pointer(inner) | Shape::Array(inner, _) => reaches_open_struct(inner),
        Shape::Struct(definition) => definition.body.get().is_none(),
        _ => false,
    }
}

/// C99 6.7.2.
fn basic_type(words: &[Rc<str>]) -> Option<Type> {
    let (signs, mut rest): (Vec<&str>, Vec<&str>) =
        words.iter().map(|word| &**word).partition(|word| word.ends_with("signed"));
    rest.sort_unstable();
    let rank = match (&signs[..], &rest[..]) {
        ([], ["void"]) => return Some(Shape::Void.into()),
        ([], ["_Bool"]) => return Some(Integer::BOOL.into()),
        ([], ["char"]) => Rank::PlainChar,
        ([_, _, ..], _) => return None,
        (_, ["char"]) => Rank::Char,
        (_, ["short"] | ["int", "short"]) => Rank::Short,
        (_, [] | ["int"]) => Rank::Int,
        (_, ["long"] | ["int", "long"]) => Rank::Long,
        (_, ["long", "long"] | ["int", "long", "long"]) => Rank::LongLong,
        _ => return None,
    };
    Some(Integer { rank, is_signed: signs != ["unsigned"] }.into())
}
