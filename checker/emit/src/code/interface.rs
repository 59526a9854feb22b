//! The structs of the emitted code: their members, and the single values in them.

use super::gates::Range;
use super::identifiers::{self, Member};
use super::syntax::{Expr, Record, Type};
use pfns_kernel::{Role, Sort, TermId};
use pfns_terms::Checked;
use rustc_hash::FxHashSet;

/// One variable of the spec, in a member or as one.
pub(super) struct Field {
    pub variable: TermId,
    pub record: Record,
    /// The member's identifier with all indices but the last.
    pub stem: String,
    pub index: Option<usize>,
    /// The fields that a loop can index together with this one: a row of an array, or a run of single members of a type.
    pub row: std::ops::Range<usize>,
    pub kind: Type,
    /// For an input or a memory, the values that are not refused at once. For an output, those that it can have.
    pub range: Range,
}

impl Field {
    /// The member's identifier with any indices, as both languages spell it.
    pub fn path(&self) -> String {
        self.index.map_or_else(|| self.stem.clone(), |index| format!("{}[{index}]", self.stem))
    }

    pub fn place(&self) -> Expr {
        Expr::Member(self.record, self.path())
    }
}

/// A member, and the positions of its fields.
pub(super) struct Entry<'a> {
    pub member: Member<'a>,
    pub record: Record,
    pub fields: std::ops::Range<usize>,
}

/// The fields are the circuit's inputs, memories among them, and then its outputs, all in order.
pub(super) struct Interface<'a> {
    pub entries: Vec<Entry<'a>>,
    pub fields: Vec<Field>,
    pub has_state: bool,
}

impl<'a> Interface<'a> {
    /// The interface with 64 bits for each integer, and no ranges yet.
    pub fn new(theorem: Checked<'a>) -> Interface<'a> {
        let certificate = theorem.certificate();
        let memories: FxHashSet<TermId> = theorem.memories().iter().map(|memory| memory.variable).collect();
        let record = |variable: TermId| match certificate.statement.variables[variable.index()].role {
            Role::Input if memories.contains(&variable) => Record::State,
            Role::Input => Record::Inputs,
            _ => Record::Outputs,
        };
        let mut interface = Interface { entries: Vec::new(), fields: Vec::new(), has_state: theorem.is_game() };
        for role in [Role::Input, Role::Output] {
            for member in identifiers::members(certificate, role, |a, b| record(a) == record(b)) {
                let (declaration, start) = (&member.declaration, interface.fields.len());
                let kind = if declaration.sort == Sort::Bool { Type::Bool } else { Type::I64 };
                for (position, variable) in declaration.elements().enumerate() {
                    let indices = &certificate.statement.variables[variable.index()].name[declaration.name.len()..];
                    let stem = format!("{}{}", member.identifier, &indices[..indices.rfind('[').unwrap_or(0)]);
                    let index = declaration.shape.last().map(|length| position % length);
                    let record = record(variable);
                    interface.fields.push(Field {
                        variable,
                        record,
                        stem,
                        index,
                        row: 0..0,
                        kind,
                        range: kind.range(),
                    });
                }
                let fields = start..interface.fields.len();
                interface.entries.push(Entry { record: record(declaration.first), member, fields });
            }
        }
        interface
    }

    /// Gives each integer member the smallest type that holds these values of its fields.
    pub fn narrow(&mut self, held: &[Range]) {
        for entry in &self.entries {
            let hull = held[entry.fields.clone()].iter().cloned().reduce(|a, b| a.hull(&b));
            let kind = hull.map_or(Type::I64, |hull| Type::storing(&hull));
            let fields = self.fields[entry.fields.clone()].iter_mut();
            fields.filter(|field| field.kind != Type::Bool).for_each(|field| field.kind = kind);
        }
    }

    /// Finds the rows, once the types are settled. Single memories are in none, since they are both read and written.
    pub fn find_rows(&mut self) {
        let together = |a: &Field, b: &Field| match (a.index, b.index) {
            (Some(a), Some(b)) => a + 1 == b,
            (None, None) => a.record == b.record && a.record != Record::State && a.kind == b.kind,
            _ => false,
        };
        let mut start = 0;
        for run in self.fields.chunk_by_mut(together) {
            let row = start..start + run.len();
            run.iter_mut().for_each(|field| field.row = row.clone());
            start = row.end;
        }
    }

    pub fn entries_of(&self, record: Record) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().filter(move |entry| entry.record == record)
    }

    pub fn kind(&self, entry: &Entry) -> Type {
        self.fields[entry.fields.start].kind
    }

    /// A member's name in the spec, and its range.
    pub fn describe(&self, entry: &Entry) -> String {
        let ends = self.fields[entry.fields.clone()].iter().flat_map(|field| [&field.range.low, &field.range.high]);
        let Range { low, high } = Range::around(ends.cloned());
        let (name, each) = (&entry.member.name, if entry.member.declaration.is_array() { "each " } else { "" });
        match (low > Range::WORD.low, high < Range::WORD.high) {
            _ if self.kind(entry) == Type::Bool => format!("`{name}`"),
            (false, false) => format!("`{name}`"),
            (false, true) => format!("`{name}`, {each}at most {high}"),
            (true, false) => format!("`{name}`, {each}at least {low}"),
            (true, true) => format!("`{name}`, {each}from {low} to {high}"),
        }
    }
}
