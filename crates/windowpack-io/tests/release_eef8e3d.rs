//! A program written against release eef8e3d. It must keep working, so it is never edited.

#![allow(deprecated)]

use windowpack_core::{Certificate, Oversize, Packing, Pattern, PriceList, Quantity, Slot};
use windowpack_core::{Solution, Stop};
use windowpack_io::*;

#[test]
fn reading_and_writing() {
    let mut options = ReadOptions::default();
    options.capacity = Some("1kB".parse::<Measure>().unwrap());
    options.kerf = Some(Measure::from(Quantity::ONE));
    (options.max_items, options.bin_cost, options.oversize) =
        (Some(2), Some(3.into()), Oversize::Skip);
    (options.format, options.encoding) = (Some(InputFormat::Csv), Some("utf-8".into()));
    (options.decimal_mark, options.total_rows) = (Some(DecimalMark::Comma), TotalRows::Check);
    (options.size_column, options.count_column) = (Some("b".into()), Some("3".into()));
    (options.name_column, options.penalty_column) = (Some("a".into()), Some("none".into()));
    options.sheet = None;
    assert_eq!(options.capacity.as_ref().map(Measure::value), Some(&1000.into()));

    let bytes = read_limited("a;b;c;d\nleg;400,5;2;\n".as_bytes(), None, "in").unwrap();
    let Input { instance, names, notes, .. } = read_instance(&bytes, "in", &options).unwrap();
    assert_eq!((instance.capacity(), instance.items()[0].count()), (&1000.into(), 2));
    assert_eq!((names.get(0), notes.is_empty()), (Some("leg"), false));
    let error: Box<ReadError> = read_instance(b"a;b;c\nleg;x;2\n", "in", &options).unwrap_err();
    assert_eq!(error.line(), Some(2));

    let packing = Packing::new(vec![Pattern::new(1, vec![Slot::new(0, 2)])], vec![]);
    let certificate = Certificate::new(0.into(), 1.into(), 1.into(), PriceList::default());
    let solution = Solution::new(packing, 3.into(), 0.into(), certificate, Stop::Finished);
    let report = Report::new(&instance, &solution).names(&names).terminal_width(80);
    let written = |format: OutputFormat| {
        let mut bytes = Vec::new();
        report.write(format, &mut bytes).unwrap();
        bytes
    };
    assert_eq!(
        written(OutputFormat::Csv),
        b"bin,item,name,size,count,status\n0,0,leg,400.5,2,packed\n"
    );
    for format in [OutputFormat::Json, OutputFormat::from_extension("wpk").unwrap()] {
        assert_eq!(read_solution(&written(format), "in").as_ref(), Ok(&solution));
    }
    assert!(written("text".parse().unwrap()).starts_with(b"bins"));
    assert!(written(OutputFormat::Html).starts_with(b"<!doctype html>"));
    assert!(report.html_fragment(5).contains("leg") && report.oversize_note().is_none());
    assert!(!Report::new(&instance, &solution).anonymous().html_fragment(5).contains("#0"));
}

#[test]
fn names() {
    let mut names: Names = ["a", ""].into_iter().collect();
    names.push("c");
    assert_eq!([0, 1, 2].map(|item| names.get(item)), [Some("a"), None, Some("c")]);
    assert_eq!(printable("a\nb"), "a b");
}
