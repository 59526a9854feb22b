//! The printer: readable for the statements that a reader makes, and faithful for any that the kernel admits.

use crate::{below, evaluate, holds, pick, printed, read};
use pfns_check::emit::{self, Formulas};
use pfns_check::spec::Format::Pa;
use pfns_kernel::{Int, Linear, Lit, Objective, Role, Sort, Statement, Term, TermId, Value, Variable};
use quickcheck::Gen;

#[test]
fn these_print_as_they_are_written() {
    for text in [
        "input x in -5..5\ninput p, q : bool\noutput y in 0..9\n\nassume p or q\nrequire y > x\nminimize y, x - y\nmaximize x\n",
        "input x\noutput y\n\nrequire y != 7\nrequire x < y <= x + 4\nrequire y = x + 1 (mod 4)\n",
        "input x\n\nassume 2 <= x mod 7 <= 4\nrequire true\n",
        "input x, z\noutput y\n\nrequire 2*(x mod 3) + max(x, z, 4) = y + 1\n",
        "input x\noutput y\n\nrequire abs(x - y) <= 2 or (x + y) div 2 >= 9\n",
        "input x\ninput p, q : bool\n\nrequire p => x >= 1\nrequire if p then x <= 7 else x >= 3\nrequire q <=> x <= 5\n",
        "input x\noutput y\n\nlet t1 = abs(x) div 3\nrequire t1 >= y + 6 or t1 < y\n",
        "output y\n\nrequire exists k: 2*k = y\n",
        "output y\noutput hidden k\n\nrequire k > y\nrequire 2*k <= y\n",
        "input `a b`, `mod`, `\\u{202e}`\noutput f(u = `a b`, v = `\\u{202e}`, w = `mod`)\n\nrequire true\n",
        "require false\n",
    ] {
        assert_eq!(printed(&read(Pa, text)), text);
    }
}

#[test]
fn arrays_print_as_arrays_and_read_back() {
    for text in [
        "input x[2], n in 0..9\noutput on[2][1] : bool\n\nrequire on[1][0] <=> n >= x[1]\n",
        // A range that only some elements have stays an assumption.
        "input x[3]\n\nassume 0 <= x[0] <= 9\nassume 0 <= x[2] <= 9\nrequire true\n",
        "input `a b`[1], `mod`[2], min[1], sum[1], xor[1]\n\nrequire min[0] + sum[0] + xor[0] >= `a b`[0] + `mod`[1]\n",
        "input t1[1]\noutput y\n\nlet t2 = abs(t1[0]) div 3\nrequire t2 >= y + 6 or t2 < y\n",
        // These are no arrays.
        "input `x[1]`, `z[0]`\noutput `z[1]`\n\nrequire `z[1]` > `x[1]`\n",
    ] {
        assert_eq!(printed(&read(Pa, text)), text);
    }
}

#[test]
fn single_terms_share_their_lets() {
    let spec = read(Pa, "input x, t1 let half = (x + t1) div 2 require half > x require half < 9");
    let [first, second] = [0, 1].map(|at| spec.requirements[at].0);
    let roots = [first, !first, second].map(Value::Bool);
    let formulas = Formulas::new(&spec.terms, &spec.statement, roots);
    assert_eq!(formulas.lets(), [("t2".into(), "(x + t1) div 2".into()), ("t3".into(), "t2 <= x".into())]);
    assert_eq!(roots.map(|root| formulas.show(root)), ["not t3", "t3", "t2 <= 8"]);
}

const NAMES: [&str; 20] = [
    "x",
    "х",
    "t1",
    "t2",
    "",
    " ",
    "in",
    "hidden",
    "max",
    "MOD",
    "true",
    "a\nrequire false",
    "`",
    "\\u{41}",
    "A",
    "\u{202e}y",
    "e\u{301}",
    "é",
    "1",
    "שלום",
];

/// Any terms that the kernel admits, normal or not.
struct Hostile {
    random: Gen,
    terms: Vec<Term>,
}

impl Hostile {
    /// A term that passes `test`; more often a recent one.
    fn term(&mut self, test: fn(&Term) -> bool) -> TermId {
        let fitting: Vec<TermId> =
            (0..).zip(&self.terms).filter(|entry| test(entry.1)).map(|entry| TermId(entry.0)).collect();
        pick(&mut self.random, &fitting).max(pick(&mut self.random, &fitting))
    }

    fn int(&mut self) -> TermId {
        self.term(|term| term.sort() == Sort::Int)
    }

    fn lit(&mut self) -> Lit {
        self.term(|term| term.sort() == Sort::Bool).lit().xor(pick(&mut self.random, &[false, true]))
    }

    fn sum(&mut self) -> Linear {
        let mut terms = Vec::new();
        for _ in 0..below(&mut self.random, 4) {
            let id = self.term(|term| term.sort() == Sort::Int && !matches!(term, Term::Linear(_)));
            terms.push((id, Int::new(pick(&mut self.random, &[-3, -2, -1, -1, 1, 1, 2]))));
        }
        Linear::sum(
            &[(&Int::ONE, &Linear { terms, constant: Int::ZERO })],
            Int::new(pick(&mut self.random, &[-1, 0, 1, 4])),
        )
    }

    fn grow(&mut self, count: usize) {
        for _ in 0..count {
            let gate = match below(&mut self.random, 10) {
                0 => Term::Linear(self.sum()),
                1 => Term::Max(self.int(), self.int()),
                2 => Term::Min(self.int(), self.int()),
                3 => Term::Div(self.int(), Int::new(pick(&mut self.random, &[1, 2, 3]))),
                4 => Term::Ite(self.lit(), self.int(), self.int()),
                5 | 6 => Term::Le(self.sum()),
                _ => Term::And((0..pick(&mut self.random, &[0, 1, 2, 2, 2, 2, 3])).map(|_| self.lit()).collect()),
            };
            self.terms.push(gate);
        }
    }
}

#[test]
fn any_statement_reads_back_to_an_equivalent_one() {
    for seed in 0..5000 {
        let mut random = Gen::from_size_and_seed(100, seed);
        let sorts = [Sort::Int, Sort::Bool, Sort::Int, pick(&mut random, &[Sort::Int, Sort::Bool])];
        let first = below(&mut random, NAMES.len());
        let variable = |at: usize| Variable {
            name: NAMES[(first + at) % NAMES.len()].into(),
            role: pick(&mut random, &[Role::Input, Role::Output, Role::Hidden]),
            parameters: if seed % 7 == 0 { vec![("a".into(), TermId(99))] } else { Vec::new() },
        };
        let variables: Vec<Variable> = (0..sorts.len()).map(variable).collect();
        let mut hostile = Hostile { random, terms: sorts.map(Term::Variable).into() };
        hostile.grow(2 + seed as usize % 20);
        let (assumptions, requirements) = (hostile.lit(), hostile.lit());
        let objectives = (0..seed % 3).map(|at| Objective { maximize: at == 1, term: hostile.int() }).collect();
        let Hostile { mut random, terms } = hostile;
        let mut statement = Statement { variables, assumptions, requirements, objectives };
        let assumed = pfns_check::terms::cone(&terms, [assumptions.term()]);
        statement
            .variables
            .iter_mut()
            .zip(assumed)
            .filter(|entry| entry.1)
            .for_each(|entry| entry.0.role = Role::Input);

        let text = emit::spec(&terms, &statement);
        assert!(text.chars().all(|c| c.is_ascii_graphic() || " \néх".contains(c)), "{text}");
        let back = read(Pa, &text);
        let origin =
            |new: &Variable| statement.variables.iter().position(|old| (&old.name, old.role) == (&new.name, new.role));
        let origins: Vec<usize> = back.statement.variables.iter().map(|new| origin(new).expect(&text)).collect();
        let visible = |statement: &Statement| statement.variables.iter().filter(|v| v.role != Role::Hidden).count();
        assert_eq!(visible(&back.statement), visible(&statement), "{text}");
        for _ in 0..10 {
            let point = sorts.map(|sort| {
                if sort == Sort::Int { below(&mut random, 13) as i64 - 6 } else { below(&mut random, 2) as i64 }
            });
            let meaning = |terms: &[Term], statement: &Statement, point: &[i64]| {
                let values = evaluate(terms, point);
                let goals = statement.objectives.iter().map(|goal| (goal.maximize, values[goal.term.index()].clone()));
                (
                    holds(&values, statement.assumptions),
                    holds(&values, statement.requirements),
                    goals.collect::<Vec<_>>(),
                )
            };
            let moved: Vec<i64> = origins.iter().map(|&at| point[at]).collect();
            assert_eq!(
                meaning(&back.terms, &back.statement, &moved),
                meaning(&terms, &statement, &point),
                "seed {seed}\n{text}"
            );
        }
    }
}
