//! A random spec with arrays, generators, functions and choices agrees with its expansion, which has none of them.

use crate::{below, evaluate, fingerprint, holds, pick, read};
use pfns_check::spec::Format::Pa;
use pfns_check::spec::Spec;
use pfns_kernel::Int;
use quickcheck::Gen;

const SUGARED: &str = "input x[3] input p[3] : bool input k in 0..2 input d in {3, -2} output y[2][3] output j in -1..1 \
                       let t = [4, -1, 4]";
const PLAIN: &str = "input `x[0]`, `x[1]`, `x[2]` input `p[0]`, `p[1]`, `p[2]` : bool input k in 0..2 \
                     input d assume d = 3 or d = -2 \
                     output `y[0][0]`, `y[0][1]`, `y[0][2]`, `y[1][0]`, `y[1][1]`, `y[1][2]` output j in -1..1";

/// What each bound name is replaced by; the last one of a name counts. Generators bind `a` and `b`, functions `v`.
type Bound<'a> = &'a [(&'static str, String)];

/// An expression as it is written, and as it is spelled out under some bound names.
struct Sugar {
    text: String,
    expand: Box<dyn Fn(Bound) -> String>,
}

fn sugar(text: String, expand: impl Fn(Bound) -> String + 'static) -> Sugar {
    Sugar { text: format!("({text})"), expand: Box::new(move |bound| format!("({})", expand(bound))) }
}

/// Fills the holes `$0`, `$1` and so on of a written and of a spelled-out form.
fn filled(written: &str, plain: &str, parts: Vec<Sugar>) -> Sugar {
    fn fill(form: &str, parts: impl Iterator<Item = String>) -> String {
        parts.enumerate().fold(form.into(), |text, (hole, part)| text.replace(&format!("${hole}"), &part))
    }
    let (text, plain) = (fill(written, parts.iter().map(|part| part.text.clone())), plain.to_owned());
    sugar(text, move |bound| fill(&plain, parts.iter().map(|part| (part.expand)(bound))))
}

fn value_of(bound: Bound, name: &str) -> String {
    bound.iter().rfind(|entry| entry.0 == name).unwrap().1.clone()
}

/// The value of a number or of a generator's name.
fn counted(bound: Bound, text: &str) -> usize {
    text.parse().unwrap_or_else(|_| value_of(bound, text).parse().unwrap())
}

struct Writer {
    random: Gen,
    /// The names in scope, and the functions so far.
    counters: Vec<&'static str>,
    has_parameter: bool,
    functions: Vec<String>,
    /// Whether a variable may be an index or a factor. Its cases are spelled out in another order, so digests differ.
    chooses: bool,
}

impl Writer {
    /// The element of an array at a constant, a counter or a variable.
    fn element(&mut self, array: &str, elements: [&str; 3]) -> Sugar {
        let elements = elements.map(String::from);
        let [first, second, third] = &elements;
        if self.chooses && below(&mut self.random, 3) == 0 {
            let index = pick(&mut self.random, &["k", "2 - k", "j + 1", "d mod 3"]);
            let plain = format!("if {index} > 1 then {third} else if {index} > 0 then {second} else {first}");
            return filled(&format!("{array}[{index}]"), &plain, Vec::new());
        }
        let index = pick(&mut self.random, &[&["0", "2"], &self.counters[..], &self.counters[..]].concat());

        sugar(format!("{array}[{index}]"), move |bound| elements[counted(bound, index)].clone())
    }

    /// `function(first, body for … if …)`, whose items are spelled out by `join`.
    fn aggregate(
        &mut self,
        function: &str,
        body: impl Fn(&mut Writer) -> Sugar,
        join: fn(Vec<String>) -> String,
    ) -> Sugar {
        let (first, counter) = (body(self), pick(&mut self.random, &["a", "b"]));
        let low = pick(&mut self.random, &[&["0", "1"], &self.counters[..]].concat());
        let (high, skipped) = (below(&mut self.random, 3), below(&mut self.random, 5));
        self.counters.push(counter);
        let item = body(self);
        self.counters.pop();
        let clauses = format!("for {counter} in {low}..{high} if {counter} != {skipped}");
        sugar(format!("{function}({}, {} {clauses})", first.text, item.text), move |bound| {
            let low = counted(bound, low);
            let at = |value: usize| (item.expand)(&[bound, &[(counter, value.to_string())]].concat());
            join([(first.expand)(bound)].into_iter().chain((low..=high).filter(|&v| v != skipped).map(at)).collect())
        })
    }

    fn call(&mut self, depth: usize) -> Sugar {
        let argument = self.integer(depth);
        let caller = (std::mem::take(&mut self.counters), std::mem::replace(&mut self.has_parameter, true));
        let body =
            filled("v + $0", "$1 + $0", vec![self.integer(depth), sugar("v".into(), |bound| value_of(bound, "v"))]);
        (self.counters, self.has_parameter) = caller;
        let name = format!("f{}", self.functions.len());
        self.functions.push(format!("let {name}(v) = {}", body.text));
        sugar(format!("{name}({})", argument.text), move |bound| (body.expand)(&[("v", (argument.expand)(bound))]))
    }

    fn integer(&mut self, depth: usize) -> Sugar {
        let Some(depth) = depth.checked_sub(1) else {
            return match (below(&mut self.random, 5), self.counters.last().copied()) {
                (0, _) if self.has_parameter => sugar("v".into(), |bound| value_of(bound, "v")),
                (1, Some(counter)) => sugar(counter.into(), move |bound| value_of(bound, counter)),
                (2, _) => self.element("t", ["4", "-1", "4"]),
                (3, _) => self.element("y[1]", ["`y[1][0]`", "`y[1][1]`", "`y[1][2]`"]),
                _ => self.element("x", ["`x[0]`", "`x[1]`", "`x[2]`"]),
            };
        };
        let integer = |writer: &mut Writer| writer.integer(depth);
        let mut operands = vec![("$0 - 0x1F * $1", "$0 - 31 * $1"), ("clamp($0, $1, 0b11)", "min(max($0, $1), 3)")];
        operands.push(("($0 << 2) + ($1 >> 1)", "4 * $0 + $1 div 2"));
        if self.chooses {
            operands.extend([
                ("$0 * (j - 1)", "if j = 1 then 0 else if j = 0 then -$0 else -2 * $0"),
                ("t[k] * $0 + $1 mod d", "(if k = 1 then -$0 else 4 * $0) + (if d > 0 then $1 mod 3 else $1 mod 2)"),
                (
                    "$0 div (if $1 > 0 then d else 2)",
                    "if $1 <= 0 then $0 div 2 else if d < 0 then $0 div -2 else $0 div 3",
                ),
            ]);
        }
        match below(&mut self.random, 7) {
            0 => self.aggregate("sum", integer, |items| items.join(" + ")),
            1 => self.aggregate("max", integer, |items| format!("max({})", items.join(", "))),
            2 => self.aggregate(
                "count",
                |writer| writer.formula(depth),
                |items| items.iter().map(|item| format!("(if {item} then 1 else 0)")).collect::<Vec<_>>().join(" + "),
            ),
            3 => self.call(depth),
            _ => {
                let (written, plain) = pick(&mut self.random, &operands);
                filled(written, plain, vec![self.integer(depth), self.integer(depth)])
            }
        }
    }

    fn formula(&mut self, depth: usize) -> Sugar {
        let Some(depth) = depth.checked_sub(1) else { return self.element("p", ["`p[0]`", "`p[1]`", "`p[2]`"]) };
        let tests = [
            ("$0 < $1", "$0 < $1"),
            ("$0 in $1..5", "$1 <= $0 <= 5"),
            ("$0 in {$1, 2}", "$0 = $1 or $0 = 2"),
            ("distinct($0, $1, 0)", "$0 != $1 and $0 != 0 and $1 != 0"),
        ];
        match below(&mut self.random, 6) {
            0 => self.aggregate("all", |writer| writer.formula(depth), |items| items.join(" and ")),
            1 => self.aggregate("any", |writer| writer.formula(depth), |items| items.join(" or ")),
            2 => filled("$0 xor $1", "$0 != $1", vec![self.formula(depth), self.formula(depth)]),
            _ => {
                let (written, plain) = pick(&mut self.random, &tests);
                filled(written, plain, vec![self.integer(depth), self.integer(depth)])
            }
        }
    }
}

/// Whether the assumptions hold, then whether the requirements do, and then the objective.
fn meaning(spec: &Spec, point: &[i64]) -> Option<Option<Int>> {
    let (values, statement) = (evaluate(&spec.terms, point), &spec.statement);
    let cost = || values[statement.objectives[0].term.index()].clone();
    holds(&values, statement.assumptions).then(|| holds(&values, statement.requirements).then(cost))
}

#[test]
fn a_spec_and_its_expansion_agree() {
    let mut met = 0;
    for seed in 0..600 {
        let (random, chooses) = (Gen::from_size_and_seed(100, seed), seed % 2 == 1);
        let mut writer = Writer { random, counters: Vec::new(), has_parameter: false, functions: Vec::new(), chooses };
        let (formula, cost) = (writer.formula(3), writer.integer(3));
        let text = format!("{SUGARED} {} require {} minimize {}", writer.functions.join(" "), formula.text, cost.text);
        let spec = read(Pa, &text);
        let plain = read(Pa, &format!("{PLAIN} require {} minimize {}", (formula.expand)(&[]), (cost.expand)(&[])));
        assert_eq!(spec.statement.variables, plain.statement.variables);
        assert!(chooses || fingerprint(&spec) == fingerprint(&plain), "{text}");
        for _ in 0..20 {
            let (number, truth): (&[i64], &[i64]) = (&[-7, -1, 0, 1, 2, 5], &[0, 1]);
            // Each of k, d and j leaves its range now and then.
            let ranged: [&[i64]; 2] = [&[0, 1, 2, 0, 1, 2, 3], &[3, -2, 3, -2, 0]];
            let choices = [&[number; 3][..], &[truth; 3], &ranged, &[number; 6], &[&[-1, 0, 1, -1, 0, 1, 2]]].concat();
            let point: Vec<i64> = choices.iter().map(|values| pick(&mut writer.random, values)).collect();
            assert_eq!(meaning(&spec, &point), meaning(&plain, &point), "{text}\nat {point:?}");
            met += usize::from(meaning(&spec, &point).flatten().is_some());
        }
    }
    assert!(met > 2000, "only {met} points meet their spec");
}
