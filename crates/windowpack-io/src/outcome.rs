//! All that a reading gives, whether or not the input is refused.

use serde::Serialize;
use windowpack_diagnostic::{Code, Diagnostic, Fix, ReadError, text};
use windowpack_spec::headers::are_alike;
use windowpack_spec::supply::ignoring;
use windowpack_spec::{Column, Input, ReadOptions, Reading, Role};

/// An input or its error, with the reading as far as it got.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Of the items, with the notes and the doubts of all tables.
    pub reading: Reading,
    /// Of each table of bins.
    pub stocks: Vec<Reading>,
    /// Its reading is the same.
    pub input: Result<Input, Box<ReadError>>,
}

impl Outcome {
    pub(crate) fn new(reading: Reading, input: Result<Input, Box<ReadError>>) -> Self {
        Self { reading, stocks: Vec::new(), input }.with_stocks([], &ReadOptions::default())
    }

    /// Adds the readings of tables of bins, which were read by these `options`.
    pub(crate) fn with_stocks(
        mut self,
        stocks: impl IntoIterator<Item = Reading>,
        options: &ReadOptions,
    ) -> Self {
        for mut stock in stocks {
            let groups = self.reading.columns.iter().filter(|it| it.role == Some(Role::Group));
            for own in stock.columns.iter_mut().filter(|it| it.role.is_none()) {
                if groups.clone().any(|group| are_alike(&group.header, &own.header)) {
                    (own.role, own.evidence) =
                        (Some(Role::Group), "the items are parted by it".into());
                }
            }
            self.reading.add(stock.diagnostics.iter().cloned().map(Box::new));
            self.input = self.input.map_err(|error| offer_to_ignore(error, &stock, options));
            self.stocks.push(stock);
        }
        if let Ok(input) = &mut self.input {
            (input.notes, input.reading) = (self.reading.remarks(), self.reading.clone());
        }
        self
    }

    /// As one line of JSON, which `docs/input.md` describes.
    pub fn to_json(&self) -> String {
        let (items, stock) = ((&self.reading).into(), self.stocks.iter().map(Into::into).collect());
        let survey = Survey { items, stock, diagnostics: self.diagnostics().cloned().collect() };
        serde_json::to_string(&survey).expect("its keys are texts")
    }

    /// The error if there is one, and then the notes and the doubts, the likeliest first.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.input.as_ref().err().map(|error| &**error).into_iter().chain(&self.reading.diagnostics)
    }
}

/// A stock may limit something that the items do not have, and then the limit can go.
fn offer_to_ignore(
    error: Box<ReadError>,
    stock: &Reading,
    options: &ReadOptions,
) -> Box<ReadError> {
    let own = options.for_table(stock.table);
    let is_lacking =
        error.code == Code::MissingResource && error.at.bin.is_none() && own.size_column.is_none();
    let Some(name) = error.at.resource.clone().filter(|_| is_lacking) else { return error };
    let column = stock.columns.iter().position(|column| column.resource.as_ref() == Some(&name));
    error.offering(column.map(|column| {
        let clear = options.size_column.as_ref().map(|_| Fix::set("size-column", ""));
        let fix = clear.into_iter().fold(ignoring(column + 1, &own.unused_columns), Fix::and);
        fix.labelled(text!("ignore {}", name))
    }))
}

/// An outcome as it is serialised.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
struct Survey {
    #[serde(flatten)]
    items: TableSurvey,
    stock: Vec<TableSurvey>,
    #[cfg_attr(feature = "typescript", tsify(type = "Message[]"))]
    diagnostics: Vec<Diagnostic>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
struct TableSurvey {
    source: String,
    rows: usize,
    pieces: u64,
    collection: String,
    columns: Vec<ColumnSurvey>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
struct ColumnSurvey {
    header: String,
    role: Option<String>,
    resource: Option<String>,
    evidence: String,
}

impl From<&Reading> for TableSurvey {
    fn from(reading: &Reading) -> Self {
        let Reading { source, rows, pieces, collection, columns, table, .. } = reading.clone();
        let column = |Column { header, role, resource, evidence, .. }| ColumnSurvey {
            header,
            role: role.map(|role| role.noun_in(table).into()),
            resource,
            evidence,
        };
        Self {
            source,
            rows,
            pieces,
            collection,
            columns: columns.into_iter().map(column).collect(),
        }
    }
}
