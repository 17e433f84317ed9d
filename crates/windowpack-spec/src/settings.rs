//! The table of settings. The command line, the job file, Python and the web page take theirs from it.

use std::any::Any;
use std::sync::Arc;

use windowpack_core::{Oversize, Quantity};
use windowpack_diagnostic::{Table, Text};
use windowpack_table::{InputFormat, TestsBy};
use windowpack_units::costs::parse_cost;
use windowpack_units::{DecimalMark, Measure, SizeUnit};

use crate::bins::{StatedBin, parse_capacity, resource_names};
use crate::earlier::PlanTable;
use crate::label_rules::{limits, needs};
use crate::reserve;
use crate::role::Role;
use crate::setting::Kind::{Choice, Length, List, Switch, Value};
use crate::setting::Scope::{self, Items, Problem};
use crate::setting::{Headings, RuleCells, Setting, TotalRows, Uncounted, Unpriced};
use crate::setting::{among, columns, names, numbers, parsed, some, switch, whole};

/// Declares [`ReadOptions`] and [`SETTINGS`]. An entry has its help, its field, the rest of its [`Setting`],
/// and what reads its value. With `also`, the value sets other fields too.
macro_rules! settings {
    ($(#[doc = $help:literal] $field:ident: $type:ty = $setting:expr, $read:expr $(, also $also:expr)?;)*
     others { $($(#[$attribute:meta])* $other:ident: $other_type:ty,)* }) => {
        /// What the user says about a problem and its files. What is set here overrides the file, and what is
        /// `None` is detected.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct ReadOptions {
            $(#[doc = $help] pub $field: $type,)*
            $($(#[$attribute])* pub $other: $other_type,)*
        }

        /// Every setting, in the order in which help and the page show them.
        pub const SETTINGS: &[Setting] = &[$(Setting { help: $help.trim_ascii(), ..$setting }),*];

        impl ReadOptions {
            fn set_own(&mut self, name: &str, text: &str) -> Result<(), Text> {
                $(if name == $setting.name {
                    self.$field = $read(text)?;
                    $($also(self, text)?;)?
                    return Ok(());
                })*
                Err("a command or a job has no such option".into())
            }

            fn fill_from(&mut self, other: Self) {
                $(if self.$field == <$type>::default() { self.$field = other.$field })*
                $(if self.$other == <$other_type>::default() { self.$other = other.$other })*
            }

            /// The value of each of the [`SETTINGS`].
            fn values(&self) -> Vec<&dyn Any> {
                vec![$(&self.$field),*]
            }
        }
    };
}

const fn column(name: &'static str, scope: Scope) -> Setting {
    Setting::new(name, scope, Value("COLUMN"))
}

settings! {
    /// The space lost between two pieces. Default: 0
    kerf: Option<Measure> = Setting::new("kerf", Problem, Length("W"))
        .shown("Kerf", "Width of the saw’s cut"), some;
    /// The length lost at each end of a new bar, and not of an offcut or a bin that states its own. Default: 0
    trim: Option<Measure> = Setting::new("trim", Problem, Length("W"))
        .shown("Trim", "At each end of a new bar"), some;
    /// Report remainders this long as reusable, and gather the waste into them
    keep_offcuts: Option<Measure> = Setting::new("keep-offcuts", Problem, Length("LENGTH"))
        .shown("Shortest offcut", "Keep this and longer"), some;
    /// Keep the cost, and look for the fewest distinct patterns, each of which is a set-up of the saw
    few_patterns: bool = Setting::new("few-patterns", Problem, Switch)
        .shown("Few patterns", "Fewer set-ups of the saw, at the same cost"), switch;
    /// Use this many bins, and make the largest load as small as possible; a capacity then caps it. With several resources, a load is the fullest share of any
    bin_count: Option<u64> = Setting::new("bin-count", Problem, Value("M"))
        .shown("Number of workers", "If not all are named"), whole;
    /// Use one bin for each of these speeds, such as 2,1,1, and make the largest load divided by its speed as small as possible
    speeds: Option<Vec<Quantity>> = Setting::new("speeds", Problem, List("S,..."))
        .shown("Speeds", "One for each worker, such as 2, 1, 1"), numbers;
    /// Use one bin for each of these people or machines; reports and pins then go by their names
    workers: Option<Vec<String>> = Setting::new("workers", Problem, List("NAME,...")), names;
    /// The capacity of a bin, such as 512, 6m or 4.7GB, or one for each resource by its column, as in cpu=8,memory=32GiB; needed unless the file states it
    capacity: Option<Measure> = Setting::new("capacity", Problem, Value("C"))
        .shown("Capacity", "The most that one can take"), later, also set_capacity;
    /// The most items in a bin
    max_items: Option<u64> = Setting::new("max-items", Problem, Value("K"))
        .shown("Most pieces in one", "Empty for no limit"), whole;
    /// The most different labels of a column in a bin, such as customer=3; an empty cell does not count. May be repeated
    max_labels: Vec<(String, u64)> = Setting::new("max-labels", Problem, List("COLUMN=K"))
        .shown("Most different in one", "A column and a number, such as Customer=3"), limits;
    /// The most items in a bin, copies included, with any one label of a column, such as service=2. May be repeated
    max_per_label: Vec<(String, u64)> = Setting::new("max-per-label", Problem, List("COLUMN=N"))
        .shown("Most alike in one", "A column and a number, such as Service=2"), limits;
    /// What is taken off every bin that is used, such as 25kg, or cpu=300m,memory=1Gi for several resources
    reserve: Vec<(String, Measure)> = Setting::new("reserve", Problem, Value("AMOUNT"))
        .shown("Reserve in each", "Such as 25 kg, or Weight=25 kg among several limits"), reserve::parse;
    /// The cost of a bin, in the money of the penalties. Default: 1
    bin_cost: Option<Quantity> = Setting::new("bin-cost", Problem, Value("X"))
        .shown("Cost of each", "Where the stock is one size without a price"), later, also set_cost;
    /// Make the number of bins a multiple of this, with none of them empty
    bin_multiple: Option<u64> = Setting::new("bin-multiple", Problem, Value("D"))
        .shown("Use a multiple of", "Such as 4, for full sets of four"), whole;
    /// Use the fewest bins, and then make the largest load as small as possible in each group
    balance: bool = Setting::new("balance", Problem, Switch)
        .shown("Even loads", "Use the fewest, and then level them"), switch;
    /// What to do with an item larger than a bin. Default: error
    oversize: Oversize = Setting::new("oversize", Problem, Choice("POLICY",
        &[("error", "Is an error"), ("skip", "Leave it out"), ("own-bin", "Give it one of its own")]))
        .shown("A piece that fits nowhere", ""), parsed;
    /// Count each size as the next multiple of this, such as a disc's 2KiB sectors
    round_up: Option<Measure> = Setting::new("round-up", Problem, Length("M"))
        .shown("Round-up", "Sizes count as the next multiple of this"), some;
    /// The sign or code that the cut sheet writes beside costs, such as € or CHF. Default: that of the costs
    currency: Option<String> = Setting::new("currency", Problem, Value("SIGN"))
        .shown("Currency", "If the prices show none"), some;
    /// How many bins there are of a kind whose count a table of stock does not give. Default: unlimited, but one of a vehicle with an id, and one of a free kind beside priced ones
    uncounted: Option<Uncounted> = Setting::new("uncounted", Problem, Choice("POLICY",
        &[("", "Detect"), ("unlimited", "Any number"), ("one", "One of each"), ("one-if-free", "One, if it is free")]))
        .shown("Stock without a quantity", ""),
        among([("unlimited", Uncounted::Unlimited), ("one", Uncounted::One), ("one-if-free", Uncounted::OneIfFree)]);
    /// What a kind of bin without a price costs, beside others that have one: nothing, or as much for its capacity as the dearest. Default: ask
    unpriced: Option<Unpriced> = Setting::new("unpriced", Problem, Choice("POLICY",
        &[("", "Ask"), ("free", "Is paid for"), ("dearest", "Costs as the dearest")]))
        .shown("Stock without a price", ""), among([("free", Unpriced::Free), ("dearest", Unpriced::Dearest)]);
    /// With --from: the bins that are cut or loaded already and stay exactly as they are, as that file calls them, such as 0-4,9
    frozen: Option<Vec<String>> = Setting::new("frozen", Problem, List("BIN,...")), names;
    /// With --from: the most pieces that may change bins
    max_moves: Option<u64> = Setting::new("max-moves", Problem, Value("N")), whole;
    /// Carry the other columns of the items into the tables that are written
    keep_columns: bool = Setting::new("keep-columns", Problem, Switch)
        .shown("Keep other columns", "In the workbook and the CSV"), switch;
    /// Compare groups and labels as they are written, so that Pod and pod differ
    exact_labels: bool = Setting::new("exact-labels", Problem, Switch)
        .shown("Exact labels", "Oak and oak differ"), switch;

    /// The format of the file. Default: detected
    format: Option<InputFormat> = Setting::new("input-format", Scope::Table, Choice("FORMAT", &[
        ("", ""), ("csv", ""), ("tsv", ""), ("list", ""), ("xlsx", ""), ("json", ""), ("jsonl", ""), ("npy", ""),
        ("parquet", ""), ("arrow", ""), ("junit", ""), ("bpplib", ""), ("vbp", "")])), some;
    /// The text encoding, by its name on the web, such as shift_jis. Default: detected
    encoding: Option<String> = Setting::new("encoding", Scope::Table, Value("NAME")), some;
    /// The sheet of a workbook
    sheet: Option<String> = Setting::new("sheet", Scope::Table, Value("NAME")), some;
    /// The column of sizes, by header, by a dotted path into nested data, or by position from 1; for several resources, one for each, as in cpu,memory
    size_column: Option<String> = column("size-column", Scope::Table), some;
    /// The column of counts, or none
    count_column: Option<String> = column("count-column", Scope::Table), some;
    /// The column of penalties, or none
    penalty_column: Option<String> = column("penalty-column", Scope::Table), some;
    /// The column of names, or none
    name_column: Option<String> = column("name-column", Scope::Table), some;
    /// The column of groups that never share a bin, several parted by commas, or none. Default: a material, a profile or a cross-section
    group_column: Option<String> = column("group-column", Scope::Table), some;
    /// The column of labels whose items must share a bin, or none; an empty cell is free
    together_column: Option<String> = column("together-column", Items), some;
    /// The column of labels of which no two items, copies included, may share a bin, or none; an empty cell is free
    apart_column: Option<String> = column("apart-column", Items), some;
    /// Whether the cells of those two columns are labels, or name other rows. Default: detected
    rule_cells: Option<RuleCells> = Setting::new("rule-cells", Items, Choice("KIND",
        &[("", "Detect"), ("labels", "Labels"), ("pairs", "Names of other rows")]))
        .shown("Cells of a rule hold", ""), among([("labels", RuleCells::Labels), ("pairs", RuleCells::Pairs)]);
    /// The column of each item's bin, or none: its name in the stock or, among a fixed number, its number from 0 or its worker; an empty cell is free
    pin_column: Option<String> = column("pin-column", Items), some;
    /// A column of what each item needs: it goes only into a kind of bin whose cell in the stock has one of its values, which are parted by |; an empty cell needs or offers nothing, and * offers all. May be repeated
    needs_columns: Vec<(String, Option<String>)> = Setting::new("needs-column", Items, List("NAME[=STOCK_NAME]")), needs;
    /// The columns that are read as if they were empty, by position from 1
    unused_columns: Vec<usize> = Setting::new("unused-columns", Scope::Table, List("N,...")), columns;
    /// The columns that are still asked about, although an option has settled their role, by position from 1
    open_columns: Vec<usize> = Setting::new("open-columns", Scope::Table, Value("N,...")), columns;
    /// The columns whose sizes are for all pieces of a row together, by position from 1; none says that there are no others
    total_columns: Vec<usize> = Setting::new("total-columns", Items, List("N,..."))
        .shown("Columns of row totals", "Their sizes are divided by the quantity"), columns, also set_totals;
    /// Read only the rows with this value, such as enabled=true, or none for all rows
    filter: Option<String> = Setting::new("where", Scope::Table, Value("COLUMN=VALUE"))
        .shown("Use only rows where", "Column=value"), some;
    /// What an item of a JUnit report is. Default: file where the report names files, else class
    tests_by: Option<TestsBy> = Setting::new("tests-by", Items, Choice("UNIT",
        &[("", ""), ("file", ""), ("class", ""), ("case", "")])), some;
    /// The unit of sizes that have none, such as mm, s, or KiB for du
    size_unit: Option<SizeUnit> = Setting::new("size-unit", Scope::Table, Value("UNIT"))
        .shown("Unit of plain numbers", "Such as mm, in, kg or min"), some;
    /// The decimal mark, for numbers like 1,234; with ask, 1.234 needs evidence too. Default: detected
    decimal_mark: Option<DecimalMark> = Setting::new("decimal-mark", Scope::Table, Choice("MARK",
        &[("", "Detect"), ("point", "Point, as in 1,234.5"), ("comma", "Comma, as in 1.234,5"), ("ask", "Ask about 1.234")]))
        .shown("Decimal mark", ""), later, also set_mark;
    /// Rows labelled "Total": check that they are sums and leave them out, skip all, or keep all. Default: check
    total_rows: TotalRows = Setting::new("total-rows", Scope::Table, Choice("POLICY",
        &[("check", "Check the sum"), ("skip", "Skip totals"), ("keep", "Keep them as rows")]))
        .shown("Rows called “Total”", ""), parsed;
    /// The lines that hold totals or are no items for another reason, counted from 1
    skip_lines: Vec<usize> = Setting::new("skip-lines", Scope::Table, List("N,..."))
        .shown("Rows to leave out", "The header is row 1"), columns;
    /// What rows that hold only a heading mean: the group of the rows below, or nothing. Default: nothing, with a doubt in a cut list
    headings: Option<Headings> = Setting::new("headings", Scope::Table, Choice("POLICY",
        &[("", "Ask"), ("groups", "Name the material"), ("skip", "Mean nothing")]))
        .shown("Headings between rows", ""), among([("groups", Headings::Groups), ("skip", Headings::Skip)]);

    others {
        /// In place of `capacity`: the capacity in each resource, by the name of its column.
        resources: Vec<(String, Measure)>,
        /// The kinds of bin, in place of a capacity and a bin cost.
        bins: Option<Vec<StatedBin>>,
        /// Just these names are packed, in sorted order. Each gets the sizes of the rows that it holds, as a file
        /// holds its tests, or else the median of the others. Files may then be missing.
        names: Option<Vec<String>>,
        /// Whether an input without a capacity is read all the same, to be looked at and not solved.
        is_preview: bool,
        /// The plan to stay near.
        #[doc(hidden)] earlier: Option<Arc<PlanTable>>,
        /// What the twins of the settings say about the stock's file.
        #[doc(hidden)] of_stock: Option<Box<ReadOptions>>,
        #[doc(hidden)] written_bin_cost: Option<Measure>,
        /// Whether `capacity` is the one row of a table of stock.
        #[doc(hidden)] is_capacity_tabled: bool,
        #[doc(hidden)] distrusts_points: bool,
        #[doc(hidden)] has_no_other_totals: bool,
    }
}

/// For a field that `also` sets.
fn later<T>(_: &str) -> Result<Option<T>, Text> {
    Ok(None)
}

fn set_capacity(options: &mut ReadOptions, text: &str) -> Result<(), Text> {
    parse_capacity(text).map(|bin| options.state_capacity(bin))
}

fn set_cost(options: &mut ReadOptions, text: &str) -> Result<(), Text> {
    let cost = options.written_bin_cost.insert(parse_cost(text)?);
    options.bin_cost = Some(cost.value().clone());
    Ok(())
}

fn set_totals(options: &mut ReadOptions, text: &str) -> Result<(), Text> {
    options.has_no_other_totals = text.split(',').any(|part| part == "none");
    Ok(())
}

fn set_mark(options: &mut ReadOptions, text: &str) -> Result<(), Text> {
    options.distrusts_points = text == "ask";
    options.decimal_mark = if options.distrusts_points { None } else { some(text)? };
    Ok(())
}

/// The name that the setting `name` has for the stock. One about the whole problem keeps its own.
pub fn twin_of(name: &str) -> String {
    match SETTINGS.iter().any(|setting| setting.name == name && setting.scope != Problem) {
        true if name == "penalty-column" => "stock-cost-column".into(),
        true => format!("stock-{name}"),
        false => name.into(),
    }
}

impl ReadOptions {
    /// Sets a setting by its name on the command line, such as `kerf` or `stock-cost-column`. The error says
    /// what is expected.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Text> {
        let Some(own) = name.strip_prefix("stock-") else { return self.set_own(name, text) };
        let is_meant = |it: &&Setting| it.name == own || twin_of(it.name) == name;
        match SETTINGS.iter().find(is_meant).map(|setting| (setting.scope, setting.name)) {
            Some((Scope::Table, name)) => self.of_stock.get_or_insert_default().set_own(name, text),
            Some((Items, _)) if text == "none" => Ok(()),
            Some((Items, _)) => Err("only the items have that, and a stock does not".into()),
            _ => Err("a command or a job has no such option".into()),
        }
    }
}

#[doc(hidden)]
impl ReadOptions {
    /// These options, and for what they leave open those that a file has `stated`.
    pub fn or(mut self, mut stated: Self) -> Self {
        if self.has_bins() {
            (stated.capacity, stated.resources, stated.bins) = Default::default();
        }
        if self.bins.is_some() || self.bin_cost.is_some() {
            (stated.bin_cost, stated.written_bin_cost) = Default::default();
        }
        stated.bin_count.take_if(|_| self.speeds.is_some() || self.workers.is_some());
        if let Some((own, other)) = self.of_stock.as_mut().zip(stated.of_stock.clone()) {
            own.fill_from(*other);
        }
        self.fill_from(stated);
        self
    }

    /// The options for the file of this `table`. A stock has the items' encoding and decimal mark by default.
    pub fn for_table(&self, table: Table) -> Self {
        if table == Table::Items {
            return self.clone();
        }
        let own = self.of_stock.as_deref().cloned().unwrap_or_default();
        let (encoding, decimal_mark) =
            (self.encoding.clone(), self.decimal_mark.filter(|_| !own.distrusts_points));
        let Self { uncounted, unpriced, exact_labels, .. } = *self;
        own.or(Self {
            needs_columns: self.needs_columns.clone(),
            encoding,
            decimal_mark,
            uncounted,
            unpriced,
            exact_labels,
            ..Self::default()
        })
    }

    /// Each setting that is measured like the sizes and has a value.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = (&'static Setting, &Measure)> {
        let all = SETTINGS.iter().zip(self.values());
        all.filter(|(setting, _)| matches!(setting.kind, Length(_))).filter_map(
            |(setting, value)| Some((setting, value.downcast_ref::<Option<Measure>>()?.as_ref()?)),
        )
    }

    /// What they call the column of `role`.
    pub fn column(&self, role: Role) -> Option<&str> {
        let at = SETTINGS.iter().position(|setting| setting.name == role.setting())?;
        let choice = self.values()[at].downcast_ref::<Option<String>>()?.as_deref()?;
        if role == Role::Filter { choice.split('=').next() } else { Some(choice) }
    }

    /// What they call each column that they give one of these `roles`, or a rule on labels.
    pub fn columns(&self, roles: impl IntoIterator<Item = Role>) -> Vec<&str> {
        let own = roles.into_iter().filter_map(|role| self.column(role));
        own.chain(self.label_rules().map(|(choice, _)| choice)).collect()
    }

    /// The value that the rows must have in the filter's column.
    pub fn wanted_value(&self) -> Option<&str> {
        self.filter.as_deref()?.split_once('=').map(|(_, value)| value.trim())
    }

    /// Takes the capacity of `bin`, or that of each of its resources.
    pub fn state_capacity(&mut self, bin: StatedBin) {
        self.is_capacity_tabled = bin.row.line.is_some();
        self.capacity = Some(bin.capacity).filter(|_| bin.resources.is_empty());
        self.resources = bin.resources;
    }

    pub fn has_capacity(&self) -> bool {
        self.capacity.is_some() || !self.resources.is_empty()
    }

    /// Whether they state a capacity or bins, which then replace those of a file.
    pub fn has_bins(&self) -> bool {
        self.has_capacity() || self.bins.is_some()
    }

    /// The kinds of bin. One capacity counts as one kind.
    pub fn kinds(&self) -> Vec<StatedBin> {
        match &self.bins {
            Some(bins) => bins.clone(),
            None if self.resources.is_empty() => {
                self.capacity.iter().cloned().map(StatedBin::new).collect()
            }
            None => vec![StatedBin::of_resources(self.resources.clone())],
        }
    }

    /// The fixed number of bins, which speeds and workers imply.
    pub fn fixed_bins(&self) -> Option<u64> {
        let listed = self.speeds.as_ref().map(Vec::len).or(self.workers.as_ref().map(Vec::len));
        self.bin_count.or(listed.map(|count| count as u64))
    }

    /// Whether the problem is about loads or a number of bins, and so can have no penalties.
    pub fn is_balanced(&self) -> bool {
        self.balance || !self.takes_groups()
    }

    /// A number of bins is one for all items.
    pub fn takes_groups(&self) -> bool {
        self.fixed_bins().or(self.bin_multiple).is_none()
    }

    /// The headers that they expect of the sizes: those chosen, or else the bins' several resources.
    pub fn size_headers(&self) -> Vec<String> {
        let mut stated = resource_names(&self.kinds());
        if self.bins.is_some() && stated.len() == 1 {
            stated.clear();
        }
        match &self.size_column {
            Some(choice) if stated.is_empty() => vec![choice.clone()],
            Some(choice) => choice.split(',').map(|it| it.trim().to_owned()).collect(),
            None => stated,
        }
    }
}
