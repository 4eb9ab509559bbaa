//! Scales, as Scala files give them.

use super::Ratio;

/// A just scale that repeats at the octave.
///
/// ```
/// let scale = fjs::Scale::from_scala(b"! triad.scl\nA major triad\n3\n5/4\n3/2 the fifth\n2\n")?;
/// let degrees: Vec<String> = scale.degrees().iter().map(ToString::to_string).collect();
/// assert_eq!(degrees, ["1/1", "5/4", "3/2"]);
/// # Ok::<(), fjs::ScaleError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scale(Vec<Ratio>);

/// Why a Scala file cannot be used.
///
/// ```
/// let error = fjs::Scale::from_scala(b"Tempered\n2\n700.0\n2/1\n").unwrap_err();
/// assert_eq!(error.line(), 3);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct ScaleError {
    line: usize,
    cause: String,
}

impl ScaleError {
    /// The line of the file, from 1.
    ///
    /// ```
    /// assert_eq!(fjs::Scale::from_scala(b"Thirds\n1\n5/0\n").unwrap_err().line(), 3);
    /// ```
    pub fn line(&self) -> usize {
        self.line
    }
}

impl Scale {
    /// Reads a Scala `.scl` file.
    ///
    /// # Errors
    ///
    /// If the file is malformed, gives a degree in cents, or does not repeat at the octave.
    pub fn from_scala(file: &[u8]) -> Result<Self, ScaleError> {
        // Only ASCII digits and signs are used, so the true encoding does not matter. `decode`
        // follows a byte order mark if there is one, which covers UTF-16.
        let text = encoding_rs::WINDOWS_1252.decode(file).0.replace("\r\n", "\n");
        let lines = (1..).zip(text.split(['\n', '\r']).map(str::trim));
        let mut values = lines
            .filter(|(_, line)| !line.starts_with('!'))
            .skip(1)
            .filter(|(_, line)| !line.is_empty());
        let (count_line, count) = values.next().unwrap_or((text.lines().count().max(1), ""));
        let error = |line: usize, cause: String| ScaleError { line, cause };
        let count = degree_count(count).ok_or_else(|| {
            let cause =
                "the number of degrees is missing; it follows the line that describes the scale";
            error(count_line, cause.to_owned())
        })?;
        let read = |(line, text): (usize, &str)| {
            degree(text).map(|ratio| (line, ratio)).map_err(|cause| error(line, cause))
        };
        let degrees: Vec<(usize, Ratio)> =
            values.take(count).map(read).collect::<Result<_, _>>()?;
        if degrees.len() < count {
            return Err(error(
                count_line,
                format!("the scale should have {count} degrees, but has {}", degrees.len()),
            ));
        }
        let octave = Ratio::of([(2, 1)]);
        let largest = degrees.iter().map(|(_, ratio)| ratio).max();
        if let Some((line, period)) =
            degrees.last().filter(|(_, last)| *last != octave && largest != Some(&octave))
        {
            let period = quoted(&period.to_string());
            return Err(error(
                *line,
                format!(
                    "the scale repeats at {period}, but a note in the FJS is the same in every octave, 2/1"
                ),
            ));
        }
        Ok(degrees.into_iter().map(|(_, ratio)| ratio).collect())
    }

    /// The degrees within one octave, in rising order from 1/1.
    ///
    /// ```
    /// let scale: fjs::Scale = [fjs::Ratio::new(3, 1)?].into_iter().collect();
    /// assert_eq!(scale.degrees(), [fjs::Ratio::UNISON, fjs::Ratio::new(3, 2)?]);
    /// # Ok::<(), fjs::ValueError>(())
    /// ```
    pub fn degrees(&self) -> &[Ratio] {
        &self.0
    }
}

/// A scale of 1/1 and these ratios, which may come in any order and any octave.
impl FromIterator<Ratio> for Scale {
    fn from_iter<I: IntoIterator<Item = Ratio>>(ratios: I) -> Self {
        let mut degrees: Vec<Ratio> =
            ratios.into_iter().map(|ratio| ratio.reduced()).chain([Ratio::UNISON]).collect();
        degrees.sort();
        degrees.dedup();
        Self(degrees)
    }
}

fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

/// Reads the number of degrees. A ratio or a size in cents here means that the count is missing.
fn degree_count(line: &str) -> Option<usize> {
    let (digits, rest) = leading_digits(line);
    if rest.starts_with(['/', '.']) { None } else { digits.parse().ok() }
}

/// Reads the value that starts a line. Whatever follows it is a comment.
fn degree(line: &str) -> Result<Ratio, String> {
    let shown = quoted(line.split('!').next().unwrap_or_default());
    let (numerator, rest) = leading_digits(line.trim_start_matches(['+', '-']));
    if let Some(decimals) = rest.strip_prefix('.') {
        let cents = numerator
            .parse::<i32>()
            .ok()
            .filter(|cents| cents % 1200 == 0 && cents.abs() < 100_000);
        let is_whole = leading_digits(decimals).0.bytes().all(|digit| digit == b'0');
        // Whole octaves are the only sizes in cents that are exact ratios.
        let (Some(cents), true) = (cents, is_whole) else {
            return Err(format!("{shown} is in cents, but the FJS writes only exact ratios"));
        };
        return Ok(Ratio::of([(
            2,
            i64::from(cents / 1200) * if line.starts_with('-') { -1 } else { 1 },
        )]));
    }
    let after_stroke = rest.trim_start().strip_prefix('/').filter(|rest| !rest.starts_with('/'));
    let (denominator, rest) =
        after_stroke.map_or(("1", rest), |rest| leading_digits(rest.trim_start()));
    // Any words may follow the value, but in `4:5` or `3^2` the value itself goes on.
    let goes_on = rest
        .strip_prefix(['/', '\\', '^', '*', ':'])
        .map(|rest| rest.trim_start_matches(['/', '-', '(']))
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    if line.starts_with('-') || numerator.is_empty() || denominator.is_empty() || goes_on {
        return Err(format!("{shown} is not a ratio"));
    }
    let number = |digits: &str| {
        format!("{:0>1}", digits.trim_start_matches('0'))
            .parse::<Ratio>()
            .map_err(|error| format!("{shown} cannot be used: {error}"))
    };
    Ok(&number(numerator)? / &number(denominator)?)
}

/// The start of a line of the file, for a message.
fn quoted(text: &str) -> String {
    format!("`{}`", text.trim().chars().take(60).collect::<String>())
}
