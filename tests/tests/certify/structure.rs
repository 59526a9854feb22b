//! The steps for choices and sums: random specs of each shape against brute force, and how their circuits grow.

use crate::integers::brute::{Draft, property, property_of};
use pfns_check::Verdict;
use pfns_tests::certify_text;

fn switches(draft: &mut Draft, count: usize) -> Vec<String> {
    (0..count).map(|at| draft.boolean("output", &format!("on{at}"))).collect()
}

fn integers(draft: &mut Draft, role: &str, stem: &str, count: usize, low: i64, high: i64) -> Vec<String> {
    (0..count).map(|at| draft.ranged(role, &format!("{stem}{at}"), low..=high)).collect()
}

fn constants(draft: &mut Draft, count: usize, low: i64, high: i64) -> Vec<String> {
    (0..count).map(|_| draft.number(low..=high).to_string()).collect()
}

/// The sum of the amounts that are switched on.
fn switched(draft: &mut Draft, switches: &[String], amounts: &[String]) -> String {
    draft.sum(switches.iter().zip(amounts).map(|(on, amount)| format!("(if {on} then {amount} else 0)")).collect())
}

/// Some switches may be on only where an input allows it.
fn permit(draft: &mut Draft, switches: &[String]) {
    for (at, on) in switches.iter().enumerate() {
        if draft.flip() {
            let ready = draft.boolean("input", &format!("ready{at}"));
            draft.require(format!("{on} => {ready}"));
        }
    }
}

fn direction(draft: &mut Draft) -> &'static str {
    draft.pick(&["minimize", "maximize"])
}

#[test]
fn ranked_switches_are_chosen_greedily() {
    property("greedy", |draft| {
        let (on, loads) = (switches(draft, 5), integers(draft, "input", "load", 5, 0, 9));
        let (drawn, limit) = (switched(draft, &on, &loads), draft.ranged("input", "limit", -2..=30));
        let relation = draft.pick(&["<=", ">="]);
        draft.require(format!("{drawn} {relation} {limit}"));
        permit(draft, &on);
        let ranked = draft.shuffled(on);
        if draft.flip() {
            let (weights, sense) = (["40", "17", "8", "3", "1"].map(String::from), direction(draft));
            let merit = switched(draft, &ranked, &weights);
            return draft.objective(format!("{sense} {merit}"));
        }
        for on in &ranked[..draft.number(2..=5) as usize] {
            let sense = direction(draft);
            draft.objective(format!("{sense} (if {on} then 1 else 0)"));
        }
    });
}

#[test]
fn weights_like_those_of_coins_are_taken_heaviest_first() {
    property_of(16, "greedy", |draft| {
        let (on, unit) = (switches(draft, 6), draft.number(1..=5));
        let weights = draft.pick(&[[1, 2, 2, 5, 10, 20], [1, 1, 3, 3, 9, 9], [1, 2, 3, 6, 6, 12]]);
        let value = switched(draft, &on, &weights.map(|weight| (unit * weight).to_string()));
        let (target, count) =
            (draft.ranged("input", "target", -1..=45 * unit), switched(draft, &on, &vec!["1".into(); 6]));
        draft.require(format!("{value} <= {target}"));
        draft.objective(format!("maximize {value}\nminimize {count}"));
    });
}

#[test]
fn ranked_integers_are_chosen_greedily() {
    property("greedy", |draft| {
        let (shares, caps) = (integers(draft, "output", "share", 3, 0, 6), integers(draft, "input", "cap", 3, -1, 7));
        shares.iter().zip(&caps).for_each(|(share, cap)| draft.require(format!("{share} <= {cap}")));
        let weights = constants(draft, 3, 1, 4);
        let used = draft.sum(shares.iter().zip(&weights).map(|(share, weight)| format!("{weight}*{share}")).collect());
        let pool = draft.ranged("input", "pool", 0..=40);
        draft.require(format!("{used} <= {pool}"));
        draft.shuffled(shares).iter().for_each(|share| draft.objective(format!("maximize {share}")));
    });
}

#[test]
fn monotone_outputs_go_to_their_ends() {
    property("monotone", |draft| {
        let (slots, ready) = (integers(draft, "output", "slot", 3, 0, 14), integers(draft, "input", "ready", 3, 0, 9));
        for (slot, ready) in slots.iter().zip(&ready) {
            let grid = draft.number(1..=3);
            draft.require(format!("{slot} >= {ready} and {slot} = 0 (mod {grid})"));
        }
        for pair in slots.windows(2) {
            let gap = draft.number(0..=4);
            draft.require(format!("{} >= {} + {gap}", pair[1], pair[0]));
        }
        let cost = if draft.flip() { draft.sum(slots) } else { slots[2].clone() };
        draft.objective(format!("minimize {cost}"));
    });
}

#[test]
fn a_convex_cost_under_one_sum_is_greedy_by_slope() {
    property("sum", |draft| {
        let (flows, wishes) = (integers(draft, "output", "flow", 3, -3, 5), integers(draft, "input", "wish", 3, -5, 7));
        let (total, mut costs) = (draft.ranged("input", "total", -8..=16), Vec::new());
        for (at, (flow, wish)) in flows.iter().zip(&wishes).enumerate() {
            if draft.flip() {
                let cap = draft.ranged("input", &format!("cap{at}"), -1..=9);
                let (factor, (left, right)) = (draft.number(1..=2), draft.pick(&[("abs(", ")"), ("", "")]));
                draft.require(format!("{left}{factor}*{flow} + 1{right} <= {cap}"));
            }
            let (slope, bend) = (draft.number(-4..=4), draft.number(1..=3));
            let shapes = [format!("abs({flow} - {wish})"), format!("max({flow}, {wish})"), "0".into()];
            costs.push(format!("({slope})*{flow} + {bend}*{}", draft.pick(&shapes)));
        }
        let sum = draft.sum(flows.clone());
        let effort = draft.sum(flows.iter().map(|flow| format!("abs({flow})")).collect());
        let couplings = [
            format!("{sum} <= {total}"),
            format!("{sum} >= {total}"),
            format!("{effort} <= {total}"),
            format!("abs({sum} - {total}) <= 2"),
        ];
        let (coupling, cost) = (draft.pick(&couplings), draft.sum(costs));
        draft.require(coupling);
        draft.objective(format!("minimize {cost}"));
    });
}

#[test]
fn switches_with_two_costs_are_decided_by_cofactors() {
    property_of(16, "cofactors", |draft| {
        let (on, wear) = (switches(draft, 6), integers(draft, "input", "wear", 6, -3, 20));
        let (sizes, need) = (constants(draft, 6, 1, 3), draft.ranged("input", "need", 0..=9));
        let supply = switched(draft, &on, &sizes);
        draft.require(format!("{supply} >= {need}"));
        permit(draft, &on);
        if draft.flip() {
            draft.require(format!("not ({} and {})", on[0], on[3]));
        }
        let worn = switched(draft, &on, &wear);
        let costs = draft.pick(&[format!("{supply}, {worn}"), format!("{worn}, {supply}"), worn]);
        draft.objective(format!("minimize {costs}"));
    });
}

#[test]
fn small_integers_are_decided_by_cofactors() {
    property_of(16, "cofactors", |draft| {
        let (levels, prices) =
            (integers(draft, "output", "level", 5, 0, 2), integers(draft, "input", "price", 5, -9, 9));
        for pair in levels.windows(2) {
            let rules = [format!("{} != {}", pair[0], pair[1]), format!("abs({} - {}) <= 1", pair[0], pair[1])];
            let rule = draft.pick(&rules);
            draft.require(rule);
        }
        let cost =
            draft.sum(levels.iter().zip(&prices).map(|(y, x)| format!("(if {y} = 1 then {x} else 2*{y})")).collect());
        draft.objective(format!("minimize {cost}"));
    });
}

#[test]
fn switches_are_packed_into_one_key() {
    let percent_total = property_of(12, "packed", |draft| {
        let (on, wear) = (switches(draft, 6), integers(draft, "input", "wear", 6, -9, 20));
        let (sizes, most) = (constants(draft, 6, 1, 2), draft.pick(&[0, 7]));
        let (supply, need) = (switched(draft, &on, &sizes), draft.ranged("input", "need", -2..=6));
        draft.require(format!("{supply} >= min({need}, {most}) and {supply} <= {need} + 3"));
        permit(draft, &on);
        let (worn, sense) = (switched(draft, &on, &wear), direction(draft));
        let costs = draft.pick(&[format!("{supply}, {worn}"), format!("{worn} - 3*{need}"), worn]);
        draft.objective(format!("{sense} {costs}"));
    });
    assert!((1..100).contains(&percent_total));
}

#[test]
fn small_integers_are_packed_into_one_key() {
    property_of(8, "packed", |draft| {
        let low = draft.number(-3..=2);
        let (berths, ships) =
            (integers(draft, "output", "berth", 4, low, low + 3), integers(draft, "input", "ship", 4, 0, 9));
        let (quays, mut costs) = (integers(draft, "input", "quay", 4, 0, 9), Vec::new());
        for (at, (berth, ship)) in berths.iter().zip(&ships).enumerate() {
            berths[..at].iter().for_each(|other| draft.require(format!("{berth} != {other}")));
            costs.extend(
                (low..).zip(&quays).map(|(n, quay)| format!("(if {berth} = {n} then abs({ship} - {quay}) else 0)")),
            );
        }
        let (cost, sense) = (draft.sum(costs), direction(draft));
        draft.objective(format!("{sense} {cost}"));
    });
}

#[test]
fn an_output_without_a_range_is_packed_if_its_cases_enclose_it() {
    property_of(8, "packed", |draft| {
        let (count, slot) = (draft.number(8..=11), draft.free("output", "slot", -4..=14));
        let free: Vec<String> = (0..count).map(|at| draft.boolean("input", &format!("free{at}"))).collect();
        let (now, any) = (draft.ranged("input", "now", 0..=count - 1), free.join(" or "));
        let cases: Vec<String> = (0..).zip(&free).map(|(at, free)| format!("{slot} = {at} and {free}")).collect();
        draft.require(format!("if {any} then {} else {slot} = -1", cases.join(" or ")));
        draft.objective(format!("minimize ({slot} - {now}) mod {count}"));
    });
}

#[test]
fn units_that_are_off_or_in_a_band_leave_sums_at_the_leaves() {
    property_of(16, "cofactors", |draft| {
        let powers: Vec<String> = (0..4).map(|at| draft.free("output", &format!("power{at}"), 0..=6)).collect();
        let (need, mut costs) = (draft.ranged("input", "need", 0..=26), Vec::new());
        for (at, power) in powers.iter().enumerate() {
            let (low, high) = (draft.number(2..=3), draft.ranged("input", &format!("top{at}"), 1..=6));
            draft.require(format!("{power} = 0 or {low} <= {power} <= {high}"));
            costs.push(format!("{}*{power}", draft.number(1..=9)));
        }
        let (sum, cost) = (draft.sum(powers), draft.sum(costs));
        draft.require(format!("{sum} >= {need}"));
        draft.objective(format!("minimize {cost}"));
    });
}

#[test]
fn the_best_bottleneck_is_found_by_bisection() {
    property_of(8, "threshold", |draft| {
        let (shares, busy) = (integers(draft, "output", "share", 4, 0, 5), integers(draft, "input", "busy", 4, 0, 12));
        let (sum, batch) = (draft.sum(shares.clone()), draft.ranged("input", "batch", 0..=22));
        draft.require(format!("{sum} >= {batch}"));
        let paces = constants(draft, 4, 1, 4);
        let ends: Vec<String> = (0..4).map(|at| format!("{} + {}*{}", busy[at], paces[at], shares[at])).collect();
        let tie = draft.pick(&["", ", share0"]);
        draft.objective(format!("minimize max({}){tie}", ends.join(", ")));
    });
}

#[test]
fn a_budget_of_measured_amounts_becomes_a_cost() {
    property_of(4, "threshold", |draft| {
        let (on, masses) = (switches(draft, 9), integers(draft, "input", "mass", 9, 0, 9));
        let (load, limit) = (switched(draft, &on, &masses), draft.ranged("input", "limit", -1..=40));
        draft.require(format!("{load} <= {limit}"));
        let count = switched(draft, &on, &vec!["1".to_string(); 9]);
        let tie = if draft.flip() { format!("\nminimize {load}") } else { String::new() };
        draft.objective(format!("maximize {count}{tie}"));
    });
}

fn gates(size: usize, spec: &str) -> usize {
    let verdict = Verdict::new(&certify_text(&format!("let N = {size}\n{spec}")).theorem);
    assert!(verdict.total, "{spec}");
    verdict.gates
}

#[test]
fn greedy_choice_takes_a_few_gates_for_each_output() {
    let spec = "input fuse in 0..9000  input amps[N] in 0..800  output on[N] : bool
        require sum(if on[i] then amps[i] else 0 for i in 0..N-1) <= fuse  maximize on";
    assert!(gates(24, spec) <= 2 * 24);
}

#[test]
fn a_count_has_one_node_for_each_value_and_is_seen_to_be_total() {
    let spec = "input wanted in 0..N  input wear[N] in 0..999  input ready[N] : bool  output on[N] : bool
        require all(on[i] => ready[i] for i in 0..N-1) and count(on) >= min(wanted, count(ready))
        minimize sum(if on[i] then wear[i] else 0 for i in 0..N-1)";
    assert!(gates(20, spec) <= 2 * 20 * 20);
}

#[test]
fn outputs_that_no_cost_reads_are_projected_away() {
    let spec = "input load in 0..4000  input cap[N] in 400..900  output draw[N]  output peak in 0..900
        require all(0 <= draw[i] <= min(cap[i], peak) for i in 0..N-1) and sum(draw) = load  minimize peak";
    assert!(gates(12, spec) <= 40 * 12);
}

#[test]
fn the_nearest_multiple_takes_the_same_few_gates_for_any_step() {
    for spec in ["minimize abs(N*y - x)", "require y = 0 (mod N)  minimize abs(y - x)"] {
        for step in [16, 1000, 1_000_003] {
            assert!(
                gates(step, &format!("input x in 0..9_000_000  output y in 0..9_000_000  {spec}")) <= 30,
                "{step}: {spec}"
            );
        }
    }
}
