//! Operators on owned values. Each calls the operator on references, which stands beside its type.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Accidental, Interval, Pitch, Ratio};

/// Given `&a + &b`, defines `a + b`, `a + &b` and `&a + b`, and `a += b` if its trait is named.
macro_rules! owned_operands {
    ($left:ty, $right:ty => $output:ty, $operator:ident::$method:ident) => {
        owned_operands!(@one $left, $right, $left, $right => $output, $operator::$method);
        owned_operands!(@one $left, &$right, $left, $right => $output, $operator::$method);
        owned_operands!(@one &$left, $right, $left, $right => $output, $operator::$method);
    };
    ($left:ty, $right:ty, $operator:ident::$method:ident, $assign:ident::$assign_method:ident) => {
        owned_operands!($left, $right => $left, $operator::$method);

        impl $assign<&$right> for $left {
            fn $assign_method(&mut self, other: &$right) {
                *self = $operator::$method(&*self, other);
            }
        }

        impl $assign<$right> for $left {
            fn $assign_method(&mut self, other: $right) {
                self.$assign_method(&other);
            }
        }
    };
    (@one $a:ty, $b:ty, $left:ty, $right:ty => $output:ty, $operator:ident::$method:ident) => {
        impl $operator<$b> for $a {
            type Output = $output;

            fn $method(self, other: $b) -> $output {
                <&$left as $operator<&$right>>::$method(&self, &other)
            }
        }
    };
}

/// Defines `Sum` or `Product` for iterators over values and over references.
macro_rules! total {
    ($value:ty, $total:ident::$method:ident, $operator:path) => {
        impl $total for $value {
            fn $method<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::default(), $operator)
            }
        }

        impl<'a> $total<&'a $value> for $value {
            fn $method<I: Iterator<Item = &'a Self>>(values: I) -> Self {
                values.fold(Self::default(), $operator)
            }
        }
    };
}

owned_operands!(Ratio, Ratio, Mul::mul, MulAssign::mul_assign);
owned_operands!(Ratio, Ratio, Div::div, DivAssign::div_assign);
owned_operands!(Accidental, Accidental, Mul::mul, MulAssign::mul_assign);
owned_operands!(Accidental, Accidental, Div::div, DivAssign::div_assign);
owned_operands!(Interval, Interval, Add::add, AddAssign::add_assign);
owned_operands!(Interval, Interval, Sub::sub, SubAssign::sub_assign);
owned_operands!(Pitch, Interval, Add::add, AddAssign::add_assign);
owned_operands!(Pitch, Pitch => Interval, Sub::sub);

total!(Ratio, Product::product, Mul::mul);
total!(Accidental, Product::product, Mul::mul);
total!(Interval, Sum::sum, Add::add);

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

// `&Pitch - &Interval` is left out on purpose. With it, the compiler could no longer infer the
// type in `&pitch - &"C4".parse()?`, and callers who have written that would stop compiling.

impl Sub<Interval> for &Pitch {
    type Output = Pitch;

    fn sub(self, interval: Interval) -> Pitch {
        self + -interval
    }
}

impl Sub<Interval> for Pitch {
    type Output = Self;

    fn sub(self, interval: Interval) -> Self {
        self + -interval
    }
}

impl Sub<&Interval> for Pitch {
    type Output = Self;

    fn sub(self, interval: &Interval) -> Self {
        self + -interval
    }
}

impl SubAssign<&Interval> for Pitch {
    fn sub_assign(&mut self, interval: &Interval) {
        *self += -interval;
    }
}

impl SubAssign<Interval> for Pitch {
    fn sub_assign(&mut self, interval: Interval) {
        *self += -interval;
    }
}
