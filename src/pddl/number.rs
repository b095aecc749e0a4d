//! The numbers of a task. They are exact fractions as long as 64 bits can hold them, so that 0.1
//! and 0.2 make 0.3, and floats from there on.

use std::fmt;

use num_rational::Rational64;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

/// The largest magnitude of a number, which keeps every sum of costs finite.
pub const MAX_NUMBER: f64 = 1e100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(Form);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Exact(Rational64),
    /// The bits of a float that is not NaN.
    Rounded(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl Operator {
    /// Applies the operator from left to right. `None` where [`Number::apply`] has no result.
    pub fn fold(self, operands: Vec<Number>) -> Option<Number> {
        let (&first, rest) = operands.split_first()?;
        rest.iter().try_fold(first, |result, &operand| result.apply(self, operand))
    }
}

impl Number {
    pub const ZERO: Self = Self(Form::Exact(Rational64::ZERO));
    pub const ONE: Self = Self(Form::Exact(Rational64::ONE));

    /// Reads `12`, `-0.5` or `1e3`.
    pub fn parse(text: &str) -> Option<Self> {
        let value = text.parse::<f64>().ok().filter(|value| !value.is_nan())?;
        Some(Self::exact_or(decimal(text), || value))
    }

    fn exact_or(exact: Option<Rational64>, rounded: impl FnOnce() -> f64) -> Self {
        // The one numerator without a negation would overflow in later arithmetic.
        let exact = exact.filter(|fraction| *fraction.numer() != i64::MIN);
        Self(exact.map_or_else(|| Form::Rounded(rounded().to_bits()), Form::Exact))
    }

    /// The numerator and the positive denominator, unless the number was rounded.
    pub fn fraction(self) -> Option<(i64, i64)> {
        match self.0 {
            Form::Exact(fraction) => Some(fraction.into_raw()),
            Form::Rounded(_) => None,
        }
    }

    pub fn to_f64(self) -> f64 {
        match self.0 {
            Form::Exact(fraction) => *fraction.numer() as f64 / *fraction.denom() as f64,
            Form::Rounded(bits) => f64::from_bits(bits),
        }
    }

    pub fn is_negative(self) -> bool {
        self.to_f64() < 0.0
    }

    /// `None` for a division by zero, and for a result beyond [`MAX_NUMBER`].
    pub fn apply(self, operator: Operator, other: Self) -> Option<Self> {
        // Nearly every cost has the weight 1, and a product of fractions takes three gcds.
        if (operator, other) == (Operator::Multiply, Self::ONE) {
            return Some(self);
        }
        Some(self.unbounded(operator, other)).filter(|result| result.to_f64().abs() <= MAX_NUMBER)
    }

    fn unbounded(self, operator: Operator, other: Self) -> Self {
        let exact = match (self.0, other.0) {
            (Form::Exact(left), Form::Exact(right)) => match operator {
                Operator::Add => left.checked_add(&right),
                Operator::Subtract => left.checked_sub(&right),
                Operator::Multiply => left.checked_mul(&right),
                Operator::Divide => left.checked_div(&right),
            },
            _ => None,
        };
        Self::exact_or(exact, || match operator {
            Operator::Add => self.to_f64() + other.to_f64(),
            Operator::Subtract => self.to_f64() - other.to_f64(),
            Operator::Multiply => self.to_f64() * other.to_f64(),
            Operator::Divide => self.to_f64() / other.to_f64(),
        })
    }
}

impl std::ops::AddAssign for Number {
    fn add_assign(&mut self, other: Self) {
        *self = if *self == Self::ZERO { other } else { self.unbounded(Operator::Add, other) };
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_f64().fmt(f)
    }
}

/// The value of a float's text, if it fits.
fn decimal(text: &str) -> Option<Rational64> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
    let places = places.trim_end_matches('0');
    let sign = if whole.starts_with('-') { -1 } else { 1 };
    let mut digits = whole.trim_start_matches(['-', '+']).chars().chain(places.chars());
    let digits = digits.try_fold(0i64, |sum, digit| {
        i64::checked_mul(sum, 10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(places.len().try_into().ok()?)?;
    let power = 10i64.checked_pow(exponent.unsigned_abs())?;
    match exponent < 0 {
        true => Some(Rational64::new(sign * digits, power)),
        false => i64::checked_mul(sign * digits, power).map(Rational64::from_integer),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        Number::parse(text).expect(text)
    }

    #[test]
    fn decimals_are_read_exactly_while_they_fit() {
        for (text, fraction) in [
            ("0.1", Some((1, 10))),
            ("-2.50000000000000000000000", Some((-5, 2))),
            ("+.5e1", Some((5, 1))),
            ("25e-3", Some((1, 40))),
            ("9007199254740993", Some((9_007_199_254_740_993, 1))),
            ("0.10000000000000000001", None),
            ("1e30", None),
            ("inf", None),
        ] {
            assert_eq!(number(text).fraction(), fraction, "{text}");
            assert_eq!(Ok(number(text).to_f64()), text.parse(), "{text}");
        }
        assert_eq!(["nan", "1,5", "", "-"].map(Number::parse), [None; 4]);
    }

    #[test]
    fn arithmetic_is_exact_then_rounded_then_undefined() {
        let result = |left, operator, right| number(left).apply(operator, number(right));
        assert_eq!(result("0.1", Operator::Add, "0.2"), Some(number("0.3")));
        assert_eq!(result("1", Operator::Divide, "-3").unwrap().fraction(), Some((-1, 3)));
        assert_eq!(result("1e10", Operator::Multiply, "1e10"), Some(number("1e20")));
        assert_eq!(result("1e60", Operator::Multiply, "1e60"), None);
        assert_eq!(result("1", Operator::Divide, "0"), None);
        assert_eq!(result("0", Operator::Divide, "0"), None);
    }
}
