//! Numbers like `1,234`, which wait until the whole file has shown its decimal mark.

use windowpack_core::Quantity;
use windowpack_diagnostic::{Fix, ReadError, Result, Text, error};
use windowpack_spec::Role;
use windowpack_units::DecimalMark::{self, Comma, Point};
use windowpack_units::number::{Hint, Number};

/// Where a number went: its row, its role and its resource.
#[derive(Clone, Copy)]
pub(crate) struct Figure {
    pub row: u32,
    pub role: Role,
    pub resource: u8,
}

/// The numbers that were read with one mark for now.
#[derive(Default)]
struct Assumed {
    figures: Vec<Figure>,
    /// What to say if the file never decides.
    ambiguous: Option<Box<ReadError>>,
    /// What to say if it decides for this mark, and a count is then a fraction.
    fractional: Option<Box<ReadError>>,
}

#[derive(Default)]
pub(crate) struct Marks {
    /// From the options.
    given: Option<DecimalMark>,
    /// The option may be meant for the items. A stock may show another mark, as one that windowpack wrote does.
    may_differ: bool,
    /// Semicolons suggest a country where `1.234` may be a thousand and more.
    pub distrust_points: bool,
    /// By [`DecimalMark`].
    shown: [bool; 2],
    assumed: [Assumed; 2],
}

impl Marks {
    pub fn new(given: Option<DecimalMark>, may_differ: bool, distrust_points: bool) -> Self {
        Self { given, may_differ, distrust_points, ..Self::default() }
    }

    /// Takes note of a number, and returns its value for now. Messages call it `cell`, and `place` it.
    pub fn observe(
        &mut self,
        Number { value, hint, .. }: Number,
        figure: Figure,
        cell: impl Fn() -> Text,
        place: impl Fn(Box<ReadError>) -> Box<ReadError>,
    ) -> Result<Quantity> {
        let is_count = figure.role == Role::Count;
        let is_fractional = is_count && value.to_u64().is_none();
        match hint {
            Hint::None => return Ok(value),
            Hint::Shows(mark) if !self.may_differ && self.given.is_some_and(|it| it != mark) => {
                return Err(place(error!(BadCell,
                    "{} does not go with the given [--decimal-mark]", cell(); "correct one of them")));
            }
            Hint::Shows(mark) => {
                self.shown[mark as usize] = true;
                return Ok(value);
            }
            // No count is fractional, so its separator marks thousands.
            Hint::Assumes(Comma)
                if is_fractional && self.given != Some(Comma) && !self.distrust_points =>
            {
                self.shown[Point as usize] = true;
            }
            Hint::Assumes(mark) => {
                let assumed = &mut self.assumed[mark as usize];
                assumed.figures.push(figure);
                assumed.ambiguous.get_or_insert_with(|| {
                    let [point, comma] = ["point", "comma"].map(|it| Fix::set("decimal-mark", it));
                    place(error!(AmbiguousNumber,
                        "{} is ambiguous: its separator may mark thousands or decimals", cell();
                        "[pass] {} or {}", point, comma))
                });
                if is_fractional && assumed.fractional.is_none() {
                    assumed.fractional = Some(place(
                        error!(BadCell, "the [count] {} is not a whole number", &value;
                        "correct it, or [pass] the other [--decimal-mark]"),
                    ));
                }
            }
        }
        // Counts are kept whole until the mark is known.
        Ok(if is_count { &value * &1000.into() } else { value })
    }

    pub fn shows(&self, mark: DecimalMark) -> bool {
        self.shown[mark as usize] || self.given == Some(mark)
    }

    /// The rows with a size such as `1.250`, if nothing says what its point means.
    pub fn unsure_sizes(&self) -> impl Iterator<Item = usize> {
        let is_open = self.shown == [false; 2] && self.given.is_none();
        let figures = self.assumed[Point as usize].figures.iter().take_while(move |_| is_open);
        figures.filter(|it| it.role == Role::Size && it.resource == 0).map(|it| it.row as usize)
    }

    /// Settles the waiting numbers, by the option or by the file's other numbers: `scale` gets each that
    /// changes, with its factor. Returns the decimal mark, if it is known.
    pub fn settle(self, mut scale: impl FnMut(Figure, &Quantity)) -> Result<Option<DecimalMark>> {
        let known = match self.shown {
            [true, false] => Some(Point),
            [false, true] => Some(Comma),
            _ => self.given,
        };
        let points_are_usual = self.shown == [false; 2] && !self.distrust_points;
        let thousandth = Quantity::ONE.checked_div(&1000.into()).expect("a thousand is not zero");
        for (mark, assumed) in [Point, Comma].into_iter().zip(self.assumed) {
            let Some(ambiguous) = assumed.ambiguous else { continue };
            let marks_thousands = match known {
                Some(known) => known != mark,
                None if points_are_usual && mark == Point => false,
                None => return Err(ambiguous),
            };
            assumed.fractional.filter(|_| !marks_thousands).map_or(Ok(()), Err)?;
            for figure in assumed.figures {
                match (figure.role == Role::Count, marks_thousands) {
                    (false, true) => scale(figure, &1000.into()),
                    (true, false) => scale(figure, &thousandth),
                    _ => {}
                }
            }
        }
        Ok(known)
    }
}
