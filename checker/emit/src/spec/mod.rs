//! Prints a statement in the `.pa` language, from the terms that the kernel checked.

mod formulas;
mod gates;
mod layout;
mod line;
mod sums;

pub use formulas::Formulas;
pub use line::Line;

use gates::Gates;
use pfns_kernel::{Int, Lit, Memory, Role, Sort, Statement, Term, TermId, Value};
use pfns_terms::arrays::{self, Declaration};
use pfns_terms::blocks::Blocks;
use pfns_terms::circuit::variables;
use pfns_terms::parameters::misfits;
use pfns_terms::{IntExt, LinearExt, statement_roots};
use rustc_hash::{FxHashMap, FxHashSet};

/// The column after which a statement goes on in the next line.
const WIDTH: usize = 100;

/// The least and the greatest value of each variable that is declared with them.
type Ranges = FxHashMap<TermId, (Int, Int)>;

/// A well-formed statement as a spec.
///
/// The text reads back to an equivalent statement. For one that a reader made, the digest is the same too.
pub fn spec(terms: &[Term], statement: &Statement) -> String {
    written(pfns_terms::digest::statement_terms(statement, terms), statement, Blocks::default(), &[])
}

/// The same, with quantifiers and state.
pub(crate) fn written(terms: &[Term], statement: &Statement, blocks: Blocks, memories: &[Memory]) -> String {
    let updates = || memories.iter().flat_map(|memory| [memory.initial, memory.next]);
    let gates =
        Gates::new(terms, blocks, &statement_roots(statement).map(Value::Int).chain(updates()).collect::<Vec<_>>());
    let initial: FxHashMap<TermId, Value> = memories.iter().map(|memory| (memory.variable, memory.initial)).collect();
    let apart = state_apart(terms, statement, &initial);
    let declarations = arrays::declarations(&apart, terms);
    let (mut stateless, is_state) = (declarations.clone(), |found: &Declaration| initial.contains_key(&found.first));
    stateless.retain(|found| !is_state(found));
    let mut ranges = Ranges::default();
    let assumptions = conjuncts(&gates, &stateless, statement.assumptions, Role::Input, &mut ranges);
    let requirements = conjuncts(&gates, &declarations, statement.requirements, Role::Output, &mut ranges);
    let objectives = statement.objectives.iter().map(|objective| Value::Int(objective.term));
    let roots = assumptions.iter().chain(&requirements).map(|&lit| Value::Bool(lit)).chain(objectives).chain(updates());
    let names = formulas::spell_variables(terms, &apart);
    let formulas = Formulas::with_blocks(terms, blocks, names.clone(), roots);
    // Beside other quantifiers, an `exists` declares no hidden outputs.
    let binders = blocks.0.is_empty().then(|| binders(terms, statement, &requirements, &formulas, updates())).flatten();
    let mut declared = with_parameters(statement, &names);
    for array in declarations.iter().filter(|declaration| declaration.is_array()) {
        let first = array.first.index();
        declared[first] = format!("{}{}", arrays::split(&names[first]).0, array.dimensions());
    }
    let listed = |ids: &[TermId]| ids.iter().map(|id| declared[id.index()].as_str()).collect::<Vec<_>>().join(", ");

    let mut text = String::new();
    let hidden = binders.is_none().then_some((Role::Hidden, "output hidden"));
    for (role, keyword) in [(Role::Input, "input"), (Role::Output, "output")].into_iter().chain(hidden) {
        let kind = |id: &TermId| (terms[id.index()].sort(), ranges.get(id));
        let own: Vec<_> =
            declarations.iter().filter(|found| statement.variables[found.first.index()].role == role).collect();
        for group in own.chunk_by(|a, b| kind(&a.first) == kind(&b.first) && !is_state(a) && !is_state(b)) {
            let (keyword, start) = match is_state(group[0]) {
                true => (
                    "state",
                    format!(" = {}", group[0].list(group[0].elements().map(|id| formulas.show(initial[&id])))),
                ),
                false => (keyword, String::new()),
            };
            let group: Vec<TermId> = group.iter().map(|found| found.first).collect();
            let suffix = match kind(&group[0]) {
                (Sort::Bool, _) => " : bool".into(),
                (_, range) => range.map_or(String::new(), |(low, high)| format!(" in {low}..{high}")),
            };
            put(&mut text, &format!("{keyword} {}{suffix}{start}", listed(&group)));
        }
    }
    if !text.is_empty() {
        text.push('\n');
    }
    formulas.lets().iter().for_each(|(name, value)| put(&mut text, &format!("let {name} = {value}")));
    for Memory { variable, next, .. } in memories {
        put(&mut text, &format!("next {} = {}", names[variable.index()], formulas.show(*next)));
    }
    assumptions.iter().for_each(|&lit| put(&mut text, &format!("assume {}", formulas.show(Value::Bool(lit)))));
    for (index, &lit) in requirements.iter().enumerate() {
        let bound = binders.as_ref().and_then(|binders| binders.get(&index));
        let prefix = bound.map_or(String::new(), |bound| format!("exists {}: ", listed(bound)));
        put(&mut text, &format!("require {prefix}{}", formulas.show(Value::Bool(lit))));
    }
    if requirements.is_empty() && variables(statement, Role::Output).all(|id| !ranges.contains_key(&id)) {
        put(&mut text, "require true");
    }
    for group in statement.objectives.chunk_by(|a, b| a.maximize == b.maximize) {
        let goals: Vec<String> = group.iter().map(|objective| formulas.show(Value::Int(objective.term))).collect();
        put(&mut text, &format!("{} {}", if group[0].maximize { "maximize" } else { "minimize" }, goals.join(", ")));
    }
    text.truncate(text.trim_end().len());
    text + "\n"
}

/// The statement, in which the elements of an array that is only partly state form no array.
fn state_apart(terms: &[Term], statement: &Statement, initial: &FxHashMap<TermId, Value>) -> Statement {
    let mut apart = statement.clone();
    for array in arrays::declarations(statement, terms) {
        if array.elements().any(|id| initial.contains_key(&id) != initial.contains_key(&array.first)) {
            array.elements().for_each(|id| apart.variables[id.index()].role = Role::Hidden);
        }
    }
    apart
}

/// Each variable as its declaration lists it. Parameters that no spec could have are left out.
fn with_parameters(statement: &Statement, names: &[String]) -> Vec<String> {
    let misfits = misfits(statement);
    let declared = (0..).map(TermId).zip(&statement.variables).map(|(id, variable)| {
        if variable.parameters.is_empty() || misfits.contains(&id) {
            return names[id.index()].clone();
        }
        let parameters = formulas::spell(variable.parameters.iter().map(|parameter| parameter.0.as_str()));
        let pairs = parameters
            .iter()
            .zip(&variable.parameters)
            .map(|(name, (_, input))| format!("{name} = {}", names[input.index()]));
        format!("{}({})", names[id.index()], pairs.collect::<Vec<_>>().join(", "))
    });
    declared.collect()
}

/// Adds a statement, broken into lines at spaces outside quoted names.
fn put(text: &mut String, statement: &str) {
    let (mut quoted, mut column) = (false, 0);
    let words = statement.split(|c| {
        quoted ^= c == '`';
        c == ' ' && !quoted
    });
    for word in words {
        let connects = matches!(word, "and" | "or" | "=>" | "<=>" | "then" | "else");
        if column > 0 && column + word.len() > if connects { WIDTH * 3 / 4 } else { WIDTH } && statement.len() > WIDTH {
            text.push_str("\n   ");
            column = 3;
        }
        text.extend([if column > 0 { " " } else { "" }, word]);
        column += word.len() + 1;
    }
    text.push('\n');
}

/// The parts of a formula to state one by one. Those that give a declaration with `role` a range go to `ranges` instead.
fn conjuncts(gates: &Gates, declarations: &[Declaration], formula: Lit, role: Role, ranges: &mut Ranges) -> Vec<Lit> {
    let operands = |lit: Lit| match &gates.terms[lit.term().index()] {
        Term::And(lits) if !lit.is_negated() && gates.operator(lits, false).is_none() => Some(lits),
        _ => None,
    };
    let as_range = |lit: Lit| {
        let [low, middle, high] = gates.chain(operands(lit)?)?;
        let [(id, ref one)] = middle.terms[..] else { return None };
        one.is_one().then_some((id, (low.as_constant()?.clone(), high.as_constant()?.clone())))
    };
    let parts = operands(formula).filter(|lits| gates.chain(lits).is_none());
    let mut parts = parts.cloned().unwrap_or_else(|| vec![formula]);

    // For each variable, the first part that is a range of it.
    let mut offers = FxHashMap::default();
    for &part in &parts {
        if let Some((id, range)) = as_range(part) {
            offers.entry(id).or_insert((part, range));
        }
    }
    let mut taken = FxHashSet::default();
    for declaration in declarations.iter().filter(|declaration| declaration.role == role) {
        let Some((_, range)) = offers.get(&declaration.first) else { continue };
        // An array is declared with one range for all its elements.
        if declaration.elements().all(|id| offers.get(&id).is_some_and(|(_, other)| other == range)) {
            taken.extend(declaration.elements().map(|id| offers[&id].0));
            ranges.extend(declaration.elements().map(|id| (id, range.clone())));
        }
    }
    parts.retain(|part| !taken.contains(part));
    parts
}

/// For each requirement, the hidden outputs that an `exists` in front of it binds. `None` if that cannot bind them
/// all: one is a Boolean, is unused, or occurs in two requirements, in a `let`, an objective or a next value.
fn binders(
    terms: &[Term],
    statement: &Statement,
    requirements: &[Lit],
    formulas: &Formulas,
    updates: impl Iterator<Item = Value>,
) -> Option<FxHashMap<usize, Vec<TermId>>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Owner {
        Nobody,
        Requirement(usize),
        Outside,
    }
    let mut owners = vec![Owner::Nobody; terms.len()];
    let claim = |owners: &mut [Owner], id: TermId, owner: Owner| {
        let old = &mut owners[id.index()];
        *old = if *old == Owner::Nobody || *old == owner { owner } else { Owner::Outside };
    };
    (0..).zip(requirements).for_each(|(index, lit)| claim(&mut owners, lit.term(), Owner::Requirement(index)));
    let lets = formulas.named().filter(|id| id.index() >= statement.variables.len());
    lets.chain(statement.objectives.iter().map(|objective| objective.term))
        .chain(updates.map(|value| value.term().0))
        .for_each(|id| claim(&mut owners, id, Owner::Outside));
    for (index, term) in terms.iter().enumerate().rev() {
        let owner = owners[index];
        if owner != Owner::Nobody {
            term.operands().for_each(|operand| claim(&mut owners, operand.term().0, owner));
        }
    }
    let mut binders: FxHashMap<usize, Vec<TermId>> = FxHashMap::default();
    for id in variables(statement, Role::Hidden) {
        let (Owner::Requirement(index), Sort::Int) = (owners[id.index()], terms[id.index()].sort()) else {
            return None;
        };
        binders.entry(index).or_default().push(id);
    }
    Some(binders)
}
