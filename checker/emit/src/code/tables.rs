//! Replaces the gates that depend on one value alone by tables, where those take fewer bytes.
//!
//! That value is the *pivot*. A pivot with few values is the index. For any other, a binary search finds the piece.

use super::gates::{Gate, Range, needed, walk};
use super::graph::Graph;
use super::pieces::{Line, Piece, Pieces};
use super::syntax::Type;
use super::tuning::{FEWEST_PIECES, LOOKUP_BYTES, OPERATION_BYTES, PIECES, TABLE_ENTRIES};
use pfns_kernel::{Int, Linear, Lit, TermId};
use pfns_terms::{IntExt, LinearExt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A gate as a function of a pivot.
struct Function {
    pivot: TermId,
    pieces: Pieces,
}

/// Rewrites the gates that `roots` need.
pub(super) fn tabulate(graph: &mut Graph, roots: &[TermId]) {
    let order = needed(&graph.nodes, roots);
    let mut functions: FxHashMap<TermId, Function> = FxHashMap::default();
    let mut left = PIECES;
    for &id in &order {
        if let Some(function) = function(graph, id, &functions, &mut left) {
            functions.insert(id, function);
        }
    }
    // The gates of each pivot that something else reads.
    let pivot_of = |id: &TermId| functions.get(id).map(|function| function.pivot);
    let mut read: FxHashSet<TermId> = roots.iter().copied().collect();
    for id in &order {
        read.extend(graph.gate(*id).operands().into_iter().filter(|operand| pivot_of(operand) != pivot_of(id)));
    }
    let mut groups: BTreeMap<TermId, Vec<TermId>> = BTreeMap::new();
    order.iter().filter_map(|id| Some((pivot_of(id)?, *id))).for_each(|(p, id)| groups.entry(p).or_default().push(id));

    let mut stays = vec![false; graph.nodes.len()];
    for (pivot, members) in groups {
        let is_flag = |id: &TermId| matches!(graph.gate(*id), Gate::Le(_) | Gate::And(_));
        let is_tabled = |id: &TermId| functions[id].pieces.0.len() >= FEWEST_PIECES && !is_flag(id);
        let (tabled, kept): (Vec<TermId>, Vec<TermId>) =
            members.iter().filter(|id| read.contains(id)).partition(|id| is_tabled(id));
        let within =
            |id: TermId| graph.gate(id).operands().into_iter().filter(|o| pivot_of(o) == Some(pivot)).collect();
        walk(kept, &mut stays, within);
        let saved: usize = members.iter().filter(|id| !stays[id.index()]).map(|&id| graph.gate(id).work()).sum();
        let pieces: Vec<&Pieces> = tabled.iter().map(|id| &functions[id].pieces).collect();
        let layouts =
            if tabled.is_empty() { [None, None] } else { [Layout::direct(&pieces), Layout::searched(&pieces)] };
        if let Some(layout) = layouts.into_iter().flatten().min_by_key(Layout::bytes)
            && layout.bytes() < saved * OPERATION_BYTES
        {
            layout.build(graph, pivot, &tabled);
        }
    }
}

/// The gate as a function of the one pivot that its operands have, if it is one of few pieces.
fn function(graph: &Graph, id: TermId, known: &FxHashMap<TermId, Function>, left: &mut usize) -> Option<Function> {
    let gate = graph.gate(id);
    let constant = |id: TermId| if let Gate::Sum(sum) = graph.gate(id) { sum.as_constant() } else { None };
    let operands = gate.operands();
    let varying = operands.iter().filter(|&&operand| constant(operand).is_none());
    let mut pivots = varying.map(|operand| known.get(operand).map_or(*operand, |function| function.pivot));
    let pivot = pivots.next().filter(|first| pivots.all(|other| other == *first))?;
    let domain = &graph.nodes[pivot.index()].range;
    // A Boolean pivot has no lines, only its two values.
    if domain.width() <= Int::ONE {
        return None;
    }
    let plain = |id: &TermId| Pieces::whole(domain, constant(*id).cloned().map_or(Line::IDENTITY, Line::constant));
    let plain: Vec<Pieces> = operands.iter().map(plain).collect();
    let operands: Vec<&Pieces> =
        operands.iter().zip(&plain).map(|(id, plain)| known.get(id).map_or(plain, |known| &known.pieces)).collect();
    *left = left.checked_sub(operands.len() * operands.iter().map(|operand| operand.0.len()).sum::<usize>())?;
    let pieces = Pieces::combine(&operands, |domain, lines| apply(gate, domain, lines))?;
    let is_small =
        |Piece { line, .. }: &Piece| [&line.slope, &line.offset, &line.divisor].iter().all(|n| n.words() == 1);
    (pieces.0.len() <= TABLE_ENTRIES && pieces.0.iter().all(is_small)).then_some(Function { pivot, pieces })
}

/// The gate on an interval on which its operands are these lines.
fn apply(gate: &Gate, domain: &Range, lines: &[&Line]) -> Option<Vec<Piece>> {
    let flag = |holds: bool| Line::constant(Int::new(holds.into()));
    let holds = |lit: &Lit, line: &Line| line.offset.is_zero() == lit.is_negated();
    let total = |sum: &Linear| {
        let mut parts = sum.terms.iter().zip(lines);
        parts.try_fold(Line::constant(sum.constant.clone()), |total, (term, line)| total.plus(&line.times(&term.1)?))
    };
    let line = match gate {
        Gate::Sum(sum) => total(sum)?,
        Gate::Div(_, divisor) => lines[0].divided(divisor),
        Gate::Mod(_, divisor) => lines[0].remainder(divisor, domain)?,
        Gate::Ite(condition, ..) => lines[if holds(condition, lines[0]) { 1 } else { 2 }].clone(),
        Gate::And(lits) => flag(lits.iter().zip(lines).all(|(lit, line)| holds(lit, line))),
        Gate::Max(..) => return Some(Piece::extreme(domain, lines[0], lines[1], true)),
        Gate::Min(..) => return Some(Piece::extreme(domain, lines[0], lines[1], false)),
        Gate::Abs(_) => return Some(Piece::extreme(domain, lines[0], &lines[0].times(&Int::MINUS_ONE)?, true)),
        Gate::Le(sum) => {
            let Line { slope, offset, divisor } = total(sum)?;
            return Some(Piece::parted(domain, &slope, &(&(&offset - &divisor) + &Int::ONE), flag(true), flag(false)));
        }
        _ => return None,
    };
    Some(vec![Piece { domain: domain.clone(), line }])
}

/// One function, as base + ⌊(slope · x + offset) / divisor⌋ with a row for each interval.
struct Columns {
    base: Int,
    slopes: Vec<Int>,
    offsets: Vec<Int>,
    divisors: Vec<Int>,
    products: Range,
    /// Where there is a division, these are never negative.
    numerators: Range,
}

impl Columns {
    fn new(intervals: &[Range], line_on: impl Fn(&Range) -> Line) -> Option<Columns> {
        let mut lines: Vec<Line> = intervals.iter().map(line_on).collect();
        let over = |lines: &[Line], value: fn(&Line, &Int) -> Int| {
            Range::around(lines.iter().zip(intervals).flat_map(|(line, x)| [value(line, &x.low), value(line, &x.high)]))
        };
        let divides = lines.iter().any(|line| !line.divisor.is_one());
        let least = over(&lines, Line::at).low;
        let base = if divides && least.is_negative() { least } else { Int::ZERO };
        lines.iter_mut().for_each(|line| line.offset = &line.offset - &(&base * &line.divisor));
        let column = |entry: fn(&Line) -> &Int| lines.iter().map(entry).cloned().collect::<Vec<Int>>();
        let (slopes, offsets, divisors) = (column(|l| &l.slope), column(|l| &l.offset), column(|l| &l.divisor));
        let (products, numerators) = (over(&lines, |line, x| &line.slope * x), over(&lines, Line::numerator));
        let fits = products.hull(&numerators).hull(&Range::around(offsets.clone())).within(&Range::WORD);
        fits.then_some(Columns { base, slopes, offsets, divisors, products, numerators })
    }

    fn build(self, graph: &mut Graph, pivot: TermId, index: &Linear, range: &Range) -> Linear {
        let [slope, offset, divisor] =
            [self.slopes, self.offsets, self.divisors].map(|rows| lookup(graph, rows, index));
        let product = match slope.as_constant() {
            Some(slope) => Linear::term(pivot).times(slope),
            None => {
                let gate = Gate::Product(graph.word(&slope), pivot);
                graph.term(gate, self.products)
            }
        };
        let numerator = product.plus(&offset);
        if divisor.as_constant().is_some_and(Int::is_one) {
            return numerator;
        }
        let numerator = graph.fresh(Gate::Sum(numerator), self.numerators.clone());
        let gate = match divisor.as_constant() {
            Some(divisor) => Gate::Div(numerator, divisor.clone()),
            None => Gate::Quotient(numerator, graph.word(&divisor)),
        };
        let high = (&range.high - &self.base).min(self.numerators.high);
        Linear::term(graph.fresh(gate, Range { low: Int::ZERO, high })).offset(&self.base)
    }
}

/// The tables for some functions of one pivot.
struct Layout {
    /// The least value of each interval.
    starts: Vec<Int>,
    is_searched: bool,
    functions: Vec<Columns>,
}

impl Layout {
    /// A row for each value of the pivot.
    fn direct(functions: &[&Pieces]) -> Option<Layout> {
        let domain = functions[0].0.iter().map(|piece| piece.domain.clone()).reduce(|a, b| a.hull(&b))?;
        let last = domain.width().small().filter(|&last| last < TABLE_ENTRIES as i64)?;
        let points: Vec<Range> = (0..=last).map(|row| Range::point(&(&domain.low + &Int::new(row)))).collect();
        let columns = |f: &&Pieces| Columns::new(&points, |x| Line::constant(f.line_at(&x.low).at(&x.low)));
        let functions = functions.iter().map(columns).collect::<Option<_>>()?;
        Some(Layout { starts: points.into_iter().map(|x| x.low).collect(), is_searched: false, functions })
    }

    /// A row for each piece.
    fn searched(functions: &[&Pieces]) -> Option<Layout> {
        let intervals = Some(Pieces::common(functions)).filter(|intervals| intervals.len() <= TABLE_ENTRIES)?;
        let columns = |f: &&Pieces| Columns::new(&intervals, |x| f.line_at(&x.low).clone());
        let functions = functions.iter().map(columns).collect::<Option<_>>()?;
        Some(Layout { starts: intervals.into_iter().map(|x| x.low).collect(), is_searched: true, functions })
    }

    fn bytes(&self) -> usize {
        let table = |rows: &Vec<Int>| match Range::around(rows.iter().cloned()) {
            range if range.low == range.high => 0,
            range => LOOKUP_BYTES + rows.len() * Type::storing(&range).bytes(),
        };
        let probes = self.starts.len().next_power_of_two().ilog2() as usize;
        let search = if self.is_searched { table(&self.starts) + probes * 3 * OPERATION_BYTES } else { 0 };
        search + self.functions.iter().flat_map(|f| [&f.slopes, &f.offsets, &f.divisors]).map(table).sum::<usize>()
    }

    fn build(self, graph: &mut Graph, pivot: TermId, gates: &[TermId]) {
        let index = if self.is_searched {
            search(graph, pivot, &self.starts)
        } else {
            let index = Linear::term(pivot).offset(&-&self.starts[0]);
            let rows = Range::new(0, self.starts.len() as i64 - 1);
            if self.starts[0].is_zero() { index } else { Linear::term(graph.fresh(Gate::Sum(index), rows)) }
        };
        for (&id, columns) in gates.iter().zip(self.functions) {
            let range = graph.nodes[id.index()].range.clone();
            graph.nodes[id.index()].gate = Gate::Sum(columns.build(graph, pivot, &index, &range));
        }
    }
}

/// The entry at an index that is within the table.
fn lookup(graph: &mut Graph, rows: Vec<Int>, index: &Linear) -> Linear {
    if let Some(row) = index.as_constant().and_then(Int::small) {
        return Linear::constant(rows[row as usize].clone());
    }
    let (range, index) = (Range::around(rows.iter().cloned()), graph.word(index));
    graph.term(Gate::Lookup(rows.into(), index), range)
}

/// The position of the last of `starts` that is at most the pivot. Every input takes the same probes.
fn search(graph: &mut Graph, pivot: TermId, starts: &[Int]) -> Linear {
    let (mut index, mut candidates) = (Linear::constant(Int::ZERO), starts.len());
    while candidates > 1 {
        let probe = index.clone().offset(&Int::new(candidates as i64 / 2));
        let start = lookup(graph, starts.to_vec(), &probe);
        let is_reached = graph.fresh(Gate::Le(start.minus(&Linear::term(pivot))), Range::FLAG).lit();
        candidates -= candidates / 2;
        let gate = Gate::Ite(is_reached, graph.word(&probe), graph.word(&index));
        index = Linear::term(graph.fresh(gate, Range::new(0, (starts.len() - candidates) as i64)));
    }
    index
}
