//! Why text could not be read, or numbers could not be made into a value.

/// Why a text could not be read as a ratio, name, accidental, key or dialect.
///
/// ```
/// let error = "5/0".parse::<fjs::Ratio>().unwrap_err();
/// assert_eq!(error.offset(), 2);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ParseError {
    cause: String,
    offset: usize,
    exceeds_limit: bool,
    suggestion: Option<String>,
}

impl ParseError {
    pub(crate) fn new(offset: usize, cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), offset, exceeds_limit: false, suggestion: None }
    }

    pub(crate) fn limit(offset: usize, cause: impl Into<String>) -> Self {
        Self { exceeds_limit: true, ..Self::new(offset, cause) }
    }

    /// The byte offset in the text at which reading failed.
    ///
    /// ```
    /// assert_eq!("M3^10".parse::<fjs::Interval>().unwrap_err().offset(), 3);
    /// ```
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The most similar text that can be read. Only
    /// [`Dialect::calculate`](crate::Dialect::calculate) looks for one.
    ///
    /// ```
    /// let error = fjs::Dialect::default().calculate("maj3", &Default::default()).unwrap_err();
    /// assert_eq!(error.suggestion(), Some("M3"));
    /// ```
    pub fn suggestion(&self) -> Option<&str> {
        self.suggestion.as_deref()
    }

    pub(super) fn suggesting(self, suggestion: Option<String>) -> Self {
        Self { suggestion, ..self }
    }

    /// The same error, in a text that has `offset` more bytes before it.
    pub(super) fn moved_by(self, offset: usize) -> Self {
        Self { offset: self.offset + offset, ..self }
    }

    /// Whether the text is well formed, but too large to work with.
    pub(crate) fn exceeds_limit(&self) -> bool {
        self.exceeds_limit
    }
}

/// Why numbers do not make a ratio, pitch or accidental, or a ratio does not make a fraction.
///
/// ```
/// assert_eq!(fjs::Ratio::new(5, 0), Err(fjs::ValueError::NotPositive));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ValueError {
    /// A number is zero, or a fraction is negative.
    #[error("a ratio or accidental is made of numbers above 0")]
    NotPositive,
    /// A number that was given as a prime factor is not prime.
    #[error("{0} is not a prime; give its prime factors")]
    NotPrime(u64),
    /// An accidental was given an even number. Octaves belong to the note, not to its accidental.
    #[error("an FJS accidental has no even number; leave out the factors of 2")]
    EvenAccidental,
    /// An alteration is not a whole number of quarter sharps.
    #[error("an alteration is a multiple of 0.25, where 1 is a sharp and -1 a flat")]
    InvalidAlteration,
    /// The ratio has an irrational factor such as φ, so it is not a fraction.
    #[error("a ratio with an irrational factor is not a fraction")]
    Irrational,
    /// A number still has more than 64 bits after its primes below 65,536 are divided out.
    #[error("the number is too large to split into primes; give its prime factors")]
    CannotFactorise,
    /// The value does not fit the type asked for, or is beyond a limit that the function states.
    #[error("the value is too large")]
    TooLarge,
}
