//! What only a workbook can hold: formulas, merged cells, and hidden rows and sheets.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::support::{assert_says, notes, options, read};

/// A sheet with a header and the lengths 1 and 2 in oak and ash, after `change`.
fn changed(change: impl FnOnce(&mut Worksheet)) -> Workbook {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Length", "Material"]).unwrap();
    sheet.write_column(1, 0, [1, 2]).unwrap().write_column(1, 1, ["oak", "ash"]).unwrap();
    change(sheet);
    workbook
}

fn saved(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    changed(change).save_to_buffer().unwrap()
}

#[test]
fn a_formula_means_what_the_spreadsheet_shows() {
    let with = |result: &str| {
        let formula = Formula::new("=1.1*3").set_result(result);
        read(saved(|sheet| _ = sheet.write(1, 0, formula).unwrap()), &options("9"))
    };
    assert_eq!(with("3.3000000000000003"), "3.3 [oak]; 2 [ash]");
    // Libraries that compute nothing store a zero.
    assert_says(&with("0"), "open");
    assert_says(&with(""), "line 2");
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let bytes = saved(|sheet| {
        sheet.write_column(3, 0, [3, 4]).unwrap();
        sheet.merge_range(3, 1, 4, 1, "elm", &Format::new()).unwrap();
    });
    assert_eq!(read(bytes, &options("9")), "1 [oak]; 2 [ash]; 3 [elm]; 4 [elm]");
}

#[test]
fn hidden_rows_are_read_with_a_note_and_hidden_sheets_are_not() {
    let mut workbook = changed(|sheet| _ = sheet.set_row_hidden(2).unwrap());
    workbook.add_worksheet().set_hidden(true).write(0, 0, "size").unwrap().write(1, 0, 7).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    assert_eq!(read(&bytes, &options("9")), "1 [oak]; 2 [ash]");
    assert_says(&notes(&bytes, &options("9")), "1 hidden or filtered row(s)");
    assert_says(&notes(&bytes, &options("9")), "1 hidden sheet(s)");
}

#[test]
fn a_far_off_cell_allocates_no_grid() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet
        .write(0, 0, "size")
        .unwrap()
        .write(1, 0, 4)
        .unwrap()
        .write(1_048_575, 16_383, "note")
        .unwrap();
    assert!(read(workbook.save_to_buffer().unwrap(), &options("5")).contains("line 1048576"));
}
