//! On random circuits, `eval` and every emitted text give what the certificate's terms say.

use crate::draft::{Draft, constant, ints, theorem, var};
use crate::solver::{Definitions, Sexp};
use num_bigint::BigInt;
use pfns_check::emit::{self, Basis};
use pfns_check::eval::{Outcome, evaluate};
use pfns_check::limits::Limits;
use pfns_check::terms::LinearExt;
use pfns_kernel::{Certificate, Int, Linear, Lit, Term, TermId, Value};
use quickcheck::{Arbitrary, Gen};

const INPUTS: [&str; 5] = ["a", "b", "c", "p?", "q?"];
/// They are computed in the opposite order.
const OUTPUTS: [&str; 6] = ["u", "r?", "v", "w", "s?", "z"];

/// A circuit under construction, and what its next gate may read.
struct Random {
    source: Gen,
    draft: Draft,
    ints: Vec<Linear>,
    lits: Vec<Lit>,
}

impl Random {
    fn below(&mut self, end: usize) -> usize {
        u32::arbitrary(&mut self.source) as usize % end
    }

    fn among(&mut self, values: &[i64]) -> Int {
        Int::new(*self.source.choose(values).unwrap())
    }

    fn int(&mut self) -> Linear {
        self.source.choose(&self.ints).unwrap().clone()
    }

    fn sum(&mut self) -> Linear {
        let offset = self.among(&[0, 0, 0, 1, -1, 2, -3]);
        (0..=self.below(3)).fold(Linear::constant(offset), |sum, _| {
            sum.add_scaled(&self.among(&[1, 1, 1, -1, -1, 2, -2, 3]), &self.int())
        })
    }

    fn lit(&mut self) -> Lit {
        let recent = self.lits.len() - 1 - self.below(self.lits.len().min(8));
        self.lits[recent].xor(bool::arbitrary(&mut self.source))
    }

    fn gate(&mut self) {
        let (a, b, [p, q, r]) = (self.sum(), self.int(), [(); 3].map(|()| self.lit()));
        let (divisor, offset, kind) = (self.among(&[2, 3, 4, 6, 45]), self.among(&[-1, 0, 1, 2]), self.below(18));
        let terms = &mut self.draft.terms;
        match kind {
            0 => self.ints.push(a),
            1 => self.ints.push(terms.max(a, b)),
            2 => self.ints.push(terms.min(a, b)),
            3 => self.ints.push(terms.div(&a, &divisor)),
            4 => self.ints.push(terms.modulo(&a, &divisor)),
            5 | 6 => self.ints.push(terms.ite(p, a, b)),
            7 => self.ints.push(terms.max(a.negated(), a)),
            8 => {
                let sign = terms.le(&Linear::constant(offset), &a);
                self.ints.push(terms.ite(sign, a.clone(), a.negated()));
            }
            9 => self.lits.push(terms.le(&a, &b)),
            10 => self.lits.push(terms.eq(&a, &b)),
            11 => self.lits.push(terms.divisible(&a, &divisor)),
            12 => self.lits.push(terms.and(vec![p, q])),
            13 => self.lits.push(terms.or(vec![p, q, r])),
            14 => self.lits.push(terms.iff(p, q)),
            15 => self.lits.push(terms.choose(p, q, r)),
            16 => self.lits.push(
                terms.raw(Term::And(vec![p, q, p, r][..offset.small().unwrap().max(0) as usize * 2].to_vec())).lit(),
            ),
            _ => {
                let halves = [a.clone(), a.negated().offset(&offset)].map(|sum| terms.raw(Term::Le(sum)).lit());
                self.lits.push(terms.raw(Term::And(vec![halves[0], p, halves[1]])).lit());
            }
        }
    }
}

/// A certificate, and some inputs.
fn case(seed: u64) -> (Certificate, Vec<Vec<Int>>) {
    let mut random = Random {
        source: Gen::from_size_and_seed(100, seed),
        draft: Draft::new(&INPUTS, &OUTPUTS),
        ints: vec![var(0), var(1), var(2), constant(1)],
        lits: vec![TermId(3).lit(), TermId(4).lit()],
    };
    for (index, name) in OUTPUTS.iter().enumerate().rev() {
        let output = (INPUTS.len() + index) as u32;
        (0..random.below(9)).for_each(|_| random.gate());
        if name.ends_with('?') {
            let value = random.lit();
            random.draft.bool(output, value);
            random.lits.push(TermId(output).lit());
        } else {
            let value = random.sum().plus(random.ints.last().unwrap());
            random.draft.int(output, value);
            random.ints.push(var(output));
        }
    }
    let integers = [-7, -3, -2, -1, 0, 0, 1, 1, 2, 3, 8, i64::MIN];
    let point = |_| INPUTS.map(|name| random.among(if name.ends_with('?') { &[0, 1] } else { &integers })).to_vec();
    let points = (0..12).map(point).collect();
    (random.draft.total(), points)
}

/// The outputs by the kernel's own definition: all the terms are evaluated again for each.
fn expected(certificate: &Certificate, inputs: &[Int]) -> Vec<Int> {
    let mut variables = [inputs, &ints(&[0; OUTPUTS.len()])].concat();
    for equation in &certificate.circuit {
        let mut values = variables.clone();
        certificate.terms[variables.len()..].iter().for_each(|term| values.push(term.evaluate(&values)));
        variables[equation.variable.index()] = match equation.value {
            Value::Int(id) => values[id.index()].clone(),
            Value::Bool(lit) => Term::And(vec![lit]).evaluate(&values),
        };
    }
    variables.split_off(inputs.len())
}

fn big(values: &[Int]) -> Vec<BigInt> {
    values.iter().map(Int::big).collect()
}

/// Checks the text of each of `cases` circuits by running it, and with `inspect`.
fn text_agrees(basis: Basis, cases: u64, inspect: impl Fn(&Definitions)) {
    for seed in 0..cases {
        let (certificate, points) = case(seed);
        let text = emit::smt2(&theorem(&certificate), basis, &Limits::default()).unwrap();
        let definitions = Definitions::parse(&text);
        inspect(&definitions);
        for point in points {
            let outputs = OUTPUTS.map(|name| definitions.call(name.trim_end_matches('?'), &big(&point)));
            assert_eq!(outputs.to_vec(), big(&expected(&certificate, &point)), "seed {seed} at {point:?}\n{text}");
            assert_eq!(definitions.call("realizable", &big(&point)), 1.into());
        }
    }
}

/// The applications in all but the definitions of max and E.
fn gates(definitions: &Definitions) -> impl Iterator<Item = &[Sexp]> {
    definitions.0[2..].iter().flat_map(|parts| parts[4].applications())
}

#[test]
fn eval_agrees_with_the_terms() {
    for seed in 0..500 {
        let (certificate, points) = case(seed);
        let theorem = theorem(&certificate);
        for point in points {
            assert_eq!(evaluate(&theorem, &point, &Limits::default()), Ok(Outcome::Ok(expected(&certificate, &point))));
        }
    }
}

#[test]
fn smt2_agrees_with_the_terms() {
    text_agrees(Basis::Standard, 2000, |_| {});
}

#[test]
fn the_paper_basis_agrees_and_has_only_its_gates() {
    text_agrees(Basis::Paper, 300, |definitions| {
        for gate in gates(definitions) {
            // Booleans are converted at the inputs and the outputs, and nowhere else.
            match gate[0].atom() {
                "ite" => assert!(["p", "q"].contains(&gate[1].atom())),
                "=" => assert!(["0", "1"].contains(&gate[2].atom())),
                "*" => assert!(gate[1].atom().parse::<BigInt>().is_ok()),
                name => assert!(["let", "+", "-", "div"].contains(&name) || name.starts_with('_'), "{name}"),
            }
        }
    });
}

#[test]
fn the_prime_basis_agrees_and_divides_by_primes() {
    text_agrees(Basis::Prime, 300, |definitions| {
        gates(definitions).filter(|gate| gate[0].atom() == "div").for_each(|gate| {
            assert!(["2", "3", "5"].contains(&gate[2].atom()));
        });
    });
}

/// The bound variables are searched in a box, so the circuit is small. It has each gate that binds one.
#[test]
fn the_graph_holds_at_the_output_and_nowhere_else() {
    let gates: [fn(&mut Draft) -> Linear; 6] = [
        |draft| draft.terms.div(&var(0), &Int::new(3)),
        |draft| draft.terms.modulo(&var(0), &Int::new(3)),
        |draft| draft.terms.max(var(0), constant(1)),
        |draft| draft.terms.min(var(0), constant(1)),
        |draft| draft.terms.max(var(0), var(0).negated()),
        |draft| {
            let even = draft.terms.divisible(&var(0), &Int::new(2));
            draft.terms.ite(even, constant(-1), var(0))
        },
    ];
    let limits = Limits::default();
    let paper = [0, 2, 3].map(|gate| (gates[gate], Basis::Paper));
    for (gate, basis) in gates.map(|gate| (gate, Basis::Standard)).into_iter().chain(paper) {
        let mut draft = Draft::new(&["x"], &["y"]);
        let value = gate(&mut draft);
        draft.int(1, value);
        let theorem = theorem(&draft.total());
        let mut graph = Definitions::parse(&emit::smt2_graph(&theorem, basis, &limits).unwrap());

        // The bound variables become parameters.
        let [quantifier, bound, body] = graph.0[0][4].list().to_vec().try_into().unwrap();
        assert_eq!(quantifier.atom(), "exists");
        assert!(body.applications().iter().all(|gate| !["ite", "div", "mod", "abs"].contains(&gate[0].atom())));
        graph.0[0][2] = Sexp::List([graph.0[0][2].list(), bound.list()].concat());
        graph.0[0][4] = body;
        let count = bound.list().len() as u32;
        for (x, y) in (-4..=4).flat_map(|x| (-4..=4).map(move |y| (x, y))) {
            let holds = (0..9_i64.pow(count)).any(|code| {
                let witness = (0..count).map(|digit| code / 9_i64.pow(digit) % 9 - 4);
                graph.call("graph", &[x, y].into_iter().chain(witness).map(BigInt::from).collect::<Vec<_>>())
                    == 1.into()
            });
            assert_eq!(holds, evaluate(&theorem, &ints(&[x]), &limits) == Ok(Outcome::Ok(ints(&[y]))), "{x} {y}");
        }
    }
}
