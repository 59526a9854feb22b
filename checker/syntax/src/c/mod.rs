//! Reads a function in C as terms over the inputs of a statement.
//!
//! `lexer` and `text` give tokens, and `parser` a typed `tree`. The `machine` executes that on all inputs at once, with
//! the integers of `symbolic`. `entry` calls the function, with the arguments that `binding` finds.

mod binding;
mod emitted;
mod entry;
mod fault;
mod files;
mod findings;
mod lexer;
mod machine;
mod parser;
mod respelling;
mod symbolic;
mod text;
mod tree;
mod types;

pub use findings::{Execution, Obligation, ObligationKind, Status};

use crate::error::{SpecError, Warning};
use crate::line_breaks::false_break;
use crate::source::Source;
use emitted::Emitted;
use entry::{Results, Task, Values};
use fault::Fault;
use files::Files;
use machine::Machine;
use pfns_kernel::{Lit, Statement, TermId};
use pfns_terms::budget::Budget;
use pfns_terms::import::{Import, Uncopied};
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::{Builder, constant_ranges};
use rustc_hash::FxHashSet;
use std::path::Path;
use symbolic::{Claim, Symbolic};

/// Enough for [`fault::DEEPEST`] levels, in a build that is not optimized too. Only what is used is ever touched.
const STACK_BYTES: usize = 128 << 20;
/// The most warnings that are shown.
const WARNINGS: usize = 20;

/// A function in C, and the spec that it is read for.
pub(super) struct Request<'a> {
    pub source: &'a Source<'static>,
    pub path: Option<&'a Path>,
    pub function: Option<&'a str>,
    pub statement: &'a Statement,
    pub limits: &'a Limits,
}

pub(crate) struct Translation {
    pub outputs: Values,
    pub execution: Execution,
    pub warnings: Vec<Warning>,
}

/// `builder` starts with the statement's variables, and should hold its assumptions.
pub(super) fn read(request: &Request, builder: &mut Builder) -> Result<Translation, SpecError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || read_here(request, builder)) {
            Ok(reader) => reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(request.source.whole(format_args!("no memory to read it in: {error}"))),
        }
    })
}

fn read_here(request: &Request, builder: &mut Builder) -> Result<Translation, SpecError> {
    let mut files = Files::default();
    files.add(request.source.clone(), request.path.map(Path::to_owned));
    translate(request, &mut files, builder).map_err(|fault| files.message(fault))
}

fn translate(request: &Request, files: &mut Files, builder: &mut Builder) -> Result<Translation, Fault> {
    let Request { statement, limits, function, .. } = *request;
    let mut warnings = Vec::new();
    let program = parser::program(text::preprocess(files, limits, &mut warnings)?, limits)?;
    let ranges_by = |formulas: &[Lit]| {
        let is_at_hand = formulas.iter().all(|formula| formula.term().index() < builder.terms().len());
        if is_at_hand { constant_ranges(builder.terms(), statement, formulas) } else { Vec::new() }
    };
    let ranges = ranges_by(&[statement.assumptions]);
    let mut required = Some(ranges_by(&[statement.assumptions, statement.requirements]));
    let mut task = Task { statement, ranges, function, emitted: Emitted::of(&request.source.text) };
    let (budget, mut endless) = (Budget::new(limits), FxHashSet::default());
    // A reading that finds a loop without an end is begun again. So is one that finds too many values for a factor or a
    // divisor, once: the requirements may bound a memory.
    loop {
        let own = Builder::from_terms(&builder.terms()[..statement.variables.len()]);
        let mut machine = Machine::new(&program, Symbolic::new(own, limits, &budget));
        machine.endless.clone_from(&endless);
        match task.run(&program, &mut machine) {
            Err(_) if machine.endless.len() > endless.len() => endless = machine.endless,
            Err(fault) => task.ranges = required.take().filter(|_| machine.symbolic.is_nonlinear).ok_or(fault)?,
            Ok(results) => {
                warnings.append(&mut machine.symbolic.warnings);
                let variables = (0..statement.variables.len() as u32).map(TermId);
                let import = Import::new(machine.symbolic.builder.terms(), variables, &budget);
                let exported = export(results, &machine.symbolic.claims, import, files, builder);
                let (outputs, execution) =
                    exported.map_err(|_: Uncopied| Fault::whole(limits.exceeded(Limit::Work)))?;
                let messages = warnings.into_iter().take(WARNINGS).map(|warning| files.message(warning));
                let breaks = files.sources().find_map(|source| false_break(source, &["//"]));
                let warnings = messages.chain(breaks).map(Warning::from).collect();
                return Ok(Translation { outputs, execution, warnings });
            }
        }
    }
}

/// Copies what is in use into `builder`. The reading had one of its own, so as not to depend on what that holds.
fn export(
    results: Results,
    claims: &[Claim],
    mut import: Import,
    files: &Files,
    builder: &mut Builder,
) -> Result<(Values, Execution), Uncopied> {
    let Results { mut outputs, mut next, mut initial, mut status } = results;
    let mut obligations = Vec::new();
    for &Claim { lit, kind, at, cause } in claims {
        let (lit, file) = (import.lit(builder, lit)?, files.source(at.file).name.clone());
        if builder.as_constant(lit) != Some(true) {
            obligations.push(Obligation { lit, kind, file, place: files.place(at), cause });
        }
    }
    for (_, value) in outputs.iter_mut().chain(&mut next).chain(&mut initial) {
        *value = import.value(builder, *value)?;
    }
    if let Some(Status { fits, ok, unrealizable, outside_assumptions, overflow, .. }) = &mut status {
        for lit in [fits, ok, unrealizable, outside_assumptions, overflow] {
            *lit = import.lit(builder, *lit)?;
        }
    }
    Ok((outputs, Execution { obligations, status, next, initial, headers: files.headers() }))
}
