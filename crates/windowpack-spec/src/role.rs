//! What a column can hold.

use windowpack_diagnostic::Table;

/// What a column holds. In a table of bins, the size is the capacity and the penalty is the cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The size of one piece.
    Size,
    /// The number of pieces that the row stands for.
    Count,
    /// The cost of leaving one piece out.
    Penalty,
    /// A label that keeps pieces apart. Several columns may have this role.
    Group,
    /// What the plan calls the row.
    Name,
    /// The unit of the size.
    Unit,
    /// The value that decides whether the row is read.
    Filter,
    /// A label whose pieces share a bin.
    Together,
    /// A label of which no bin holds two pieces.
    Apart,
    /// The number of the row's bin.
    Pin,
    /// In a table of bins, what is lost at each end of a bar.
    Trim,
    /// In a table of bins, what the cost is for, such as a metre or the whole bar.
    Per,
    /// What a piece needs of its bin or, in a table of bins, what a kind offers. Several columns may have this role.
    Needs,
    /// A label of which a bin holds only so many. Several columns may have this role.
    Label,
}

#[doc(hidden)]
impl Role {
    pub const ALL: [Self; 14] = {
        use Role::*;
        [
            Size, Count, Penalty, Group, Name, Unit, Filter, Together, Apart, Pin, Trim, Per,
            Needs, Label,
        ]
    };
    pub const OF_PLACEMENT: [Self; 3] = [Self::Together, Self::Apart, Self::Pin];

    /// Such as "size".
    pub fn noun(self) -> &'static str {
        [
            "size", "count", "penalty", "group", "name", "unit", "filter", "together", "apart",
            "pin", "trim", "per", "needs", "label",
        ][self as usize]
    }

    pub fn noun_in(self, table: Table) -> &'static str {
        match (table, self) {
            (Table::Stock, Self::Size) => "capacity",
            (Table::Stock, Self::Penalty) => "cost",
            (Table::Stock, Self::Needs) => "offers",
            _ => self.noun(),
        }
    }

    /// The name of the setting that chooses its column.
    pub fn setting(self) -> String {
        if self == Self::Filter { "where".into() } else { format!("{}-column", self.noun()) }
    }
}
