//! Defines and expands macros (C99 6.10.3).

use crate::c::fault::{Location, Result};
use crate::c::lexer::{Class, Token, first_token};
use pfns_terms::limits::{Limit, Limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The name of the parameter `...`.
const REST: &str = "__VA_ARGS__";

struct Macro {
    /// The position of each. `None` without parentheses.
    parameters: Option<FxHashMap<Rc<str>, usize>>,
    body: Vec<Token>,
}

/// What is still to be scanned.
enum Item {
    Token(Token),
    /// The expansion of this macro ends here.
    Leave(Rc<str>),
}

pub(super) struct Macros {
    defined: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Those whose expansion is being scanned.
    active: FxHashSet<Rc<str>>,
    limits: Limits,
    spent: usize,
    depth: usize,
}

impl Macros {
    pub fn new(limits: &Limits) -> Macros {
        Macros { defined: FxHashMap::default(), active: FxHashSet::default(), limits: *limits, spent: 0, depth: 0 }
    }

    /// Counts tokens that are read or made.
    pub fn spend(&mut self, at: Location, tokens: usize) -> Result<()> {
        self.spent += tokens;
        at.check(&self.limits, Limit::Tokens, self.spent)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(name)
    }

    pub fn undefine(&mut self, name: &str) {
        self.defined.remove(name);
    }

    /// `rest` follows the name in a `#define`. Says whether this changes the body of a macro that is defined.
    pub fn define(&mut self, name: &Token, rest: &[Token]) -> Result<bool> {
        let (mut parameters, mut body) = (None, rest);
        if rest.first().is_some_and(|open| open.is("(") && !open.follows_space) {
            let Some(close) = rest.iter().position(|token| token.is(")")) else {
                return name.at.refuse("this macro's parameters have no `)`");
            };
            (parameters, body) = (Some(parameter_list(name, &rest[1..close])?), &rest[close + 1..]);
        }
        if name.is("defined") || [body.first(), body.last()].into_iter().flatten().any(|end| end.is("##")) {
            return name.at.refuse("this is no valid macro");
        }
        let old = self.defined.insert(name.text.clone(), Rc::new(Macro { parameters, body: body.to_vec() }));
        Ok(old.is_some_and(|old| !old.body.iter().map(|token| &token.text).eq(body.iter().map(|token| &token.text))))
    }

    pub fn expand(&mut self, tokens: &[Token]) -> Result<Vec<Token>> {
        let mut pending: Vec<Item> = tokens.iter().rev().cloned().map(Item::Token).collect();
        let mut expanded = Vec::new();
        while let Some(name) = self.next(&mut pending) {
            let Some(definition) = self.defined.get(&name.text).filter(|_| !name.is_frozen).cloned() else {
                expanded.push(name);
                continue;
            };
            let (mut at, mut arguments) = (name.at, Vec::new());
            if let Some(parameters) = &definition.parameters {
                let next = self.next(&mut pending);
                if !next.as_ref().is_some_and(|open| open.is("(")) {
                    pending.extend(next.map(Item::Token));
                    expanded.push(name);
                    continue;
                }
                arguments = self.arguments(&mut at, parameters, &mut pending)?;
            }
            let replacement = self.substitute(at, &definition, &arguments)?;
            self.active.insert(name.text.clone());
            pending.push(Item::Leave(name.text));
            pending.extend(replacement.into_iter().rev().map(Item::Token));
        }
        Ok(expanded)
    }

    fn next(&mut self, pending: &mut Vec<Item>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Item::Leave(name) => self.active.remove(&name),
                Item::Token(mut token) => {
                    token.is_frozen |= self.active.contains(&token.text);
                    return Some(token);
                }
            };
        }
    }

    /// The arguments after a `(`. Extends `at` to the `)`.
    fn arguments(
        &mut self,
        at: &mut Location,
        parameters: &FxHashMap<Rc<str>, usize>,
        pending: &mut Vec<Item>,
    ) -> Result<Vec<Vec<Token>>> {
        let (mut arguments, mut current, mut open) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            let Some(token) = self.next(pending) else {
                return at.refuse("this macro's arguments do not end before the next directive or the end of the file");
            };
            self.spend(*at, 1)?;
            if token.is_frozen && token.class == Class::Number {
                return token.at.refuse("compilers differ on what `defined` means in the argument of a macro");
            }
            let is_in_rest = parameters.get(REST) == Some(&arguments.len());
            match &*token.text {
                ")" if open == 0 => {
                    *at = at.to(token.at);
                    break;
                }
                "," if open == 0 && !is_in_rest => arguments.push(std::mem::take(&mut current)),
                text => {
                    open = open + usize::from(text == "(") - usize::from(text == ")");
                    current.push(token);
                }
            }
        }
        if !(parameters.is_empty() && arguments.is_empty() && current.is_empty()) {
            arguments.push(current);
        }
        if parameters.get(REST) == Some(&arguments.len()) {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            return at.refuse(format_args!("this macro takes {} arguments, not {}", parameters.len(), arguments.len()));
        }
        Ok(arguments)
    }

    /// The body with the arguments in place. Its own tokens are located at the macro's use.
    fn substitute(&mut self, at: Location, definition: &Macro, arguments: &[Vec<Token>]) -> Result<Vec<Token>> {
        let argument = |token: &Token| Some(&arguments[*definition.parameters.as_ref()?.get(&token.text)?]);
        let (mut result, mut body) = (Vec::new(), definition.body.iter().peekable());
        let (mut is_pasted, mut left_is_empty) = (false, false);
        while let Some(token) = body.next() {
            if token.is("##") {
                let follows_comma = result.last().is_some_and(|left: &Token| left.is(","));
                if follows_comma && body.peek().is_some_and(|right| right.is(REST)) {
                    return at.outside("`, ## __VA_ARGS__`, on which compilers differ,");
                }
                is_pasted = true;
                continue;
            }
            let mut piece = match argument(token) {
                Some(raw) if is_pasted || body.peek().is_some_and(|next| next.is("##")) => raw.clone(),
                Some(raw) => self.expand_argument(at, raw)?,
                // What a string holds is never looked at.
                None if token.is("#") && body.next_if(|next| argument(next).is_some()).is_some() => {
                    vec![Token::new(Class::String, "\"#\"", at)]
                }
                None => vec![Token { at, ..token.clone() }],
            };
            self.spend(at, piece.len() + 1)?;
            let has_left = is_pasted && !left_is_empty;
            if has_left
                && let Some(right) = piece.first_mut()
                && let Some(left) = result.pop()
            {
                *right = paste(at, &left, right)?;
                self.spend(at, right.text.len())?;
            }
            (is_pasted, left_is_empty) = (false, piece.is_empty() && !has_left);
            result.extend(piece);
        }
        Ok(result)
    }

    fn expand_argument(&mut self, at: Location, argument: &[Token]) -> Result<Vec<Token>> {
        self.depth += 1;
        at.check_depth(&self.limits, self.depth)?;
        self.spend(at, argument.len())?;
        let expanded = self.expand(argument)?;
        self.depth -= 1;
        Ok(expanded)
    }
}

fn parameter_list(name: &Token, list: &[Token]) -> Result<FxHashMap<Rc<str>, usize>> {
    let mut parameters = FxHashMap::default();
    for entry in list.split(|token| token.is(",")).filter(|_| !list.is_empty()) {
        let parameter = match entry {
            [word] if word.class == Class::Word && !word.is(REST) => word.text.clone(),
            [dots] if dots.is("...") => REST.into(),
            _ => return name.at.refuse("this macro's parameters must be names, with commas between them"),
        };
        if parameters.contains_key(REST) || parameters.insert(parameter, parameters.len()).is_some() {
            return name.at.refuse("this macro's parameters must differ, and end at a `...`");
        }
    }
    Ok(parameters)
}

fn paste(at: Location, left: &Token, right: &Token) -> Result<Token> {
    let text = format!("{}{}", left.text, right.text);
    match first_token(&text) {
        (class, length) if length == text.len() => Ok(Token::new(class, &text, at)),
        _ => at.refuse(format_args!("pasting {} and {} gives no single token", left.shown(), right.shown())),
    }
}
