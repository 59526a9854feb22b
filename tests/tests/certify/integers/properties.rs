//! One generator of specs for each step.

use super::brute::{Draft, property, property_of};

/// Both total and partial specs came up.
fn assert_mixed(percent_total: u64) {
    assert!((3..=97).contains(&percent_total), "{percent_total}% of the specs are total");
}

fn inputs(draft: &mut Draft, count: i64, most: i64) -> Vec<String> {
    (0..count).map(|at| draft.ranged("input", &format!("x{at}"), 0..=most)).collect()
}

/// A new output times `weight`, whose count goes from 0 to `span`.
fn digit(draft: &mut Draft, at: i64, weight: i64, span: i64) -> String {
    let (name, sign, origin) = (format!("d{at}"), draft.pick(&[1, 1, -1]), draft.pick(&[0, 0, -1, 2]));
    if span > 1 || draft.number(0..=3) == 0 {
        return format!("({})*{}", sign * weight, draft.ranged("output", &name, origin..=origin + span));
    }
    draft.boolean("output", &name);
    match draft.flip() {
        true => format!("(if {name} then {} else {origin})", origin + sign * weight),
        false => format!("{weight}*(if {name} then 0 else 1)"),
    }
}

#[test]
fn truth_tables_in_clauses_are_definitions() {
    assert_mixed(property("determined", |draft| {
        let mut wires: Vec<String> = (0..20).map(|at| draft.boolean("input", &format!("p{at}"))).collect();
        wires.push(format!("({} < 2)", draft.ranged("input", "x", 0..=3)));
        for at in 0..8 {
            let (last, earlier) = wires.split_last().unwrap();
            let read = [vec![last.clone()], draft.shuffled(earlier.to_vec())].concat();
            let output = draft.boolean("output", &format!("y{at}"));
            for row in 0..8 {
                let sign = |bit: usize| if row >> bit & 1 == 1 { "not " } else { "" };
                let clause: Vec<String> = (0..3).map(|bit| format!("{}{}", sign(bit), read[bit])).collect();
                let values =
                    if draft.number(0..=99) == 50 { vec!["", "not "] } else { vec![draft.pick(&["", "not "])] };
                values.iter().for_each(|value| draft.require(format!("{} or {value}{output}", clause.join(" or "))));
            }
            wires.push(output);
        }
    }));
}

#[test]
fn weights_that_exceed_the_rest_are_divided_by() {
    property("digits", |draft| {
        let slack = draft.pick(&[0, 0, 1, 3]);
        let (mut most, mut summands) = (slack, Vec::new());
        for at in 0..draft.number(2..=4) {
            let (weight, span) = (most + draft.pick(&[1, 1, 1, 2, 5]), draft.pick(&[1, 1, 2, 4]));
            summands.push(digit(draft, at, weight, span));
            most += weight * span;
        }
        let (sum, x) = (draft.sum(summands), draft.ranged("input", "x", -most / 2..=most));
        draft.require(format!("{sum} <= {x} <= {sum} + {slack}"));
        if draft.flip() {
            let z = draft.ranged("output", "z", -3..=3);
            draft.require(format!("{z} <= {sum}"));
            draft.objective(format!("maximize {z} + {sum}"));
        }
    });
}

#[test]
fn weights_that_fill_a_range_are_one_integer() {
    assert_mixed(property("weights", |draft| {
        let (unit, mut most, mut summands) = (draft.pick(&[1, 1, 3, 10]), 0, Vec::new());
        for at in 0..draft.number(3..=5) {
            let (weight, span) = (draft.number(most / 2 + 1..=most + 1), draft.pick(&[1, 1, 1, 3]));
            summands.push(digit(draft, at, unit * weight, span));
            most += weight * span;
        }
        let (sum, x) = (draft.sum(summands), draft.ranged("input", "x", -unit * most..=unit * most + 9));
        let [side, sense] = draft.pick(&[["<=", "maximize"], [">=", "minimize"]]);
        match draft.number(0..=3) {
            0 => draft.objective(format!("minimize abs({sum} - {x}) {sense} {sum}")),
            1 => {
                draft.require(format!("{sum} {side} {x}"));
                draft.objective(format!("{sense} {sum}"));
            }
            2 => {
                draft.require(format!("abs(2*{sum} - {x}) > 4"));
                draft.objective(format!("minimize max(3*({sum} - {x}), 2*({x} - {sum}))"));
            }
            _ => draft.require(format!("abs({sum} - {x}) <= 2")),
        }
    }));
}

#[test]
fn a_leading_output_is_estimated_and_corrected() {
    assert_mixed(property("estimate", |draft| {
        let (n, era) = (draft.ranged("input", "n", -100..=300), draft.free("output", "era", -14..=36));
        let (length, [often, seldom]) = (draft.number(9..=14), [draft.number(2..=4), draft.number(5..=9)]);
        let start = |era: &str| format!("({length}*{era} + {era} div {often} - ({era} + 1) div {seldom})");
        let (this, next) = (start(&era), start(&format!("({era} + 1)")));
        let (part, day) = (draft.ranged("output", "part", 1..=2), draft.ranged("output", "day", 0..=11));
        let (first, spare) = (draft.number(3..=6), draft.pick(&[0, 0, 1]));
        draft.require(format!("{part} = 1 => {day} < {first} and {n} = {this} + {day}"));
        draft.require(format!("{part} = 2 => {n} + {spare} < {next} and {n} = {this} + {first} + {day}"));
        if draft.flip() {
            let z = draft.ranged("output", "z", 0..=1);
            draft.require(format!("{z} <= {day}"));
            draft.objective(format!("maximize {z} + {era}"));
        }
    }));
}

#[test]
fn monotone_sums_are_bisected() {
    assert_mixed(property("bisection", |draft| {
        let count = draft.number(3..=6);
        let (xs, sign) = (inputs(draft, count, 20), draft.pick(&["", "-"]));
        let y = format!("({sign}{})", draft.ranged("output", "y", -25..=25));
        let mut summands = Vec::new();
        for x in &xs {
            let (weight, other) = (draft.number(1..=4), draft.pick(&xs));
            summands.push(draft.pick(&[
                format!("{weight}*min({x}, {y})"),
                format!("max(0, {weight}*{y} - {x})"),
                format!("(if {x} < {y} then {x} else {y})"),
                format!("(if {y} > {x} then {other} else -1)"),
                format!("({y} + {x}) div {}", weight + 1),
                format!("(-min({x} - {y}, 3))"),
            ]));
        }
        let (sum, budget) = (draft.sum(summands), draft.ranged("input", "budget", -30..=90));
        draft.require(format!("{sum} <= {budget}"));
        for bound in [format!("2*{y} <= {} + 20", xs[0]), format!("3*{y} >= {} - 40", xs[1])] {
            if draft.flip() {
                draft.require(bound);
            }
        }
        let cost = draft.pick(&[y.clone(), format!("min({y}, {}), {y}", xs[2]), format!("{y} div 3")]);
        draft.objective(format!("maximize {cost}"));
    }));
}

#[test]
fn a_weighted_quantile_lies_at_a_boundary() {
    assert_mixed(property("bisection", |draft| {
        let count = draft.number(7..=11);
        let (is_ranged, m) = (draft.flip(), draft.free("output", "m", -1..=13));
        let xs = if is_ranged {
            inputs(draft, count, 12)
        } else {
            (0..count).map(|at| draft.free("input", &format!("x{at}"), 0..=12)).collect()
        };
        let weights: Vec<i64> = xs.iter().map(|_| draft.number(1..=3)).collect();
        let total: i64 = weights.iter().sum();
        let (below, strict) = (draft.number(1..=total - 2), draft.pick(&[1, 1, 2]));
        for (side, most) in [("<", below), (">", total - below - strict)] {
            let counted =
                xs.iter().zip(&weights).map(|(x, weight)| format!("(if {x} {side} {m} then {weight} else 0)"));
            let sum = draft.sum(counted.collect());
            draft.require(format!("{sum} <= {most}"));
        }
    }));
}

#[test]
fn a_fixed_rank_is_selected_by_a_network() {
    let percent_total = property("selection", |draft| {
        let count = draft.number(5..=6);
        let (xs, m, rank) = (inputs(draft, count, 9), draft.free("output", "m", -3..=21), draft.number(0..=count - 1));
        let values: Vec<String> =
            xs.iter().map(|x| format!("{}*{x} + {}", draft.number(1..=2), draft.number(0..=2))).collect();
        // With one to spare, the next rank will do too.
        for (side, most) in [("<", rank + draft.pick(&[0, 0, 1])), (">", count - 1 - rank)] {
            let sum = draft.sum(values.iter().map(|value| format!("(if {value} {side} {m} then 1 else 0)")).collect());
            draft.require(format!("{sum} <= {most}"));
        }
    });
    assert_eq!(percent_total, 100);
}

#[test]
fn a_table_is_inverted_segment_by_segment() {
    assert_mixed(property("segments", |draft| {
        let (x, y) = (draft.ranged("input", "x", 0..=120), draft.ranged("output", "y", 0..=60));
        let (mut start, mut level, relation) = (0, draft.number(-9..=9), draft.pick(&["<=", "<=", ">=", "="]));
        while start <= 60 {
            let (end, slope) = (start + draft.number(2..=6), draft.number(-1..=5));
            let edge = draft.pick(&["<", "<="]);
            draft.require(format!("{start} <= {y} {edge} {end} => {level} + ({slope})*({y} - {start}) {relation} {x}"));
            (level, start) = (level + slope * (end - start), end);
        }
        let objective = draft.pick(&["maximize y", "minimize y", "minimize abs(2*y - x)", ""]);
        draft.objective(objective.into());
    }));
}

#[test]
fn cases_of_an_input_are_solved_one_by_one() {
    assert_mixed(property("segments", |draft| {
        let (mode, x) = (draft.ranged("input", "mode", 1..=10), draft.ranged("input", "x", 0..=20));
        let (a, b) = (draft.ranged("output", "a", -2..=21), draft.ranged("output", "b", 0..=9));
        for case in 0..=11 {
            let k = draft.number(2..=10);
            let rule = draft.pick(&[
                format!("{x} = {k}*{a} + {b} and {b} < {k}"),
                format!("{b} = {} and {k}*{a} >= {x}", k - 1),
                format!("{a} = {b} + {k}"),
                format!("{a} + {b} = {x} + {k} + 1"),
                format!("{a} = {x} - {b} and {b} < {mode}"),
            ]);
            let rule = if draft.number(0..=19) == 0 { format!("{x} = 2*{a}") } else { rule };
            draft.require(format!("{mode} = {case} => {rule}"));
        }
        let objective = draft.pick(&["", "minimize a, b", "maximize 2*a - b"]);
        draft.objective(objective.into());
    }));
}

#[test]
fn some_best_value_is_at_a_breakpoint() {
    assert_mixed(property("breakpoints", |draft| {
        let (xs, is_ranged) = (inputs(draft, 5, 20), draft.flip());
        let y = if is_ranged { draft.ranged("output", "y", -3..=24) } else { draft.free("output", "y", -30..=50) };
        let mut tests = Vec::new();
        for x in &xs {
            let (k, other) = (draft.number(1..=4), draft.pick(&xs));
            tests.push(draft.pick(&[
                format!("abs({y} - {x}) <= {k}"),
                format!("abs({k}*{y} - {x}) > 5"),
                format!("({y} < {x} or {y} > {other} + {k})"),
                format!("{y} != {x} + {k}"),
                format!("{x} - {k} <= {y} <= max({x}, {other})"),
            ]));
        }
        let count = tests.iter().map(|test| format!("(if {test} then {} else 0)", draft.number(1..=3))).collect();
        let (count, least) = (draft.sum(count), draft.number(1..=7));
        draft.require(format!("{count} >= {least}"));
        let mut objectives = vec![String::new(), format!("maximize {count}"), format!("minimize abs({y} - x0), {y}")];
        objectives.push(format!("minimize abs(3*{y} - x1) - 2*{count}"));
        objectives.extend(is_ranged.then(|| format!("maximize {count}, {y}")));
        let objective = draft.pick(&objectives);
        draft.objective(objective);
    }));
}

#[test]
fn a_chain_in_a_symmetric_formula_is_sorted() {
    let percent_total = property("sorting", |draft| {
        let count = 5;
        let xs: Vec<String> =
            inputs(draft, count, 3).iter().map(|x| format!("({x} + {})", draft.number(0..=1))).collect();
        let ys: Vec<String> = (0..count).map(|at| draft.ranged("output", &format!("y{at}"), 0..=4)).collect();
        let (order, relation) = (draft.pick(&[" <= ", " >= "]), draft.pick(&["=", ">="]));
        let chain = draft.shuffled(ys.clone()).join(order);
        draft.require(chain);
        for x in &xs {
            let [ours, theirs] =
                [&ys, &xs].map(|all| draft.sum(all.iter().map(|v| format!("(if {v} = {x} then 1 else 0)")).collect()));
            draft.require(format!("{ours} {relation} {theirs}"));
        }
    });
    assert_eq!(percent_total, 100);
}

#[test]
fn several_banks_are_several_integers() {
    property("weights", |draft| {
        let x = draft.ranged("input", "x", -10..=40);
        let [first, second] = [0, 3].map(|from| {
            let unit = draft.number(2..=3);
            let summands = (0..3).map(|at| digit(draft, from + at, unit << at, 1)).collect();
            draft.sum(summands)
        });
        let (trim, room) = (draft.ranged("output", "trim", -1..=1), draft.number(5..=30));
        draft.require(format!("{first} + {second} <= {room}"));
        draft.objective(format!("minimize abs({first} + {trim} - {x}), abs(2*{second} - {x})"));
    });
}

#[test]
fn the_nearest_sum_with_gaps_is_greedy() {
    assert_mixed(property("gaps", |draft| {
        let (mut most, mut summands) = (0, Vec::new());
        for at in 0..draft.number(3..=5) {
            let (weight, span) = (most + draft.number(2..=5), draft.pick(&[1, 1, 1, 3]));
            summands.push(digit(draft, at, weight, span));
            most += weight * span;
        }
        let (sum, [x, z]) = (draft.sum(summands), ["x", "z"].map(|name| draft.ranged("input", name, -most..=most)));
        let [side, sense] = draft.pick(&[["<=", "maximize"], [">=", "minimize"]]);
        let goal = draft.pick(&[format!("{sense} {sum}"), format!("minimize abs(2*{sum} - {z})")]);
        if draft.flip() {
            draft.require(format!("{sum} {side} {x}"));
        }
        draft.objective(goal);
    }));
}

#[test]
fn penalties_are_decided_one_by_one() {
    property_of(8, "penalties", |draft| {
        let wishes = inputs(draft, 5, 3);
        let ys: Vec<String> = (0..5).map(|at| draft.free("output", &format!("y{at}"), 0..=4)).collect();
        draft.require(ys.join(" <= "));
        let penalty = |(y, wish)| {
            let (relation, price) = (draft.pick(&["=", "=", "=", "=", "=", ">"]), draft.number(1..=30));
            draft.pick(&[
                format!("(if {y} {relation} {wish} then 0 else {price})"),
                format!("-{price}*(if {y} {relation} {wish} then 1 else 0)"),
            ])
        };
        let penalties = ys.iter().zip(&wishes).map(penalty).collect();
        let sum = draft.sum(penalties);
        draft.objective(format!("minimize {sum}"));
    });
}
