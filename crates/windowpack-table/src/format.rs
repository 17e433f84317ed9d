//! The formats, as a user names them.

use std::str::FromStr;

/// The formats of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// A table separated by commas, semicolons, tabs, bars or spaces.
    Csv,
    /// Sizes and nothing else.
    List,
    /// An Excel workbook.
    Xlsx,
    /// JSON or JSON Lines.
    Json,
    /// BPPLIB, with or without demands.
    Bpplib,
    /// VPSolver's vector packing format.
    Vbp,
    /// A NumPy array.
    Npy,
    /// A Parquet table.
    Parquet,
    /// An Arrow IPC stream or file, also known as Feather.
    Arrow,
    /// A test report in JUnit XML.
    Junit,
}

impl FromStr for InputFormat {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "csv" | "tsv" => Ok(Self::Csv),
            "list" => Ok(Self::List),
            "xlsx" => Ok(Self::Xlsx),
            "json" | "jsonl" => Ok(Self::Json),
            "npy" => Ok(Self::Npy),
            "parquet" => Ok(Self::Parquet),
            "arrow" => Ok(Self::Arrow),
            "junit" => Ok(Self::Junit),
            "bpplib" => Ok(Self::Bpplib),
            "vbp" => Ok(Self::Vbp),
            _ => Err(
                "expected csv, tsv, list, xlsx, json, jsonl, npy, parquet, arrow, junit, bpplib or vbp",
            ),
        }
    }
}

/// What an item of a JUnit report is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestsBy {
    /// All cases of a test file.
    File,
    /// All cases of a class.
    Class,
    /// A single case.
    Case,
}

impl FromStr for TestsBy {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "file" => Ok(Self::File),
            "class" => Ok(Self::Class),
            "case" => Ok(Self::Case),
            _ => Err("expected file, class or case"),
        }
    }
}

/// In lower case, and before any `.gz`.
pub(crate) fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or(String::new(), |(_, end)| end.to_owned())
}
