//! Reads a controller: a `define-fun` for each output, as cvc5, z3 or `pfns-check emit` prints them, or a
//! function in C.

mod answer;
mod binding;
mod orders;

use crate::c;
use crate::elaborator::Elaborator;
use crate::error::{Place, Result, Warning};
use crate::line_breaks::{SMT_COMMENTS, false_break};
use crate::smt::{Evaluator, Purpose, Tree};
use crate::source::Source;
use crate::{Script, Spec};
use binding::Binder;
use pfns_kernel::{Lit, Role, Statement, TermId, Value};
use pfns_terms::Builder;
use pfns_terms::circuit::variables;
use pfns_terms::limits::{Limit, Limits};
use pfns_terms::names::show;
use pfns_terms::parameters::misfits;
use std::path::{Path, PathBuf};

pub use crate::c::{Execution, Obligation, ObligationKind, Status};

/// The function by which a controller says where outputs exist, unless an output has this name.
const REALIZABLE: &str = "realizable";

/// How the names of files in C++ end.
const CPP: [&str; 6] = [".cc", ".cpp", ".CPP", ".cxx", ".hpp", ".ino"];

/// The text of a controller.
pub struct Controller {
    source: Source<'static>,
    limits: Limits,
    /// Where it was loaded from. A text has no headers beside it.
    path: Option<PathBuf>,
    function: Option<String>,
}

/// A controller as terms over the inputs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// Each visible output in order, with its function.
    pub functions: Vec<(TermId, Value)>,
    /// The controller's own `realizable`, if it defines one.
    pub realizable: Option<Condition>,
    /// What may not mean what its writer thinks.
    pub warnings: Vec<Warning>,
    /// For C, the obligations without which `functions` mean nothing, and what else the code does.
    pub execution: Execution,
}

/// Where a controller says that outputs exist.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// Its value.
    pub lit: Lit,
    /// Its definition, in the controller's file.
    pub place: Place,
    /// What to say if a certificate proves nothing about it.
    pub unproved: Warning,
}

impl Controller {
    /// Loads a file, or standard input if `path` is `-`.
    pub fn from_file(path: impl AsRef<Path>, limits: &Limits) -> Result<Controller> {
        let source = Source::open(path.as_ref(), limits)?;
        Ok(Controller { source, limits: *limits, path: Some(path.as_ref().into()), function: None })
    }

    /// Takes a text. Messages call it `name`.
    pub fn from_text(name: &str, text: &str, limits: &Limits) -> Result<Controller> {
        let source = Source::new(name, text.to_owned().into(), limits)?;
        Ok(Controller { source, limits: *limits, path: None, function: None })
    }

    /// Names the C function to read. Without this, it is the only one that is not `static`.
    pub fn with_function(self, name: &str) -> Controller {
        Controller { function: Some(name.into()), ..self }
    }

    /// Whether it is read as C, which it is if its name ends in `.c` or `.h`, in either case.
    pub fn is_c(&self) -> bool {
        self.ends_with(&[".c", ".h", ".C", ".H"])
    }

    fn ends_with(&self, endings: &[&str]) -> bool {
        endings.iter().any(|ending| self.source.name.ends_with(ending))
    }

    /// The limits within which it is read.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Each visible output in order, with its function of the inputs. `builder` must start with the variables.
    ///
    /// This is [`Controller::read_alone`], without the condition and the warnings. It refuses C, whose functions mean
    /// nothing without their obligations.
    pub fn functions(&self, statement: &Statement, builder: &mut Builder) -> Result<Vec<(TermId, Value)>> {
        if self.is_c() {
            return Err(self.source.whole("a controller in C has obligations; `Controller::read` gives them"));
        }
        Ok(self.read_alone(statement, builder)?.functions)
    }

    /// Reads it as a controller for `spec`, whose functions it may call. `builder` must start with the variables.
    ///
    /// For C it should hold the statement's other terms too, since the ranges of the inputs shape the reading.
    pub fn read(&self, spec: &Spec, builder: &mut Builder) -> Result<Reading> {
        self.read_with(&spec.statement, Some(&spec.script), builder)
    }

    /// Reads it without the text of its spec, so that it can call only the functions that it defines itself.
    pub fn read_alone(&self, statement: &Statement, builder: &mut Builder) -> Result<Reading> {
        self.read_with(statement, None, builder)
    }

    fn read_c(&self, statement: &Statement, builder: &mut Builder) -> Result<Reading> {
        let Controller { source, limits, path, function } = self;
        let request = c::Request { source, path: path.as_deref(), function: function.as_deref(), statement, limits };
        let c::Translation { outputs, execution, mut warnings } = c::read(&request, builder)?;
        if self.ends_with(&[".C", ".H"]) {
            warnings.push(source.whole("read as C, though GCC and Clang take a file with this ending for C++").into());
        }
        Ok(Reading { functions: outputs, realizable: None, warnings, execution })
    }

    fn read_with(&self, statement: &Statement, script: Option<&Script>, builder: &mut Builder) -> Result<Reading> {
        if self.is_c() {
            return self.read_c(statement, builder);
        }
        if self.ends_with(&CPP) {
            let error = self.source.whole("a compiler reads a file with this ending as C++, which is not read");
            return Err(error.help("if it is compiled as C, let its name end in `.c`"));
        }
        if self.function.is_some() {
            return Err(self.source.whole("--function names a function in C, and this is no `.c` or `.h` file"));
        }
        if !misfits(statement).is_empty() {
            return Err(self.source.whole("the certificate's parameters are not the inputs, so no controller fits it"));
        }
        // The spec has passed the limits on a text when it was first read.
        let lifted = self.limits.with(Limit::SpecBytes, u64::MAX).with(Limit::Nesting, u64::MAX);
        let spec = script.map(|script| Source::new(&script.name, (*script.text).into(), &lifted)).transpose()?;
        let spec = spec.as_ref().map(|source| Tree::parse(source, &lifted)).transpose()?;
        let tree = Tree::parse(&self.source, &self.limits)?;
        let elaborator = Elaborator::new(&self.source, &self.limits, builder);
        let mut evaluator = Evaluator::new(&tree, Purpose::Controller, elaborator);
        if let Some(spec) = &spec {
            evaluator.import(spec, statement)?;
        }
        if let Some(warning) = false_break(&self.source, SMT_COMMENTS) {
            evaluator.elaborator.warn(warning);
        }
        evaluate(evaluator, statement)
    }
}

fn evaluate<'a>(mut evaluator: Evaluator<'a>, statement: &'a Statement) -> Result<Reading> {
    let (tree, scope) = (evaluator.text.tree, &mut evaluator.text.scope);
    let mut listed = Vec::new();
    for definition in answer::definitions(tree)? {
        scope.define_function(definition.command)?;
        listed.push(definition.is_listed);
    }
    let outputs: Vec<TermId> = variables(statement, Role::Output).collect();
    let name_of = |output: &TermId| statement.variables[output.index()].name.as_str();
    let condition = scope.function_named(REALIZABLE).filter(|_| outputs.iter().all(|y| name_of(y) != REALIZABLE));

    let mut binder = Binder { evaluator: &mut evaluator, statement, listed, has_condition: condition.is_some() };
    let mut functions = Vec::new();
    for output in &outputs {
        let Some(function) = binder.evaluator.text.scope.function_named(name_of(output)) else {
            let cause = format!("no function is defined for the output {}", show(name_of(output)));
            return Err(tree.source.whole(cause));
        };
        functions.push((*output, binder.output(function, *output)?));
    }
    let mut realizable = None;
    if let Some(function) = condition
        && let Value::Bool(lit) = binder.condition(function, &outputs)?
    {
        let function = &evaluator.text.scope.functions[function];
        let unproved = tree.source.blame(function.name, "is not the certificate's, so the verdict says nothing of it");
        let unproved = unproved.help("`pfns-certify audit` checks a controller's own `realizable`").into();
        realizable = Some(Condition { lit, place: tree.source.place(function.command), unproved });
    }
    Ok(Reading {
        functions,
        realizable,
        warnings: evaluator.elaborator.into_warnings(),
        execution: Execution::default(),
    })
}
