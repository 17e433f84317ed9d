//! The cells of one row by their roles, read as numbers and labels.

use windowpack_core::{MAX_TOTAL_COUNT, Quantity, QuantityError};
use windowpack_diagnostic::{Edit, Fix, ReadError, Result, Text, error, quoted, text};
use windowpack_spec::{Role, headers};
use windowpack_table::reader::Layout;
use windowpack_table::row::{CellKind, Row};
use windowpack_units::SizeUnit;
use windowpack_units::number::{self, Hint, Number, is_whole};
use windowpack_units::resolve::Sizes;

use crate::columns::Columns;
use crate::marks::{Figure, Marks};

pub(crate) struct Fields<'a> {
    pub row: Row<'a>,
    pub line: u64,
    /// The number of items or kinds of bin before it.
    pub index: usize,
    pub layout: Layout,
    /// The heading above it, if headings are groups.
    pub heading: Option<&'a str>,
    pub columns: &'a Columns,
    pub marks: &'a mut Marks,
}

/// A cell that has a role.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub text: &'a str,
    role: Role,
    position: usize,
    line: u64,
    columns: &'a Columns,
}

impl Field<'_> {
    /// Such as `the size "12x"`.
    fn named(&self) -> Text {
        text!("the {} {}", self.columns.term(self.role), quoted(self.text))
    }

    pub fn place(&self, error: Box<ReadError>) -> Box<ReadError> {
        self.columns.at(self.position, error).on_line(self.line)
    }

    pub fn fault(&self, fault: impl Into<Text>, remedy: impl Into<Text>) -> Box<ReadError> {
        self.place(error!(BadCell, "{} {}", self.named(), fault.into(); "{}", remedy.into()))
    }

    /// The fix that leaves its row out.
    pub fn deletion(&self) -> Fix {
        let edit = Edit::LeaveOut { table: self.columns.table, line: self.line };
        Fix::new(text!("delete the row"), [edit])
    }

    #[cold]
    fn emptiness(&self) -> Box<ReadError> {
        let has_zeros = self.role == Role::Size && !self.columns.more_sizes.is_empty();
        let zero = text!(", with 0 for none,").when(has_zeros);
        let (table, column) = (self.columns.table, self.position + 1);
        let ones = Fix::new(
            text!("write 1 in the empty cells"),
            [Edit::Replace { table, column, from: String::new(), to: "1".into() }],
        );
        let error = self.fault("is empty", text!("fill it in{} or {}", zero, self.deletion()));
        if self.role == Role::Count { error.offering([ones]) } else { error }
    }

    /// `text` is the part of the cell that should be a number.
    fn parse(&self, text: &str, remedy: impl Fn() -> Text) -> Result<Number> {
        if self.text.is_empty() {
            return Err(self.emptiness());
        }
        number::parse(text).map_err(|error| match error {
            QuantityError::NotANumber => self.fault(text!("is not [a finite number]"), remedy()),
            error => self.fault(error, remedy()),
        })
    }
}

impl<'a> Fields<'a> {
    #[inline(always)]
    fn at(&self, role: Role, position: usize) -> Field<'a> {
        let Self { row, line, columns, .. } = *self;
        Field { text: row.text(position), role, position, line, columns }
    }

    #[inline(always)]
    pub fn get(&self, role: Role) -> Option<Field<'a>> {
        self.columns.position(role).map(|position| self.at(role, position))
    }

    /// The cell of `role`, unless it is empty.
    #[inline]
    pub fn filled(&self, role: Role) -> Option<Field<'a>> {
        self.get(role).filter(|field| !field.text.is_empty())
    }

    /// The cell of the counts, unless the row is a record without that key.
    #[inline]
    pub fn counts(&self) -> Option<Field<'a>> {
        self.get(Role::Count).filter(|field| self.row.kind(field.position) != CellKind::Absent)
    }

    /// The error of an item that has a size and no count, or a count and no size.
    pub fn lack(&self) -> Option<Box<ReadError>> {
        let count = self.counts().filter(|_| !self.columns.is_stock())?;
        match [self.get(Role::Size)?, count] {
            [empty, other] | [other, empty] if empty.text.is_empty() && !other.text.is_empty() => {
                Some(empty.emptiness())
            }
            _ => None,
        }
    }

    /// The cells of the groups, and then the heading.
    pub fn group_parts(&self) -> impl Iterator<Item = &'a str> {
        self.columns.groups().map(|at| self.row.text(at)).chain(self.heading)
    }

    /// Those as one label, if there are such columns.
    #[inline]
    pub fn group(&self) -> Option<String> {
        if self.columns.position(Role::Group).is_none() && self.heading.is_none() {
            return None;
        }
        let parts: Vec<&str> = self.group_parts().collect();
        Some(if parts.iter().all(|part| part.is_empty()) {
            String::new()
        } else {
            parts.join(" / ")
        })
    }

    /// The size and the count, if they are plain digits and the row has no other figures.
    #[inline]
    pub fn plain_figures(&self) -> Option<(u64, u64)> {
        let Self { row, columns, layout, .. } = *self;
        let has_others = layout == Layout::Timings
            || !columns.more_sizes.is_empty()
            || columns.position(Role::Unit).or(columns.position(Role::Penalty)).is_some();
        let size = columns.position(Role::Size).filter(|_| !has_others)?;
        let count =
            columns.position(Role::Count).map_or(Some(1), |at| row.text(at).parse().ok())?;
        Some((row.text(size).parse().ok()?, count)).filter(|_| count <= MAX_TOTAL_COUNT)
    }

    /// The size in each resource, in its own unit. `written` records how, by resource.
    pub fn size(&mut self, resource: usize, written: &mut Vec<Sizes>) -> Result<Quantity> {
        let Some(position) = self.columns.sizes().nth(resource) else { return Ok(Quantity::ZERO) };
        let (field, unit) = (self.at(Role::Size, position), self.filled(Role::Unit));
        // Most cells of a large file are plain digits, so those skip the slower steps below.
        if let (Ok(whole), None) = (field.text.parse::<u64>(), unit) {
            return Ok(whole.into());
        }
        let text = self.columns.quantities.simplify(position, field.text);
        let mut size = field.parse(&text, || match self.columns.more_sizes.is_empty() {
            true => text!(
                "write a number of zero or more, with or without a unit such as mm, or {}",
                field.deletion()
            ),
            false => text!(
                "write a number, with or without a unit and 0 for none, or {}",
                field.deletion()
            ),
        })?;
        if let Some(cell) = unit {
            let remedy =
                || text!("correct it or, if the column holds names, [pass] [--name-column]");
            let unit =
                SizeUnit::from_name(cell.text).ok_or_else(|| cell.fault("is unknown", remedy()))?;
            if size.style.unit.replace(unit).is_some_and(|own| own != unit) {
                return Err(cell.fault(
                    text!("is not the one in the [size]'s own cell"),
                    "keep one of the two",
                ));
            }
        }
        written.resize(written.len().max(resource + 1), Sizes::default());
        written[resource].add_style(self.index, size.style);
        self.observe(field, size, resource)
    }

    /// The number in `text`, which is all or a part of `field`, and has no unit.
    pub fn number(
        &mut self,
        field: Field,
        text: &str,
        remedy: impl Fn() -> Text,
    ) -> Result<Quantity> {
        if let Ok(whole) = text.parse::<u64>() {
            return Ok(whole.into());
        }
        match field.parse(text, remedy)? {
            number if number.style.unit.is_some() => Err(field.fault("has a unit", "remove it")),
            number => self.observe(field, number, 0),
        }
    }

    pub fn count(&mut self, field: Field, remedy: impl Fn() -> Text) -> Result<u64> {
        let count = self.number(field, without_pieces(field.text), remedy)?.to_u64();
        count.filter(|&count| count <= MAX_TOTAL_COUNT).ok_or_else(|| {
            field.fault(
                text!("is not a whole number up to {}", MAX_TOTAL_COUNT),
                text!("correct the [count]"),
            )
        })
    }

    fn observe(&mut self, field: Field, mut number: Number, resource: usize) -> Result<Quantity> {
        if self.row.kind(field.position) == CellKind::Number {
            number.hint = Hint::None;
        }
        let figure = Figure { row: self.index as u32, role: field.role, resource: resource as u8 };
        self.marks.observe(number, figure, || field.named(), |error| field.place(error))
    }
}

/// The number of a count such as "8 pcs" or "8x".
pub(crate) fn without_pieces(count: &str) -> &str {
    if count.ends_with(|it: char| it.is_ascii_digit()) && !count.starts_with(['x', '×']) {
        return count;
    }
    let digits = count.trim_matches(|it: char| it.is_alphabetic() || [' ', '.', '×'].contains(&it));
    let word = count.replacen(digits, "", 1);
    let means_pieces = ["x", "X", "×", "ea", "off", "個", "个", "本", "件", "根", "개"]
        .contains(&word.trim())
        || headers::is_word_for(Role::Count, &word);
    if means_pieces && is_whole(digits) { digits } else { count }
}
