//! The inputs and outputs of a theorem as `eval` sees them, and the values that the command line gives.

use super::failure::Failure;
use super::{cell, list};
use crate::Checked;
use crate::game::Sides;
use crate::limits::Limits;
use crate::names;
use crate::terms::arrays;
use pfns_kernel::{Int, Role, Sort};
use std::ops::Range;

/// Names that a message lists.
const LISTED: usize = 12;

/// One variable.
pub struct Port<'a> {
    pub name: &'a str,
    /// The name, safe to print.
    pub shown: String,
    pub sort: Sort,
    /// The lengths of the array that it is in, if any.
    pub shape: Vec<usize>,
    /// Whether it is a memory of a game.
    pub is_state: bool,
    /// Whether it is the first value of an unguarded `pre` in Lustre, which only the first step reads.
    pub is_first_value: bool,
}

/// The variables of one role, in the order of declaration.
pub fn ports(theorem: Checked<'_>, role: Role) -> Vec<Port<'_>> {
    let (statement, terms) = (&theorem.certificate().statement, &theorem.certificate().terms);
    let shown = names::show_variables(statement);
    let state = Sides::new(statement, theorem.memories()).state;
    let mut ports = Vec::new();
    for declaration in arrays::declarations(statement, terms).iter().filter(|declaration| declaration.role == role) {
        // Where only some elements of an array are state, each stands alone.
        let kept = declaration.elements().filter(|id| state.binary_search(id).is_ok()).count();
        let is_whole = kept == 0 || kept == declaration.elements().len();
        ports.extend(declaration.elements().map(|id| Port {
            name: &statement.variables[id.index()].name,
            shown: shown[id.index()].clone(),
            sort: declaration.sort,
            shape: if is_whole { declaration.shape.clone() } else { Vec::new() },
            is_first_value: theorem.is_game() && statement.variables[id.index()].name.starts_with("pre("),
            is_state: state.binary_search(&id).is_ok(),
        }));
    }
    ports
}

/// What one argument or one column can give a value: a variable, an array, or a row of an array.
#[derive(Clone)]
pub struct Slot<'a> {
    pub name: &'a str,
    pub shown: String,
    /// The positions of its variables among the ports.
    pub ports: Range<usize>,
    sort: Sort,
    /// Empty for one variable.
    shape: &'a [usize],
}

impl Slot<'_> {
    pub fn is_list(&self) -> bool {
        !self.shape.is_empty()
    }

    /// Sets `values`, one for each of its variables, to those that `text` gives.
    pub fn read(&self, text: &str, limits: &Limits, values: &mut [Int]) -> Result<(), Failure> {
        let entries = if self.is_list() { &list::entries(text, self.shape)?[..] } else { &[text] };
        for (value, entry) in values.iter_mut().zip(entries) {
            *value = cell::parse(entry, self.sort, limits)?;
        }
        Ok(())
    }
}

/// Every slot of some ports. `x[0][0]` is the first variable of three: itself, `x[0]` and `x`.
pub fn slots<'a>(ports: &'a [Port]) -> Vec<Slot<'a>> {
    let mut slots = Vec::new();
    for (first, port) in ports.iter().enumerate() {
        let names = std::iter::successors(Some(port.name), |name| name.strip_suffix("[0]"));
        for (name, indices) in names.zip((0..=port.shape.len()).rev()) {
            let shape = &port.shape[indices..];
            let shown = if shape.is_empty() { port.shown.clone() } else { names::show(name).into_owned() };
            let ports = first..first + shape.iter().product::<usize>();
            slots.push(Slot { name, shown, ports, sort: port.sort, shape });
        }
    }
    slots
}

/// A name with its indices as the spec writes them: `x [1, 2]` is `x[1][2]`.
pub fn tidy_indices(name: &str) -> String {
    let Some(open) = name.find('[').filter(|_| name.ends_with(']')) else { return name.to_owned() };
    let indices: String = name[open..].split_whitespace().collect();
    cell::trim(&name[..open]).to_owned() + &indices.replace(',', "][")
}

/// The first few names, for a message.
pub fn list<'a>(ports: impl IntoIterator<Item = &'a Port<'a>>) -> String {
    let names: Vec<&str> = ports.into_iter().map(|port| port.shown.as_str()).collect();
    match names.len() {
        0 => "none".into(),
        1..=LISTED => names.join(", "),
        count => format!("{} and {} more", names[..LISTED].join(", "), count - LISTED),
    }
}

/// For each input, its value if one of the `NAME=VALUE` arguments gives it.
pub fn assigned(inputs: &[Port], arguments: &[String], limits: &Limits) -> Result<Vec<Option<Int>>, Failure> {
    let (slots, mut values) = (slots(inputs), vec![None; inputs.len()]);
    for argument in arguments {
        let misshapen = || Failure::usage(format!("{} is not NAME=VALUE", cell::quote(argument)));
        let (name, text) = argument.rsplit_once('=').ok_or_else(misshapen)?;
        let plain = tidy_indices(cell::trim(name).trim_matches('|'));
        let slot = (slots.iter().find(|slot| slot.name == name))
            .or_else(|| slots.iter().find(|slot| slot.shown == name || slot.name == plain));
        let unknown = || format!("{} is not an input; the inputs are: {}", cell::quote(name), list(inputs));
        let slot = slot.ok_or_else(|| Failure::usage(unknown()))?;
        let mut given = vec![Int::ZERO; slot.ports.len()];
        slot.read(text, limits, &mut given).map_err(|failure| failure.at(&slot.shown))?;
        for (position, value) in slot.ports.clone().zip(given) {
            if values[position].replace(value).is_some() {
                return Err(Failure::usage(format!("{} is given twice", inputs[position].shown)));
            }
        }
    }
    Ok(values)
}
