//! Parametric integer programs: optima against brute force, and the kinds that need deep cuts or convex gates.

use crate::random::cases;
use pfns_certify::Method;
use pfns_check::eval::Evaluator;
use pfns_check::{Int, Theorem, Verdict};
use pfns_kernel::Step;
use pfns_tests::certify_with;
use quickcheck::Gen;

/// How far from 0 an output may be, and how far the inputs that are tried.
const BOX: i64 = 6;
const REACH: i64 = 7;

fn optimized(text: &str) -> Theorem {
    certify_with(text, Method::General).unwrap_or_else(|error| panic!("{error}\nin\n{text}")).theorem
}

fn outputs(evaluator: &mut Evaluator, inputs: &[i64]) -> Option<Vec<i64>> {
    let outcome = evaluator.evaluate(&inputs.iter().map(|&value| Int::new(value)).collect::<Vec<_>>()).unwrap();
    outcome.outputs().map(|outputs| outputs.iter().map(|value| value.small().unwrap()).collect())
}

fn affine_steps(theorem: &Theorem) -> usize {
    theorem.certificate().steps.iter().filter(|step| matches!(step, Step::Affine(..))).count()
}

/// Coefficients of the inputs p and q, the outputs a, b and c, and 1.
struct Sum([i64; 6]);

/// A sum, plus a multiple of the absolute value of another. It is convex unless the multiple is negative.
struct Kinked {
    plain: Sum,
    weight: i64,
    inside: Sum,
}

impl Sum {
    fn draw(source: &mut Gen) -> Sum {
        let (small, large) = ([-2, -1, 0, 0, 1, 1], [-3, -2, -1, 0, 0, 0, 1, 1, 2, 4]);
        Sum([&small[..], &small, &large, &large, &large, &large].map(|choices| *source.choose(choices).unwrap()))
    }

    fn text(&self) -> String {
        let products =
            self.0.iter().zip(["p", "q", "a", "b", "c", "1"]).map(|(factor, name)| format!("({factor})*{name}"));
        products.collect::<Vec<_>>().join(" + ")
    }

    fn value(&self, point: &[i64; 6]) -> i64 {
        self.0.iter().zip(point).map(|(factor, value)| factor * value).sum()
    }
}

impl Kinked {
    fn draw(source: &mut Gen) -> Kinked {
        let weight = *source.choose(&[0, 0, 0, 0, 0, 1, 2, -1]).unwrap();
        Kinked { plain: Sum::draw(source), weight, inside: Sum::draw(source) }
    }

    fn text(&self) -> String {
        format!("{} + ({})*abs({})", self.plain.text(), self.weight, self.inside.text())
    }

    fn value(&self, point: &[i64; 6]) -> i64 {
        self.plain.value(point) + self.weight * self.inside.value(point).abs()
    }
}

#[test]
fn programs_agree_with_brute_force() {
    let (mut solvable, mut affine) = (0, 0);
    for seed in 0..cases(30) {
        let source = &mut Gen::from_size_and_seed(10, seed);
        let rows: Vec<Kinked> = (0..1 + seed % 3).map(|_| Kinked::draw(source)).collect();
        let costs: Vec<Kinked> = (0..1 + seed % 2).map(|_| Kinked::draw(source)).collect();
        let mut text = format!("input p, q in -{REACH}..{REACH} output a, b in -{BOX}..{BOX} output c in 0..2\n");
        text.extend(rows.iter().map(|row| format!("require {} <= 0\n", row.text())));
        text.extend(costs.iter().map(|cost| format!("minimize {}\n", cost.text())));
        let theorem = optimized(&text);
        affine += usize::from(affine_steps(&theorem) > 0);

        let mut evaluator = Evaluator::new(&theorem, &Default::default());
        let score = |point: &[i64; 6]| {
            let meets = rows.iter().all(|row| row.value(point) <= 0);
            meets.then(|| costs.iter().map(|cost| cost.value(point)).collect::<Vec<_>>())
        };
        for (p, q) in (-REACH..=REACH).flat_map(|p| (-REACH..=REACH).map(move |q| (p, q))) {
            let pairs = (-BOX..=BOX).flat_map(|a| (-BOX..=BOX).map(move |b| (a, b)));
            let least =
                pairs.flat_map(|(a, b)| (0..=2).map(move |c| [p, q, a, b, c, 1])).filter_map(|y| score(&y)).min();
            let reached = outputs(&mut evaluator, &[p, q]).map(|y| score(&[p, q, y[0], y[1], y[2], 1]));
            solvable += usize::from(least.is_some());
            assert_eq!(reached, least.map(Some), "at p = {p}, q = {q} in\n{text}");
        }
    }
    assert!(solvable > 0 && affine > 0);
}

#[test]
fn coprime_weights_take_as_many_pieces_as_euclid_takes_steps() {
    let theorem = optimized("input n output a, b require a >= 0 and b >= 0 and 59a + 97b >= n minimize 59a + 97b, b");
    assert!(Verdict::new(&theorem).gates <= 100);
    let mut evaluator = Evaluator::new(&theorem, &Default::default());
    for n in (-3..7000).step_by(13) {
        let rounded_up = |b: i64| ((n - 97 * b).max(0) + 58) / 59;
        let (_, b) = (0..80).map(|b| (59 * rounded_up(b) + 97 * b, b)).min().unwrap();
        assert_eq!(outputs(&mut evaluator, &[n]), Some(vec![rounded_up(b), b]), "at {n}");
    }
}

#[test]
fn convex_gates_are_no_cases() {
    // Each of the 12 absolute values would double the cases.
    let theorem = optimized(
        "input x[6] output y in -100..100
        require all(abs(y - x[i]) <= 500 for i in 0..5) minimize max(abs(y - x[i] - i) for i in 0..5)",
    );
    assert!(Verdict::new(&theorem).gates <= 100);
    let best = outputs(&mut Evaluator::new(&theorem, &Default::default()), &[10, 9, 8, 7, 6, 45]);
    assert_eq!(best, Some(vec![30]));
}

#[test]
fn pieces_are_affine_witnesses() {
    let one_vertex = "input n output a, b require a >= n and b >= a + 3 and a + b <= 90 minimize a + b";
    let two_vertices =
        "input n, cap output a, b require a >= 0 and b <= cap and b >= a - cap and a + b >= n minimize a, b";
    for text in [one_vertex, two_vertices] {
        assert!(affine_steps(&optimized(text)) > 0, "{text}");
    }
}

#[test]
fn numbers_beyond_machine_words_go_to_the_prover() {
    let theorem =
        optimized("input n output a, b require a >= 0 and b >= 0 and 2^70*a + b >= n and b <= 2^69 minimize a, b");
    assert_eq!(outputs(&mut Evaluator::new(&theorem, &Default::default()), &[12345]), Some(vec![0, 12345]));
}

#[test]
fn a_basis_from_the_backend_gives_the_optimum() {
    let theorem = optimized(
        "input first output y[40] require y[0] >= first and all(y[i + 1] >= y[i] + i for i in 0..38)
        and all(y[i] >= first - 5 for i in 0..39) minimize sum(y[i] for i in 0..39)",
    );
    let expected = (0..40).map(|i| 7 + i * (i - 1) / 2).collect();
    assert_eq!(outputs(&mut Evaluator::new(&theorem, &Default::default()), &[7]), Some(expected));
}
