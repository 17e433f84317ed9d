//! The kinds of diagnostic. `windowpack-cli/tests/command_line/diagnostics.rs` has an input that provokes each.

macro_rules! codes {
    ($($code:ident),* $(,)?) => {
        /// What a diagnostic is about. In JSON it is written as in `bad-number`.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
        #[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "the names say it")]
        pub enum Code { #[default] $($code),* }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$code),*];
        }
    };
}

codes! {
    // Files.
    Unreadable, TooLarge, Damaged, UnknownFormat, NewerVersion, BadText, GuessedEncoding,
    NoFiles, RepeatedFile, UnlikeFiles, UnlikeColumns, PassedOver, BeyondThePage,
    // Finding the table in a file.
    SeveralTables, OtherCollection, WhichSheet, HiddenSheets, HiddenRows, Layout, NoHeader,
    AmbiguousFormat, GuessedFormat, AmbiguousOrder, GuessedOrder, SwappedOrder, Malformed,
    AmbiguousList, NotATable, NoTestFiles, UntimedTests,
    // Columns.
    NoSuchColumn, AmbiguousColumn, NoSizes, OnlyZeros, OtherSizes, OtherCounts, MayBeNoCounts,
    MayBeGroups, SpelledApart, MayBeRule, MayBeSwitch, MissingResource, OtherResource,
    MayBeTotals, StockDefault, SharedColumn, Uncounted,
    // Cells and rows.
    BadCell, StrayCell, AmbiguousNumber, WrongTotal, MayBeTotalRow, NestedFolder, NoRows,
    EmptyGroup, PlaceholderLabel, GuessedSizes, UnmatchedNames, UnlikeRows,
    MayBeHeadings, MergedLabels, IdleRule, MayBePairs, ReadAsPairs,
    // Units and money.
    UnlikeUnits, BareSizes, BareSetting, ByteLetters, OverriddenUnit, Comma, MayBeThousands,
    MayBeBlocks, TinyItems, UnusableRate, MixedCurrencies, UnsureUnit, MayBeHours,
    LargeSetting,
    // The problem.
    BadSetting, NoCapacity, MayBeCapacities, ReplacedBins, IdleLimit, Unpriced, StockTrim,
    StockGroups, Oversize, BrokenRule, Unsupported,
    // The earlier plan.
    NotAPlan, Changes, FewMatches, UnclearPlan, FrozenBin,
}
