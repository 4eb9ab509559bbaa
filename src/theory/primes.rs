//! Tests 64-bit numbers for primality, and splits them into primes. Nothing here is random.

use std::sync::LazyLock;

/// The odd primes below this are tried as divisors before any slower method.
const TRIAL_LIMIT: u64 = 256;
/// A smaller number that has no divisor below [`TRIAL_LIMIT`] is prime.
const TRIAL_LIMIT_SQUARED: u64 = TRIAL_LIMIT * TRIAL_LIMIT;

static SMALL_PRIMES: LazyLock<Vec<SmallPrime>> = LazyLock::new(|| {
    let is_prime = |&number: &u64| (2..=number.isqrt()).all(|divisor| number % divisor != 0);
    (3..TRIAL_LIMIT).filter(is_prime).map(SmallPrime::new).collect()
});

/// An odd prime, prepared so that one multiplication does the work of a slower division.
struct SmallPrime {
    prime: u64,
    inverse: u64,
    largest_quotient: u64,
}

impl SmallPrime {
    fn new(prime: u64) -> Self {
        Self { prime, inverse: wrapping_inverse(prime), largest_quotient: u64::MAX / prime }
    }

    /// The quotient, if the prime divides `number`. Multiplying by the inverse maps the multiples
    /// of the prime to their quotients, and so maps every other number above the largest quotient.
    fn divide(&self, number: u64) -> Option<u64> {
        let quotient = number.wrapping_mul(self.inverse);
        (quotient <= self.largest_quotient).then_some(quotient)
    }
}

/// The inverse of an odd number modulo 2⁶⁴. The number is its own inverse in the lowest 3 bits,
/// and each step of Newton's method doubles the bits that are right.
fn wrapping_inverse(number: u64) -> u64 {
    (0..5).fold(number, |x, _| x.wrapping_mul(2_u64.wrapping_sub(number.wrapping_mul(x))))
}

/// Whether `number` is prime. The answer is certain for every 64-bit number.
pub(super) fn is_prime(number: u64) -> bool {
    if number.is_multiple_of(2) {
        return number == 2;
    }
    if let Some(quotient) = SMALL_PRIMES.iter().find_map(|prime| prime.divide(number)) {
        return quotient == 1;
    }
    // In each range, no composite number passes the Miller–Rabin test for all of these bases.
    let bases: &[u64] = match number {
        ..TRIAL_LIMIT_SQUARED => return number > 1,
        TRIAL_LIMIT_SQUARED..9_080_191 => &[31, 73],
        9_080_191..4_759_123_141 => &[2, 7, 61],
        _ => &[2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022],
    };
    let modulus = Modulus::new(number);
    bases.iter().all(|&base| modulus.passes_miller_rabin(base))
}

/// The prime factors of `number` in no set order, each as often as it occurs. 0 and 1 have none.
pub(super) fn prime_factors(mut number: u64) -> Vec<u64> {
    if number == 0 {
        return Vec::new();
    }
    let mut factors = Vec::with_capacity(8);
    factors.resize(number.trailing_zeros() as usize, 2);
    number >>= number.trailing_zeros();
    for small in SMALL_PRIMES.iter() {
        while let Some(quotient) = small.divide(number) {
            factors.push(small.prime);
            number = quotient;
        }
        if number == 1 {
            return factors;
        }
    }
    push_large_factors(number, &mut factors);
    factors
}

/// Splits a number above 1 that has no divisor below [`TRIAL_LIMIT`].
fn push_large_factors(number: u64, factors: &mut Vec<u64>) {
    if number < TRIAL_LIMIT_SQUARED || is_prime(number) {
        factors.push(number);
    } else {
        let divisor = proper_divisor(number);
        push_large_factors(divisor, factors);
        push_large_factors(number / divisor, factors);
    }
}

/// A divisor of an odd composite number, other than 1 and the number itself.
fn proper_divisor(number: u64) -> u64 {
    let root = number.isqrt();
    if root * root == number {
        return root;
    }
    let modulus = Modulus::new(number);
    let mut increment = 1;
    loop {
        match modulus.pollard_brent(increment) {
            Some(divisor) => return divisor,
            None => increment += 1,
        }
    }
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Arithmetic modulo an odd number, in Montgomery form: x is held as x·2⁶⁴, so that a product
/// can be reduced without a slow 128-bit division.
struct Modulus {
    number: u64,
    /// The inverse of `number` modulo 2⁶⁴.
    inverse: u64,
    /// 1 in Montgomery form.
    one: u64,
}

impl Modulus {
    fn new(number: u64) -> Self {
        Self { number, inverse: wrapping_inverse(number), one: number.wrapping_neg() % number }
    }

    fn subtract(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).wrapping_add(if a < b { self.number } else { 0 })
    }

    fn multiply(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        // This multiple of the modulus has the same low 64 bits as the product.
        let multiple =
            u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.number);
        self.subtract((product >> 64) as u64, (multiple >> 64) as u64)
    }

    fn power(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut result = self.one;
        while exponent > 0 {
            // Multiplying by 1 is faster than a branch that the processor cannot predict.
            result = self.multiply(result, if exponent % 2 == 1 { base } else { self.one });
            base = self.multiply(base, base);
            exponent /= 2;
        }
        result
    }

    /// Whether the modulus is a strong probable prime to `base`, which must be smaller than it.
    fn passes_miller_rabin(&self, base: u64) -> bool {
        let base = match base.checked_mul(self.one) {
            Some(product) => product % self.number,
            None => (u128::from(base) * u128::from(self.one) % u128::from(self.number)) as u64,
        };
        let twos = (self.number - 1).trailing_zeros();
        let first = self.power(base, (self.number - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(self.multiply(x, x)));
        first == self.one || squares.take(twos as usize).any(|x| x == self.number - self.one)
    }

    /// Looks for a divisor by Pollard's rho method, with Brent's way of finding the cycle.
    /// It can fail, and must then be tried again with another `increment`.
    fn pollard_brent(&self, increment: u64) -> Option<u64> {
        /// A gcd is slow, so one is taken of the product of this many differences.
        const BATCH: u64 = 128;
        let next = |x: u64| self.subtract(self.multiply(x, x), increment % self.number);
        let (mut current, mut length) = (self.one, 1_u64);
        loop {
            let saved = current;
            current = (0..length).fold(current, |x, _| next(x));
            for _ in 0..length.div_ceil(BATCH) {
                let (batch_start, mut product) = (current, self.one);
                for _ in 0..length.min(BATCH) {
                    current = next(current);
                    product = self.multiply(product, saved.abs_diff(current));
                }
                let divisor = match gcd(product, self.number) {
                    1 => continue,
                    divisor if divisor < self.number => divisor,
                    // The batch found every factor at once, so it is repeated a step at a time.
                    _ => std::iter::successors(Some(next(batch_start)), |&x| Some(next(x)))
                        .map(|x| gcd(saved.abs_diff(x), self.number))
                        .find(|&divisor| divisor > 1)?,
                };
                return (divisor < self.number).then_some(divisor);
            }
            length *= 2;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted_factors(number: u64) -> Vec<u64> {
        let mut factors = prime_factors(number);
        factors.sort_unstable();
        factors
    }

    #[test]
    fn small_numbers_agree_with_a_sieve() {
        const END: usize = 200_000;
        let mut factors: Vec<Vec<u64>> = vec![Vec::new(); END];
        for prime in 2..END {
            if factors[prime].is_empty() {
                let powers = std::iter::successors(Some(prime), |power| power.checked_mul(prime));
                for power in powers.take_while(|&power| power < END) {
                    (power..END).step_by(power).for_each(|at| factors[at].push(prime as u64));
                }
            }
        }
        for (number, expected) in (0..).zip(factors) {
            assert_eq!(is_prime(number), expected.len() == 1, "{number}");
            assert_eq!(sorted_factors(number), expected, "{number}");
        }
    }

    /// The factors are those that GNU `factor` prints.
    #[test]
    fn strong_pseudoprimes_and_the_largest_numbers_are_split() {
        let cases: &[(u64, &[u64])] = &[
            (1373653, &[829, 1657]),
            (9080191, &[2131, 4261]),
            (25326001, &[2251, 11251]),
            (3215031751, &[151, 751, 28351]),
            (4759123141, &[48781, 97561]),
            (1122004669633, &[611557, 1834669]),
            (2152302898747, &[6763, 10627, 29947]),
            (3474749660383, &[1303, 16927, 157543]),
            (341550071728321, &[10670053, 32010157]),
            (3825123056546413051, &[149491, 747451, 34233211]),
            (2305843009213693951, &[2305843009213693951]),
            (18446744073709551557, &[18446744073709551557]),
            (18446744073709551615, &[3, 5, 17, 257, 641, 65537, 6700417]),
            (18446744030759878681, &[4294967291, 4294967291]),
            (18446743979220271189, &[4294967279, 4294967291]),
            (18446598518342697919, &[2642239, 2642239, 2642239]),
            (9269035929372191597, &[53, 53, 53, 53, 53, 53, 53, 53, 53, 53, 53]),
        ];
        for &(number, expected) in cases {
            assert_eq!(is_prime(number), expected.len() == 1, "{number}");
            assert_eq!(sorted_factors(number), expected, "{number}");
        }
    }
}
