//! A small interpreter of SMT-LIB that shares no code with the emitters, to run what they print.

use num_bigint::BigInt;
use num_integer::Integer;
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

/// True is 1 and false is 0.
type Scope = HashMap<String, BigInt>;

impl Sexp {
    pub fn atom(&self) -> &str {
        if let Sexp::Atom(atom) = self { atom } else { panic!("not an atom: {self:?}") }
    }

    pub fn list(&self) -> &[Sexp] {
        if let Sexp::List(list) = self { list } else { &[] }
    }

    /// Each application within, outermost first.
    pub fn applications(&self) -> Vec<&[Sexp]> {
        let own = matches!(self.list().first(), Some(Sexp::Atom(_))).then(|| self.list());
        own.into_iter().chain(self.list().iter().flat_map(Sexp::applications)).collect()
    }
}

/// The `define-fun`s of a text, in order, each as its five parts.
pub struct Definitions(pub Vec<Vec<Sexp>>);

impl Definitions {
    pub fn parse(text: &str) -> Definitions {
        let mut stack = vec![Vec::new()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            match token {
                "(" => stack.push(Vec::new()),
                ")" => {
                    let list = Sexp::List(stack.pop().unwrap());
                    stack.last_mut().unwrap().push(list);
                }
                atom => stack.last_mut().unwrap().push(Sexp::Atom(atom.into())),
            }
        }
        let [commands] = &stack[..] else { panic!("unbalanced: {text}") };
        assert!(commands.iter().all(|command| command.list().len() == 5 && command.list()[0].atom() == "define-fun"));
        Definitions(commands.iter().map(|command| command.list().to_vec()).collect())
    }

    pub fn call(&self, name: &str, arguments: &[BigInt]) -> BigInt {
        self.call_before(self.0.len(), name, arguments)
    }

    fn call_before(&self, end: usize, name: &str, arguments: &[BigInt]) -> BigInt {
        let index = self.0[..end].iter().position(|parts| parts[1].atom() == name).expect(name);
        let parameters = self.0[index][2].list();
        assert_eq!(parameters.len(), arguments.len(), "{name}");
        let names = parameters.iter().map(|parameter| parameter.list()[0].atom().to_owned());
        self.value(index, &self.0[index][4], &mut names.zip(arguments.iter().cloned()).collect())
    }

    fn value(&self, index: usize, term: &Sexp, scope: &mut Scope) -> BigInt {
        let Sexp::List(list) = term else {
            return match term.atom() {
                "true" => 1.into(),
                "false" => 0.into(),
                atom if atom.starts_with(|c: char| c.is_ascii_digit()) => atom.parse().unwrap(),
                atom => scope.get(atom).cloned().unwrap_or_else(|| self.call_before(index, atom, &[])),
            };
        };
        if list[0].atom() == "let" {
            let bind =
                |binding: &Sexp| (binding.list()[0].atom().to_owned(), self.value(index, &binding.list()[1], scope));
            let bound: Vec<_> = list[1].list().iter().map(bind).collect();
            scope.extend(bound);
            return self.value(index, &list[2], scope);
        }
        let operands: Vec<BigInt> = list[1..].iter().map(|operand| self.value(index, operand, scope)).collect();
        let holds = |value: &BigInt| *value != BigInt::ZERO;
        match (list[0].atom(), &operands[..]) {
            ("not", [a]) => (!holds(a)).into(),
            ("and", [_, _, ..]) => operands.iter().all(holds).into(),
            ("or", [_, _, ..]) => operands.iter().any(holds).into(),
            ("=>" | "<=", [a, b]) => (a <= b).into(),
            ("xor" | "distinct", [a, b]) => (a != b).into(),
            ("=", [a, b]) => (a == b).into(),
            ("<", [a, b]) => (a < b).into(),
            ("ite", [c, a, b]) => if holds(c) { a } else { b }.clone(),
            ("+", [_, _, ..]) => operands.iter().sum(),
            ("-", [a]) => -a,
            ("-", [a, b]) => a - b,
            ("*", [a, b]) => a * b,
            ("div", [a, b]) => a.div_floor(b),
            ("mod", [a, b]) => a.mod_floor(b),
            ("abs", [a]) => a.max(&-a).clone(),
            (name, _) => self.call_before(index, name, &operands),
        }
    }
}
