//! Building expressions in postfix order, and working out their values.

use crate::Span;
use crate::parse::syntax::{Argument, Form, Operator, Term, Tree};
use crate::report::problem::{Problem, Slip};

pub(crate) const MAX_DEPTH: u32 = 64;

/// What the grammar knows about a part of an expression.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Name,
    Literal,
    /// Anything else, with its depth of parentheses and signs.
    Nested(u32),
}

impl Shape {
    pub(crate) fn depth(self) -> u32 {
        if let Shape::Nested(depth) = self { depth } else { 0 }
    }
}

pub(crate) struct Builder<'a> {
    code: &'a str,
    tree: &'a mut Tree,
    first_term: u32,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(code: &'a str, tree: &'a mut Tree) -> Self {
        Builder { code, first_term: tree.terms.len() as u32, tree }
    }

    pub(crate) fn name(&mut self, span: Span) -> Shape {
        self.tree.terms.push(Term::Name(span));
        Shape::Name
    }

    pub(crate) fn local(&mut self, span: Span) -> Shape {
        self.tree.has_local_names = true;
        self.name(span)
    }

    pub(crate) fn literal(&mut self, span: Span, read: fn(&str) -> Result<i64, Slip>) -> Result<Shape, (Slip, Span)> {
        let value = read(span.of(self.code)).map_err(|slip| (slip, span))?;
        self.tree.terms.push(Term::Number(value));
        // 2^63 is the negation of the least value: an overflow, unless its own minus sign cancels that.
        self.tree.terms.extend((value == i64::MIN).then_some(Term::Negate));
        Ok(Shape::Literal)
    }

    pub(crate) fn unary(&mut self, term: Option<Term>, inner: Shape) -> Shape {
        match (inner, term, self.tree.terms.last()) {
            (Shape::Literal, Some(Term::Negate), Some(Term::Negate)) => _ = self.tree.terms.pop(),
            _ => self.tree.terms.extend(term),
        }
        // A number's own sign is no nesting.
        Shape::Nested(if matches!(inner, Shape::Literal) { 0 } else { inner.depth() + 1 })
    }

    pub(crate) fn binary(&mut self, left: Shape, operator: Operator, right: Shape) -> Shape {
        self.tree.terms.push(Term::Binary(operator));
        Shape::Nested(left.depth().max(right.depth()))
    }

    pub(crate) fn expression(&mut self, span: Span, shape: Shape) -> Result<(), (Slip, Span)> {
        if shape.depth() > MAX_DEPTH {
            return Err((Slip::TooDeep, span));
        }
        self.finish(span, if matches!(shape, Shape::Name) { Form::Name } else { Form::Expression });
        Ok(())
    }

    pub(crate) fn string(&mut self, span: Span) -> Result<(), (Slip, Span)> {
        crate::parse::literal::string(span.of(self.code)).map_err(|slip| (slip, span))?;
        self.finish(span, Form::String);
        Ok(())
    }

    /// Adds an operand of one term that the grammar did not read.
    pub(crate) fn single(&mut self, span: Span, form: Form, term: Term) {
        self.tree.terms.push(term);
        self.finish(span, form);
    }

    pub(crate) fn finish(&mut self, span: Span, form: Form) {
        let end = self.tree.terms.len() as u32;
        self.tree.arguments.push(Argument { span, form, terms: std::mem::replace(&mut self.first_term, end)..end });
    }
}

/// The value of the terms of the operand at `span`.
pub(crate) fn evaluate(
    terms: &[Term],
    span: Span,
    mut value_of: impl FnMut(Span) -> Result<i64, Problem>,
) -> Result<i64, Problem> {
    let (mut top, mut below) = (None, Vec::new());
    for term in terms {
        let value = match *term {
            Term::Number(value) => value,
            Term::Name(name) => value_of(name)?,
            Term::Negate => top.take().and_then(i64::checked_neg).ok_or(Problem::Overflow(span))?,
            Term::Complement => !top.take().unwrap_or(0),
            Term::Binary(operator) => apply(operator, below.pop().unwrap_or(0), top.take().unwrap_or(0), span)?,
        };
        below.extend(top.replace(value));
    }
    top.ok_or(Problem::NotANumber(span))
}

fn apply(operator: Operator, left: i64, right: i64, span: Span) -> Result<i64, Problem> {
    let shift = u32::try_from(right).ok();
    let result = match operator {
        Operator::Divide | Operator::Remainder if right == 0 => return Err(Problem::DivisionByZero(span)),
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => Some(left.wrapping_rem(right)),
        Operator::ShiftLeft => shift.and_then(|by| left.checked_shl(by).filter(|result| result >> by == left)),
        Operator::ShiftRight => shift.map(|by| left.unbounded_shr(by)),
        Operator::And => Some(left & right),
        Operator::Or => Some(left | right),
        Operator::Xor => Some(left ^ right),
    };
    result.ok_or(Problem::Overflow(span))
}
