//! The result of a run.

use crate::{Certificate, Ledger, Packing, Quantity, SearchProof, Setting, Slot};

/// Declares an enum whose variants have fixed names in files.
macro_rules! named_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $name {
            /// The name in files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            /// The value with this name in files.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

named_enum! {
    /// Whether all items are placed, and whether the cost is known to be the least possible.
    Status {
        /// The cost equals the lower bound.
        Optimal = "optimal",
        /// The packing is valid, and a cheaper one may exist.
        Feasible = "feasible",
        /// The stock is proved not to hold all items. The packing holds what was found to fit.
        Infeasible = "infeasible",
        /// No packing of all items was found, and none was ruled out.
        Unknown = "unknown",
    }
}

named_enum! {
    /// What a solution's cost and bounds measure.
    Objective {
        /// The cost of the bins plus the penalties.
        Cost = "cost",
        /// The load of the fullest of a fixed number of bins.
        LargestLoad = "largest-load",
    }
}

named_enum! {
    /// Why a run ended.
    Stop {
        /// The cost met the lower bound.
        Proved = "proved",
        /// The requested gap was reached.
        Gap = "gap",
        /// The method ran all its steps.
        Finished = "finished",
        /// The time limit was reached.
        TimeLimit = "time-limit",
        /// The work limit was reached.
        WorkLimit = "work-limit",
        /// The run was cancelled.
        Cancelled = "cancelled",
        /// A linear program could not be solved.
        LpFailure = "lp-failure",
    }
}

named_enum! {
    /// What the lower bound rests on.
    Proof {
        /// The certificate proves all of it.
        Certificate = "certificate",
        /// The part above the certificate's bound was proved by the solver's exact search.
        Search = "search",
    }
}

named_enum! {
    /// Which of the paper's three schemes ran.
    SchemeCase {
        /// A count limit of at most 1/epsilon².
        SmallK = "small-k",
        /// A larger count limit, or none.
        Windows = "windows",
        /// Items with penalties.
        Rejection = "rejection",
    }
}

/// The reusable remainder of each bin of a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offcut {
    /// The index of the pattern in the packing.
    pub pattern: usize,
    /// The length that remains after the last cut.
    pub length: Quantity,
}

impl Offcut {
    /// A remainder of `length` in each bin of `pattern`.
    pub fn new(pattern: usize, length: Quantity) -> Self {
        Self { pattern, length }
    }
}

/// How many distinct patterns a packing has. Those that differ only in the items' names count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternCount {
    /// The number of [set-ups](crate::Instance::setups).
    pub count: u64,
    /// No packing of the same items has fewer, at any cost.
    pub lower_bound: u64,
}

impl PatternCount {
    /// A count with its bound.
    pub fn new(count: u64, lower_bound: u64) -> Self {
        Self { count, lower_bound }
    }
}

/// Some copies of an item that leave their bin of an [earlier plan](crate::EarlierPlan).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The item and the copies.
    pub slot: Slot,
    /// The number of that bin.
    pub from: u64,
    /// The number of their new bin, unless they are left out.
    pub to: Option<u64>,
}

impl Move {
    /// A move from its parts.
    pub fn new(slot: Slot, from: u64, to: Option<u64>) -> Self {
        Self { slot, from, to }
    }
}

/// How a packing differs from the earlier plan.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moves {
    /// By rising item.
    pub list: Vec<Move>,
    /// No packing that costs as little has fewer copies move.
    pub lower_bound: u64,
}

impl Moves {
    /// The number of copies that move.
    pub fn count(&self) -> u64 {
        self.list.iter().fold(0, |sum, it| sum.saturating_add(it.slot.count))
    }
}

/// How much of one of several resources some bins hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ResourceFill {
    /// The resource's name.
    pub name: String,
    /// What the items take of it. An oversize item counts as filling its bin.
    pub load: Quantity,
    /// What the bins have of it together.
    pub capacity: Quantity,
}

impl ResourceFill {
    /// A fill from its parts.
    pub fn new(name: String, load: Quantity, capacity: Quantity) -> Self {
        Self { name, load, capacity }
    }

    /// The index of the resource that binds: the first of the fullest, unless all are empty.
    pub fn binding(fills: &[Self]) -> Option<usize> {
        let shares = fills.iter().enumerate().rev().filter(|it| !it.1.load.is_zero());
        shares.max_by_key(|(_, it)| it.load.checked_div(&it.capacity)).map(|it| it.0)
    }
}

/// One group's part of a [`Solution`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupSolution {
    /// The group's name.
    pub name: String,
    /// The indices of its patterns in the packing, rising.
    pub patterns: Vec<usize>,
    /// The number of its bins.
    pub bin_count: u64,
    /// The cost of those bins plus the penalties of its rejected items.
    pub cost: Quantity,
    /// No packing of the group costs less.
    pub lower_bound: Quantity,
}

impl GroupSolution {
    /// A group's totals, with no patterns yet.
    pub fn new(name: String, bin_count: u64, cost: Quantity, lower_bound: Quantity) -> Self {
        Self { name, patterns: Vec::new(), bin_count, cost, lower_bound }
    }
}

/// A packing and what is claimed about it. `windowpack-check` tests the claims.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// Where each item goes.
    pub packing: Packing,
    /// The number of bins.
    pub bin_count: u64,
    /// What `cost`, `lower_bound` and `first_fit_cost` measure.
    pub objective: Objective,
    /// The cost of the bins plus the penalties of the rejected items, or the largest load.
    pub cost: Quantity,
    /// No packing of all items costs less.
    pub lower_bound: Quantity,
    /// Whether all items are placed, and whether `cost` equals `lower_bound`.
    pub status: Status,
    /// What `lower_bound` rests on, or the status infeasible.
    pub proof: Proof,
    /// The part of `lower_bound` that anyone can check.
    pub certificate: Certificate,
    /// Why the run ended.
    pub stop: Stop,
    /// The [fingerprint](crate::Instance::fingerprint) of the instance that was solved.
    pub fingerprint: Option<u64>,
    /// The cost of first-fit decreasing, for comparison, if that places all items. For the largest
    /// load it is that of longest-first.
    pub first_fit_cost: Option<Quantity>,
    /// The ledger, when a scheme made the packing.
    pub scheme: Option<Ledger>,
    /// Whether a scheme was asked for but stopped, so that greedy rules made the packing, or that of some
    /// group. There is then no ledger and no guarantee.
    pub is_fallback: bool,
    /// The part of each of the instance's groups.
    pub groups: Vec<GroupSolution>,
    /// The remainders that are [worth keeping](crate::InstanceBuilder::keep_offcuts), by rising pattern.
    pub offcuts: Vec<Offcut>,
    /// What proves the part that the certificate does not, if that was asked for. It is stored in a file
    /// of its own.
    pub search_proof: Option<SearchProof>,
    /// How full the bins are in each resource, if there are several.
    pub resources: Vec<ResourceFill>,
    /// The number of distinct patterns, if few were asked for.
    pub pattern_count: Option<PatternCount>,
    /// What else tells the problem that was solved from another.
    pub setting: Setting,
    /// What has changed bins, if the instance has an earlier plan.
    pub moves: Option<Moves>,
}

impl Status {
    /// That of a `packing`, where nothing is known to be infeasible.
    #[doc(hidden)]
    pub fn of(packing: &Packing, cost: &Quantity, lower_bound: &Quantity) -> Self {
        match (packing.unplaced.is_empty(), cost == lower_bound) {
            (true, true) => Self::Optimal,
            (true, false) => Self::Feasible,
            (false, _) => Self::Unknown,
        }
    }
}

impl Solution {
    /// Records that no packing places all items, by the certificate or else by a search.
    #[doc(hidden)]
    pub fn declare_infeasible(&mut self, is_certified: bool) {
        self.status = Status::Infeasible;
        self.proof = if is_certified { Proof::Certificate } else { Proof::Search };
    }

    /// A solution whose bin count, status and kind of proof follow from the arguments.
    pub fn new(
        packing: Packing,
        cost: Quantity,
        lower_bound: Quantity,
        certificate: Certificate,
        stop: Stop,
    ) -> Self {
        Self {
            bin_count: packing.bin_count(),
            status: Status::of(&packing, &cost, &lower_bound),
            proof: if lower_bound > certificate.bound { Proof::Search } else { Proof::Certificate },
            packing,
            cost,
            lower_bound,
            certificate,
            stop,
            objective: Objective::Cost,
            fingerprint: None,
            first_fit_cost: None,
            scheme: None,
            is_fallback: false,
            groups: Vec::new(),
            offcuts: Vec::new(),
            search_proof: None,
            resources: Vec::new(),
            pattern_count: None,
            setting: Setting::default(),
            moves: None,
        }
    }
}
