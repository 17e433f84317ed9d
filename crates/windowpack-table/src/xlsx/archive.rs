//! What a workbook's archive holds beside the cells, and calamine does not tell.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use windowpack_diagnostic::{ReadError, Result, error};
use zip::ZipArchive;

use crate::limits::{MAX_BYTES, too_large};
use crate::xml::attribute;

pub(super) fn damaged(error: impl std::fmt::Display) -> Box<ReadError> {
    error!(Damaged, "this is not a readable xlsx workbook ({})", error;
        "save it as xlsx or CSV again")
}

/// Cells of one column that are merged over several rows, all counted from 0.
#[derive(Clone, Copy)]
pub(super) struct Merged {
    pub first_row: u32,
    pub last_row: u32,
    pub column: usize,
}

/// How a sheet is laid out.
#[derive(Default)]
pub(super) struct Layout {
    /// Counted from 1, rising.
    pub hidden_rows: Vec<u64>,
    /// By their first row.
    pub merged: Vec<Merged>,
}

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

fn is_set(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|it| it == "1" || it == "true")
}

/// The row and the column of a cell such as `B7`.
fn position(cell: &str) -> Option<(u32, usize)> {
    let (letters, digits) = cell.split_at(
        cell.find(|it: char| !it.is_ascii_uppercase()).filter(|it| (1..=3).contains(it))?,
    );
    let column =
        letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column - 1))
}

impl<'a> Archive<'a> {
    /// Refuses an archive that unpacks past the limit, or to more than it declares.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut total = 0u64;
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(damaged)?;
            let declared = entry.size();
            total = total.saturating_add(declared);
            if total > MAX_BYTES {
                return Err(too_large());
            }
            if std::io::copy(&mut entry.take(declared + 1), &mut std::io::sink())
                .map_err(damaged)?
                > declared
            {
                return Err(damaged("a part is larger than it declares"));
            }
        }
        Ok(Self(archive))
    }

    /// Calls `visit` with each element of the part whose path ends in `name`, if there is one.
    fn scan(&mut self, name: &str, mut visit: impl FnMut(&str, &BytesStart)) -> Result<()> {
        let ending = format!("/{}", name.trim_start_matches('/').to_lowercase());
        let is_part = |&index: &usize| {
            let path = self.0.name_for_index(index).and_then(|it| it.ok());
            path.is_some_and(|it| {
                format!("/{}", it.to_lowercase().replace('\\', "/")).ends_with(&ending)
            })
        };
        let Some(index) = (0..self.0.len()).find(is_part) else { return Ok(()) };
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(
            self.0.by_index(index).map_err(damaged)?,
        ));
        reader.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => {
                    visit(element.local_name().as_ref(), &element)
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }

    /// Whether the program that wrote it left its formulas to be computed. Some then store a 0.
    pub fn awaits_computing(&mut self) -> Result<bool> {
        let mut awaits = false;
        self.scan("workbook.xml", |name, it| {
            awaits |= name == "calcPr" && is_set(it, "fullCalcOnLoad")
        })?;
        Ok(awaits)
    }

    pub fn layout(&mut self, sheet: &str) -> Result<Layout> {
        let (mut id, mut path) = (None, None);
        self.scan("workbook.xml", |name, element| {
            if name == "sheet" && attribute(element, "name").as_deref() == Some(sheet) {
                id = attribute(element, "id");
            }
        })?;
        self.scan("workbook.xml.rels", |name, element| {
            if name == "Relationship" && attribute(element, "Id") == id {
                path = attribute(element, "Target");
            }
        })?;
        let (mut layout, mut row) = (Layout::default(), 0u64);
        self.scan(&path.ok_or_else(|| damaged("a sheet's part is missing"))?, |name, element| {
            match name {
                "row" => {
                    row = attribute(element, "r")
                        .and_then(|it| it.parse().ok())
                        .unwrap_or(row.saturating_add(1));
                    layout.hidden_rows.extend(is_set(element, "hidden").then_some(row));
                }
                "mergeCell" => {
                    let range = attribute(element, "ref").unwrap_or_default();
                    let ends = range
                        .split_once(':')
                        .and_then(|(first, last)| position(first).zip(position(last)));
                    let merged = ends.map(|((first_row, column), (last_row, _))| Merged {
                        first_row,
                        last_row,
                        column,
                    });
                    layout.merged.extend(merged.filter(|it| it.first_row < it.last_row));
                }
                _ => {}
            }
        })?;
        layout.hidden_rows.sort_unstable();
        layout.merged.sort_by_key(|it| it.first_row);
        Ok(layout)
    }
}
