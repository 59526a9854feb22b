//! Writes terms as `.pa` expressions. A gate that is shared, or lies deep, gets a `let`, so the text stays linear.

use super::gates::Gates;
use super::layout::{Layout, Piece};
use pfns_kernel::{Statement, Term, TermId, Value};
use pfns_terms::blocks::Blocks;
use pfns_terms::notation::{Level, is_reserved};
use pfns_terms::{arrays, names};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most gates that nest in one expression.
const DEPTH: u8 = 8;
/// A shared gate is repeated if it has at most this many operands, all variables, and this many bytes besides.
const REPEATED_OPERANDS: usize = 4;
const REPEATED_BYTES: usize = 48;

/// How a term's users want it.
#[derive(Clone, Copy, Default)]
struct Demand {
    /// Its uses as it is, and negated.
    uses: [u32; 2],
    depth: u8,
}

/// The text of some terms of a well-formed array, and the `let`s that it refers to.
pub struct Formulas {
    /// The name of each variable and of each gate with a `let`, and whether it stands for the negation.
    names: FxHashMap<TermId, (String, bool)>,
    texts: FxHashMap<Value, (Level, String)>,
    lets: Vec<(String, String)>,
}

/// Some names as the `.pa` language reads them, and as a terminal may show them.
pub(super) fn spell<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let quoted = |name: String| {
        let has_indices = name.ends_with(']');
        let is_keyword = is_reserved(&name) || name.eq_ignore_ascii_case("in");
        if is_keyword || has_indices { names::quote(&name, is_keyword) } else { name }
    };
    names::show_all(names).into_iter().map(quoted).collect()
}

/// Entry i is the name of term i. An array's element has its indices outside any backticks.
///
/// A game's region may lack the statement's last variables.
pub(super) fn spell_variables(terms: &[Term], statement: &Statement) -> Vec<String> {
    let present = Blocks::default().variables(terms);
    if present < statement.variables.len() {
        return spell_variables(
            terms,
            &Statement { variables: statement.variables[..present].to_vec(), ..statement.clone() },
        );
    }
    let declarations = arrays::declarations(statement, terms);
    let mut spelled = Vec::new();
    for (declaration, name) in declarations.iter().zip(spell(declarations.iter().map(|found| found.name))) {
        let indices = |id: TermId| &statement.variables[id.index()].name[declaration.name.len()..];
        spelled.extend(declaration.elements().map(|id| format!("{name}{}", indices(id))));
    }
    spelled
}

/// The names that are `stem` and a number, and that no variable has.
fn fresh(stem: char, variables: &[String]) -> impl Iterator<Item = String> + use<> {
    let declared = variables.iter().map(|name| arrays::split(name).0);
    let taken: FxHashSet<String> = declared.filter(|name| name.starts_with(stem)).map(String::from).collect();
    (1u64..).map(move |number| format!("{stem}{number}")).filter(move |name| !taken.contains(name))
}

/// Adds names for the bound variables, until there are `count` in all.
pub(super) fn name_bound(variables: &mut Vec<String>, count: usize) {
    let bound = fresh('k', variables).take(count.saturating_sub(variables.len()));
    variables.extend(bound);
}

fn is_negated(value: Value) -> bool {
    matches!(value, Value::Bool(lit) if lit.is_negated())
}

impl Formulas {
    /// Prepares to show `roots`, over a statement's variables.
    pub fn new(terms: &[Term], statement: &Statement, roots: impl IntoIterator<Item = Value>) -> Formulas {
        Formulas::with_names(terms, spell_variables(terms, statement), roots)
    }

    /// The same for any terms that start with their variables, each with a name that is safe to show.
    pub fn with_names(terms: &[Term], variables: Vec<String>, roots: impl IntoIterator<Item = Value>) -> Formulas {
        Formulas::with_blocks(terms, Blocks::default(), variables, roots)
    }

    /// The same with quantifiers. A named gate is a function of the bound variables that are free in it.
    pub(super) fn with_blocks(
        terms: &[Term],
        blocks: Blocks,
        mut variables: Vec<String>,
        roots: impl IntoIterator<Item = Value>,
    ) -> Formulas {
        let (roots, declared): (Vec<Value>, _) = (roots.into_iter().collect(), variables.len());
        let plan = plan(&Gates::new(terms, blocks, &roots).among(&variables), &roots);
        let free = if blocks.0.is_empty() { Vec::new() } else { blocks.free(terms, |id| id.index() >= declared) };
        name_bound(&mut variables, blocks.variables(terms));
        let mut fresh = fresh('t', &variables);
        let names = (0..).map(TermId).zip(variables.into_iter().map(|name| (name, false))).collect();
        let mut formulas = Formulas { names, texts: FxHashMap::default(), lets: Vec::new() };
        for (value, layout, named) in plan.into_iter().rev() {
            let mut text = String::new();
            for piece in &layout.pieces {
                match piece {
                    Piece::Text(piece) => text.push_str(piece),
                    Piece::Hole(operand, level) => formulas.write(*operand, *level, &mut text),
                }
            }
            match named.then(|| fresh.next()).flatten() {
                Some(mut name) => {
                    if let Some(bound) = free.get(value.term().0.index()).filter(|bound| !bound.is_empty()) {
                        let parameters: Vec<&str> = bound.iter().map(|id| formulas.names[id].0.as_str()).collect();
                        name = format!("{name}({})", parameters.join(", "));
                    }
                    formulas.names.insert(value.term().0, (name.clone(), is_negated(value)));
                    formulas.lets.push((name, text));
                }
                None => drop(formulas.texts.insert(value, (layout.level, text))),
            }
        }
        formulas
    }

    /// Each `let`'s name and expression. One refers only to those before it.
    pub fn lets(&self) -> &[(String, String)] {
        &self.lets
    }

    /// The same, as lines of a spec.
    pub(crate) fn definitions(&self) -> String {
        self.lets.iter().map(|(name, value)| format!("let {name} = {value}\n")).collect()
    }

    /// The text of a variable or a root. Panics for any other term.
    pub fn show(&self, root: Value) -> String {
        let mut text = String::new();
        self.write(root, Level::Open, &mut text);
        text
    }

    /// The gates that have a `let`, and the variables.
    pub(super) fn named(&self) -> impl Iterator<Item = TermId> + '_ {
        self.names.keys().copied()
    }

    fn write(&self, value: Value, least: Level, out: &mut String) {
        let (level, prefix, text) = match self.names.get(&value.term().0) {
            Some((name, negated)) if *negated == is_negated(value) => (Level::Atom, "", name),
            Some((name, _)) => (Level::Not, "not ", name),
            None => (self.texts[&value].0, "", &self.texts[&value].1),
        };
        let [open, close] = if level < least { ["(", ")"] } else { ["", ""] };
        out.extend([open, prefix, text, close]);
    }
}

/// The gates to write, users first, each with its layout and whether it gets a `let`.
fn plan(gates: &Gates, roots: &[Value]) -> Vec<(Value, Layout, bool)> {
    let terms = gates.terms;
    let mut demands = vec![Demand::default(); terms.len()];
    let want = |demands: &mut [Demand], value: Value, depth: u8| {
        let demand = &mut demands[value.term().0.index()];
        demand.uses[usize::from(is_negated(value))] += 1;
        demand.depth = demand.depth.max(depth);
    };
    roots.iter().for_each(|&root| want(&mut demands, root, 0));
    let mut plan = Vec::new();
    for (index, term) in terms.iter().enumerate().rev() {
        let (id, Demand { uses: [plain, negated], depth }) = (TermId(index as u32), demands[index]);
        if plain + negated == 0 || gates.is_variable(id) {
            continue;
        }
        let value = |negate| {
            if term.sort() == pfns_kernel::Sort::Int { Value::Int(id) } else { Value::Bool(id.lit().xor(negate)) }
        };
        let layout = gates.layout(value(plain == 0));
        let named = (plain + negated > 1 || depth >= DEPTH) && !is_short(gates, &layout);
        let other = (!named && plain > 0 && negated > 0).then(|| (value(true), gates.layout(value(true))));
        for (value, layout) in other.into_iter().chain([(value(plain == 0), layout)]) {
            layout.holes().for_each(|operand| want(&mut demands, operand, if named { 1 } else { depth + 1 }));
            plan.push((value, layout, named));
        }
    }
    plan
}

fn is_short(gates: &Gates, layout: &Layout) -> bool {
    let bytes = layout.pieces.iter().map(|piece| if let Piece::Text(text) = piece { text.len() } else { 0 });
    bytes.sum::<usize>() <= REPEATED_BYTES
        && layout.holes().count() <= REPEATED_OPERANDS
        && layout.holes().all(|operand| gates.is_variable(operand.term().0))
}
