//! All files that a command names: the items, the stock, the list of names and the earlier plan.

use std::io;
use std::path::{Path, PathBuf};

use windowpack_diagnostic::{Result, Table, error, note};
use windowpack_spec::{ReadOptions, Reading, StatedBin};
use windowpack_table::folders::files_of;
use windowpack_table::{read_limited, read_names};

use crate::earlier::read_plan;
use crate::outcome::Outcome;
use crate::read::{open, read_paths, read_streamed};
use crate::stock::Stock;

const STDIN: &str = "standard input";

/// Where kinds of bin come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum BinSource {
    /// One kind.
    Kind(Box<StatedBin>),
    /// A file with a table of them.
    Table(PathBuf),
}

/// The files that state a problem. The path `-` is standard input.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// The files and folders of the items.
    pub items: Vec<PathBuf>,
    /// The kinds of bin, in order.
    pub bins: Vec<BinSource>,
    /// The list for [`ReadOptions::names`].
    pub names: Option<PathBuf>,
    /// An earlier plan to stay near, as a table of names and bins.
    pub earlier: Option<PathBuf>,
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What `parse` makes of a whole file, given its bytes and its name.
pub fn read_whole<T>(path: &Path, parse: impl FnOnce(&[u8], &str) -> Result<T>) -> Result<T> {
    if is_stdin(path) {
        return parse(&read_limited(io::stdin().lock(), None, STDIN)?, STDIN);
    }
    let (file, name) = (open(path)?, path.to_string_lossy());
    parse(&read_limited(&file, file.metadata().ok().map(|it| it.len()), &name)?, &name)
}

impl Sources {
    fn beside_items(&self) -> impl Iterator<Item = &PathBuf> {
        let tables = self.bins.iter().filter_map(|source| match source {
            BinSource::Table(path) => Some(path),
            BinSource::Kind(_) => None,
        });
        tables.chain(&self.names).chain(&self.earlier)
    }

    /// Every file that would be read, with those in folders.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        let items = files_of(&self.items, self.names.is_some(), &mut Vec::new())?;
        Ok(items.into_iter().chain(self.beside_items().cloned()).collect())
    }

    /// Reads them all.
    pub fn read(&self, options: &ReadOptions) -> Outcome {
        let (mut options, mut stocks) = (options.clone(), Vec::new());
        let outcome = match (self.read_beside_items(&mut options, &mut stocks), &self.items[..]) {
            (Err(error), _) => Outcome::new(Reading::default(), Err(error)),
            (Ok(()), [only]) if is_stdin(only) => {
                read_streamed(&mut io::stdin().lock(), STDIN, &options)
            }
            (Ok(()), paths) => read_paths(&Vec::from_iter(paths.iter().map(|it| &**it)), &options),
        };
        let mut outcome = outcome.with_stocks(stocks, &options);
        if options.of_stock.is_some() && outcome.stocks.is_empty() {
            let note = note!(PassedOver; "no table of stock is read, so the options about it have no effect");
            outcome.reading.add([note]);
        }
        outcome.with_stocks([], &options)
    }

    fn read_beside_items(
        &self,
        options: &mut ReadOptions,
        stocks: &mut Vec<Reading>,
    ) -> Result<()> {
        if self.items.iter().chain(self.beside_items()).filter(|path| is_stdin(path)).count() > 1 {
            return Err(
                error!(RepeatedFile, "only one of the files can be standard input"; "name the others"),
            );
        }
        if self.items.len() > 1 && self.items.iter().any(|path| is_stdin(path)) {
            return Err(
                error!(UnlikeFiles, "standard input cannot be one of several files"; "name a file for it"),
            );
        }
        for source in &self.bins {
            let kinds = match source {
                BinSource::Kind(kind) => vec![*kind.clone()],
                BinSource::Table(path) => {
                    let own = options.for_table(Table::Stock);
                    let stock =
                        read_whole(path, |bytes, name| Ok(Stock::of_file(bytes, name, own)))?;
                    stocks.push(stock.reading);
                    stock.bins?
                }
            };
            options.bins.get_or_insert_default().extend(kinds);
        }
        if let Some(path) = &self.names {
            options.names = Some(read_whole(path, read_names)?);
        }
        if let Some(path) = &self.earlier {
            options.earlier = Some(read_whole(path, read_plan)?.into());
        }
        Ok(())
    }
}
