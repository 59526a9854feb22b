//! The type of each operation, and the conversions of its operands (C99 6.3 and 6.5).

use crate::c::fault::{Location, Result};
use crate::c::lexer::Token;
use crate::c::tree::{Expression, Kind, Operator, Update};
use crate::c::types::{Integer, Shape, Type};

pub(super) fn constant(value: i128, integer: Integer, at: Location) -> Expression {
    Expression::new(Kind::Constant(value), integer, at)
}

/// An object gives its value, and an array the address of its first element.
pub(super) fn value(operand: Expression) -> Result<Expression> {
    let (at, shape) = (operand.at, operand.ty.shape.clone());
    match shape {
        _ if !operand.is_object() => Ok(operand),
        _ if operand.ty.layout().is_none() => at.refuse("the type of this is not complete"),
        Shape::Array(element, _) => Ok(Expression::new(Kind::Decay(operand.into()), Shape::Pointer(element), at)),
        shape => Ok(Expression::new(Kind::Load(operand.into()), shape, at)),
    }
}

/// The value of an operand that must be an integer, and its type.
pub(super) fn integer(operand: Expression) -> Result<(Expression, Integer)> {
    let operand = value(operand)?;
    match operand.ty.shape {
        Shape::Integer(integer) => Ok((operand, integer)),
        Shape::Pointer(_) => operand.at.outside("pointer arithmetic"),
        _ => operand.at.refuse("this must be an integer"),
    }
}

pub(super) fn promoted(operand: Expression) -> Result<(Expression, Integer)> {
    let (operand, own) = integer(operand)?;
    Ok((convert(operand, &own.promoted().into())?, own.promoted()))
}

pub(super) fn truth(operand: Expression) -> Result<Expression> {
    convert(operand, &Integer::BOOL.into())
}

fn is_null(operand: &Expression) -> bool {
    matches!(operand.kind, Kind::Null | Kind::Constant(0))
}

/// As by a cast or an assignment. A pointer keeps its type, and may gain a `const`.
pub(super) fn convert(operand: Expression, to: &Type) -> Result<Expression> {
    let operand = value(operand)?;
    let (at, shape) = (operand.at, to.shape.clone());
    match (&operand.ty.shape, &to.shape) {
        (from, to) if from == to => Ok(operand),
        (Shape::Integer(_), Shape::Integer(_))
        | (Shape::Pointer(_), Shape::Integer(Integer::BOOL))
        | (_, Shape::Void) => Ok(Expression::new(Kind::Convert(operand.into()), shape, at)),
        (_, Shape::Pointer(_)) if is_null(&operand) => Ok(Expression::new(Kind::Null, shape, at)),
        (Shape::Pointer(from), Shape::Pointer(to)) if from.qualified(true) == **to => {
            Ok(Expression { ty: shape.into(), ..operand })
        }
        (Shape::Pointer(_), _) | (_, Shape::Pointer(_)) => at.outside("this conversion of a pointer"),
        _ => at.refuse("this has the wrong type"),
    }
}

/// The type in which `operator` is computed, and its right operand.
fn balance(operator: Operator, left: Integer, right: Expression) -> Result<(Integer, Expression)> {
    let (right, own) = promoted(right)?;
    if operator.is_shift() {
        return Ok((left.promoted(), right));
    }
    Ok((left.common(own), convert(right, &left.common(own).into())?))
}

/// A comparison has the type `int`.
pub(super) fn binary(operator: Operator, left: Expression, right: Expression, int: Integer) -> Result<Expression> {
    let at = left.at.to(right.at);
    let (left, right) = (value(left)?, value(right)?);
    let has_pointer = left.ty.pointee().or(right.ty.pointee()).is_some();
    if has_pointer && matches!(operator, Operator::Equal | Operator::Unequal) {
        if !is_null(&left) && !is_null(&right) {
            return at.outside("comparing a pointer with anything but null");
        }
        return binary(operator, truth(left)?, truth(right)?, int);
    }
    let (left, own) = integer(left)?;
    let (within, right) = balance(operator, own, right)?;
    let kind = Kind::Binary(operator, convert(left, &within.into())?.into(), right.into());
    Ok(Expression::new(kind, if operator.is_comparison() { int } else { within }, at))
}

/// `+`, `-`, `~` or `!`.
pub(super) fn unary(sign: &Token, operand: Expression, int: Integer) -> Result<Expression> {
    let at = sign.at.to(operand.at);
    if sign.is("!") {
        return binary(Operator::Equal, constant(0, int, at), truth(operand)?, int);
    }
    let (operand, own) = promoted(operand)?;
    match &*sign.text {
        "+" => Ok(Expression { at, ..operand }),
        "-" => binary(Operator::Subtract, constant(0, own, at), operand, int),
        _ => binary(Operator::Xor, constant(if own.is_signed { -1 } else { own.max() }, own, at), operand, int),
    }
}

/// `a && b` is `a ? (bool) b : 0`, and `a || b` is `a ? 1 : (bool) b`.
pub(super) fn logical(is_and: bool, left: Expression, right: Expression, int: Integer) -> Result<Expression> {
    let at = left.at.to(right.at);
    let (right, settled) = (convert(truth(right)?, &int.into())?, constant(i128::from(!is_and), int, at));
    let (then, otherwise) = if is_and { (right, settled) } else { (settled, right) };
    Ok(Expression::new(Kind::Conditional(truth(left)?.into(), then.into(), otherwise.into()), int, at))
}

pub(super) fn conditional(test: Expression, then: Expression, otherwise: Expression) -> Result<Expression> {
    let at = test.at.to(otherwise.at);
    let (then, otherwise) = (value(then)?, value(otherwise)?);
    let ty: Type = match (&then.ty.shape, &otherwise.ty.shape) {
        (Shape::Integer(a), Shape::Integer(b)) => a.common(*b).into(),
        (_, Shape::Pointer(pointee)) if is_null(&then) || pointee.is_read_only() => otherwise.ty.clone(),
        (Shape::Void, other) | (other, Shape::Void) if *other != Shape::Void => {
            return at.refuse("only one side of this has a value");
        }
        _ => then.ty.clone(),
    };
    let kind = Kind::Conditional(truth(test)?.into(), convert(then, &ty)?.into(), convert(otherwise, &ty)?.into());
    Ok(Expression::new(kind, ty, at))
}

fn check_writable(target: &Expression) -> Result<()> {
    let is_array = matches!(target.ty.shape, Shape::Array(..));
    if !target.is_object() || target.ty.is_const || is_array || target.ty.layout().is_none() {
        return target.at.refuse("this cannot be assigned to");
    }
    Ok(())
}

pub(super) fn assign(target: Expression, source: Expression) -> Result<Expression> {
    check_writable(&target)?;
    let (at, ty) = (target.at.to(source.at), target.ty.clone());
    Ok(Expression::new(Kind::Assign(target.into(), convert(source, &ty)?.into()), ty, at))
}

pub(super) fn update(operator: Operator, target: Expression, by: Expression, yields_old: bool) -> Result<Expression> {
    check_writable(&target)?;
    let at = target.at.to(by.at);
    let Some(own) = target.ty.integer() else { return at.outside("arithmetic on a pointer or a struct") };
    let (within, operand) = balance(operator, own, by)?;
    Ok(Expression::new(Kind::Update(Update { target, operator, within, operand, yields_old }.into()), own, at))
}

/// The value of a pointer, and the complete type that it points to.
fn pointer(operand: Expression) -> Result<(Expression, Type)> {
    let operand = value(operand)?;
    match operand.ty.pointee().filter(|pointee| pointee.layout().is_some()).cloned() {
        Some(pointee) => Ok((operand, pointee)),
        None => operand.at.refuse("this must be an array, or a pointer to a complete type"),
    }
}

pub(super) fn pointee(operand: Expression, at: Location) -> Result<Expression> {
    let (operand, ty) = pointer(operand)?;
    Ok(Expression::new(Kind::Pointee(operand.into()), ty, at))
}

pub(super) fn element(array: Expression, index: Expression, at: Location) -> Result<Expression> {
    let (array, ty) = pointer(array)?;
    Ok(Expression::new(Kind::Element(array.into(), integer(index)?.0.into()), ty, at))
}

pub(super) fn address(operand: Expression, at: Location) -> Result<Expression> {
    if !operand.is_object() || operand.ty.layout().is_none() {
        return at.refuse("only an object of a complete type has an address");
    }
    let ty = operand.ty.clone().pointer();
    Ok(Expression::new(Kind::Address(operand.into()), ty, at))
}

pub(super) fn member(whole: Expression, name: &Token) -> Result<Expression> {
    let at = whole.at.to(name.at);
    let Some(member) = whole.ty.members().iter().find(|member| member.name == name.text) else {
        return name.at.refuse(format_args!("{} is no member of this", name.shown()));
    };
    let (ty, offset) = (member.ty.qualified(whole.ty.is_const), member.offset);
    match ty.shape {
        _ if whole.is_object() => Ok(Expression::new(Kind::Member(whole.into(), offset), ty, at)),
        Shape::Array(..) => at.outside("an array in a struct that is not stored"),
        shape => Ok(Expression::new(Kind::Part(whole.into(), offset), shape, at)),
    }
}
