//! Parses the declarations of types, variables and functions.

use super::declarators::Declarator;
use super::specifiers::Storage;
use super::state::{Meaning, Parser, Surroundings};
use crate::c::fault::Result;
use crate::c::lexer::{Class, Token};
use crate::c::tree::{Body, Definition, Expression, Function, FunctionId, Kind, Parameter, Statement, Variable};
use crate::c::types::{Shape, Type};

const MUTABLE: &str = "a global or `static` variable that is not `const`";

/// The library's functions that the subset could define. A compiler may put its own in the place of a call.
const BUILT_IN: &str = "abort abs exit ffs ffsl ffsll imaxabs isalnum isalpha isascii isblank iscntrl isdigit isgraph \
    isinf islower isnan isprint ispunct isspace isupper isxdigit labs llabs signbit strcat strchr strcmp strcpy \
    strlen strncmp strncpy toascii tolower toupper";

impl Parser<'_> {
    pub fn starts_declaration(&self) -> bool {
        self.starts_type(0) || self.peek().is("_Static_assert")
    }

    /// Gives the statements that define its local variables.
    pub fn declaration(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        self.attributes()?;
        if self.peek().is("_Static_assert") {
            self.static_assertion()?;
            return Ok(statements);
        }
        if self.eat(";") {
            return Ok(statements);
        }
        let (storage, base) = self.specifiers()?;
        let mut is_more = !self.peek().is(";");
        while is_more {
            let Declarator { name: Some(name), ty, parameters } = self.declarator(&base)? else {
                return self.expected("a name");
            };
            match parameters {
                Some(_) if storage == Storage::Typedef => return name.at.outside("the type of a function"),
                Some(_) if self.scopes.len() > 1 => return name.at.outside("a function inside a function"),
                Some(parameters) => {
                    let id = self.function(&name, storage, ty, &parameters)?;
                    if self.peek().is("{") {
                        return self.define_function(id, &name, parameters).map(|()| statements);
                    }
                }
                None if storage == Storage::Typedef => self.declare(&name, Meaning::Type(ty))?,
                None if storage == Storage::Plain && self.scopes.len() > 1 => statements.push(self.local(&name, ty)?),
                None => self.lasting(&name, storage, ty)?,
            }
            is_more = self.eat(",");
        }
        self.expect(";").map(|()| statements)
    }

    fn static_assertion(&mut self) -> Result<()> {
        let at = self.advance().at;
        self.expect("(")?;
        if self.constant()? == 0 {
            return self.since(at).refuse("this assertion fails");
        }
        self.eat(",");
        while self.peek().class == Class::String {
            self.advance();
        }
        self.expect(")")?;
        self.expect(";")
    }

    fn local(&mut self, name: &Token, mut ty: Type) -> Result<Statement> {
        let variable = self.variable(ty.clone(), name.at)?;
        self.declare(name, Meaning::Variable(variable))?;
        let mut values = None;
        if self.eat("=") {
            let (complete, given) = self.initializer(&ty)?;
            (ty, values) = (complete, Some(given));
        }
        if ty.layout().is_none() {
            return name.at.refuse("the type of this is not complete");
        }
        self.retype(variable, ty, name.at)?;
        Ok(Statement::Define(Definition { variable, at: name.at, values }))
    }

    /// A variable that outlasts the call. It must be a constant.
    fn lasting(&mut self, name: &Token, storage: Storage, ty: Type) -> Result<()> {
        if !ty.is_read_only() {
            return name.at.outside(MUTABLE);
        }
        if storage == Storage::Extern && self.scopes.len() > 1 {
            return name.at.outside("`extern` inside a function");
        }
        let variable = match self.scope().names.get(&name.text).cloned() {
            Some(Meaning::Variable(known)) if self.program.variables[known.0].is_lasting => known,
            _ => {
                let variable = self.variable(ty.clone(), name.at)?;
                self.program.variables[variable.0] = Variable { ty: ty.clone(), is_defined: false, is_lasting: true };
                self.declare(name, Meaning::Variable(variable)).map(|()| variable)?
            }
        };
        let earlier = &self.program.variables[variable.0];
        let is_defined = earlier.is_defined;
        let Some(ty) = composite(&earlier.ty, &ty).filter(|_| !(is_defined && self.peek().is("="))) else {
            return name.at.refuse(format_args!("{} is already declared", name.shown()));
        };
        if !self.eat("=") {
            return self.retype(variable, ty, name.at);
        }
        let (ty, values) = self.initializer(&ty)?;
        values.iter().try_for_each(|(_, value)| self.check_lasting(value))?;
        self.program.variables[variable.0].is_defined = true;
        self.program.constants.push(Definition { variable, at: name.at, values: Some(values) });
        self.retype(variable, ty, name.at)
    }

    /// What is set once for all calls can neither depend on a call, nor lead to anything that a call may change.
    fn check_lasting(&self, value: &Expression) -> Result<()> {
        let operands = match &value.kind {
            Kind::Variable(id) if self.program.variables[id.0].is_lasting => Vec::new(),
            Kind::Variable(_) | Kind::Call(..) => return value.at.refuse("this must be a constant"),
            Kind::Load(copied) if matches!(copied.kind, Kind::Literal(_)) => copied.kind.operands(),
            Kind::Literal(_) if !value.ty.is_read_only() => return value.at.outside(MUTABLE),
            kind => kind.operands(),
        };
        operands.into_iter().try_for_each(|operand| self.check_lasting(operand))
    }

    fn function(&mut self, name: &Token, storage: Storage, ty: Type, parameters: &[Parameter]) -> Result<FunctionId> {
        if matches!(ty.shape, Shape::Array(..)) {
            return name.at.refuse("a function cannot return an array");
        }
        let (returns, is_static) = (Type::from(ty.shape), storage == Storage::Static);
        if let Some(&Meaning::Function(id)) = self.meaning(&name.text) {
            let known = &self.program.functions[id.0];
            let shape = |parameter: &Parameter| parameter.ty.shape.clone();
            let is_same =
                known.returns == returns && known.parameters.iter().map(shape).eq(parameters.iter().map(shape));
            if !is_same || is_static && !known.is_static {
                return name.at.refuse(format_args!("{} is already declared otherwise", name.shown()));
            }
            return Ok(id);
        }
        let (id, parameters) = (FunctionId(self.program.functions.len()), parameters.to_vec());
        let function = Function { name: name.text.clone(), at: name.at, is_static, returns, parameters, body: None };
        self.program.functions.push(function);
        self.declare(name, Meaning::Function(id)).map(|()| id)
    }

    fn define_function(&mut self, id: FunctionId, name: &Token, parameters: Vec<Parameter>) -> Result<()> {
        let function = &self.program.functions[id.0];
        let is_built_in = !function.is_static && BUILT_IN.split(' ').any(|own| name.is(own));
        if function.body.is_some() || is_built_in || name.text.starts_with("__builtin_") {
            return name.at.refuse(format_args!("{} is already defined, here or by the library", name.shown()));
        }
        let returns = function.returns.clone();
        let is_complete = |ty: &Type| ty.layout().is_some();
        if !(is_complete(&returns) || returns.shape == Shape::Void) || !parameters.iter().all(|p| is_complete(&p.ty)) {
            return name.at.refuse("a function must take and return complete types");
        }
        let result = self.variable(returns.clone(), name.at)?;
        self.surroundings = Surroundings { returns: Some(returns), may_break: false, may_continue: false };
        let body = self.scoped(|parser| {
            let mut variables = Vec::new();
            for parameter in &parameters {
                let variable = parser.variable(parameter.ty.clone(), parameter.at)?;
                parser.scope().names.insert(parameter.name.clone(), Meaning::Variable(variable));
                variables.push(variable);
            }
            parser.expect("{")?;
            let statements = parser.statements()?;
            let end = parser.peek().at;
            parser.expect("}").map(|()| Body { parameters: variables, result, statements, end })
        })?;
        let function = &mut self.program.functions[id.0];
        (function.at, function.parameters, function.body) = (name.at, parameters, Some(body));
        Ok(())
    }
}

/// The type of what is declared with both, if they agree.
fn composite(a: &Type, b: &Type) -> Option<Type> {
    match (&a.shape, &b.shape) {
        (Shape::Array(first, None), Shape::Array(second, _)) if first == second => Some(b.clone()),
        (Shape::Array(first, _), Shape::Array(second, None)) if first == second => Some(a.clone()),
        _ => (a == b).then(|| a.clone()),
    }
}
