//! The named parts of the default method, what each needs of a problem, and what each has done.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use windowpack_core::Problem;

use crate::bounds::most_that_fit;
use crate::tuning::{FEW_PER_BIN, QUICK_PROGRAM, SOLVABLE_PROGRAM};

/// Something that must hold of a problem before a phase may run on it.
#[derive(Clone, Copy, Debug)]
enum Need {
    /// A smaller item can always take the place of a larger one. Without this, the phase is unsound.
    Dominance,
    /// There are several resources, or ties.
    NoDominance,
    OneResource,
    /// Some items may not share a bin, or only so many of them.
    Conflicts,
    /// There is one kind of bin, and it is unlimited.
    OneKindOfBin,
    NoPenalties,
    /// There is a stock, or there are penalties on few sizes and many items fit in a bin. With fewer
    /// in a bin column generation is quick, and its prices make the stronger certificate.
    MixedCosts,
    /// The linear program on the true sizes can be solved within the default time.
    FewSizes,
    /// That program is slow or out of reach.
    ManySizes,
}

impl Need {
    fn is_met_by(self, problem: &Problem, shape: Shape) -> bool {
        match self {
            Self::Dominance => problem.has_dominance(),
            Self::NoDominance => !problem.has_dominance(),
            Self::OneResource => !problem.has_several_resources(),
            Self::Conflicts => {
                problem.all_ties().iter().any(|it| !it.tags.is_empty() || !it.caps.is_empty())
            }
            Self::OneKindOfBin => problem.is_uniform(),
            Self::NoPenalties => !problem.has_penalties(),
            Self::MixedCosts => {
                let is_crowded = shape.items_per_bin as f64 > FEW_PER_BIN;
                !problem.is_uniform()
                    || problem.has_penalties() && is_crowded && shape.is_within(SOLVABLE_PROGRAM)
            }
            Self::FewSizes => shape.is_within(SOLVABLE_PROGRAM),
            Self::ManySizes => !shape.is_within(QUICK_PROGRAM),
        }
    }
}

macro_rules! phases {
    ($($(#[$doc:meta])* $phase:ident $name:literal [$($need:ident),*])*) => {
        /// A part of the default method that can be switched off. Some run within others.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Phase {
            $($(#[$doc])* $phase,)*
        }

        impl Phase {
            /// All phases, in about the order in which they run, and last those that do without dominance.
            pub const ALL: &[Self] = &[$(Self::$phase),*];

            /// Its name on the command line and in logs.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            fn needs(self) -> &'static [Need] {
                [$(&[$(Need::$need),*] as &[Need]),*][self as usize]
            }
        }
    };
}

phases! {
    /// Fills bins by the rule `Balanced`.
    BalancedFill "balanced-fill" [Dominance]
    /// Fills bins by the rule `Tight`.
    TightFill "tight-fill" [Dominance]
    /// Does nothing. The name stays for programs that switch it off.
    EvenFill "even-fill" []
    /// Runs first fit again, for other choices of bins and of rejected items.
    FirstFit "first-fit" []
    /// Fills bins by the rule `Drawn`.
    DrawnFill "drawn-fill" [Dominance]
    /// Fills bins by the rule `Crowded`.
    CrowdedFill "crowded-fill" [Dominance]
    /// Evens out the loads of a fixed number of bins by exchanges.
    Levelling "levelling" [OneResource]
    /// Decides whether a limited stock holds all items.
    Shortage "shortage" []
    /// Finds the cheapest whole bins and rejections that could hold the items. That is a bound, and
    /// a target for local search.
    IntegerCover "integer-cover" [MixedCosts]
    /// Takes out the bins that some optimal packing must have.
    ForcedBins "forced-bins" [Dominance, OneKindOfBin, NoPenalties, FewSizes]
    /// Computes Martello and Toth's lower bound L2.
    L2Bound "l2-bound" [Dominance, OneKindOfBin, NoPenalties, ManySizes]
    /// Solves linear programs on rounded sizes, for a packing and a bound.
    Grids "grids" [Dominance, ManySizes]
    /// Fills bins with true items after the patterns of a grid's program.
    Templates "templates" [Dominance, ManySizes]
    /// Keeps very frequent sizes apart from the others in a grid's cells.
    FrequentSizes "frequent-sizes" [Dominance, ManySizes]
    /// Empties bins into others, and passes the excess on until it meets room.
    Squeezing "squeezing" [Dominance, OneKindOfBin, NoPenalties, ManySizes]
    /// Takes cheaper bins, and swaps items until they all fit.
    LocalSearch "local-search" []
    /// Solves the linear program on the true sizes. The phases below start from it.
    ColumnGeneration "column-generation" [FewSizes]
    /// Fixes bins that the program uses, and solves it again.
    Diving "diving" [FewSizes]
    /// Searches a tree of programs until the best packing is proved optimal.
    BranchAndPrice "branch-and-price" [FewSizes]
    /// Tightens the programs of the tree with subset-row cuts.
    Cuts "cuts" [FewSizes]
    /// Fills bins by the rule `Aligned`.
    AlignedFill "aligned-fill" [NoDominance]
    /// Bounds the cost by the large items of one resource at a time.
    ResourceBounds "resource-bounds" [NoDominance]
    /// Bounds the cost by items of which no two share a bin.
    Cliques "cliques" [NoDominance]
    /// Deals the items out to as many bins as the bound allows, and packs again what overflows.
    SpreadFill "spread-fill" [Conflicts, OneKindOfBin, NoPenalties]
}

/// A set of phases. The default has all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phases {
    missing: u64,
}

impl Phases {
    /// The same set, less `phase`.
    pub fn without(self, phase: Phase) -> Self {
        Self { missing: self.missing | 1 << phase as u32 }
    }

    /// Whether `phase` is in the set.
    pub fn contains(self, phase: Phase) -> bool {
        self.without(phase) != self
    }

    /// The phases of this set whose needs `problem` meets.
    pub(crate) fn suited_to(self, problem: &Problem) -> Self {
        let shape = Shape::of(problem);
        let is_unsuited = |it: &&Phase| !it.needs().iter().all(|it| it.is_met_by(problem, shape));
        Phase::ALL.iter().filter(is_unsuited).copied().fold(self, Self::without)
    }
}

/// What decides how long the linear program on the true sizes takes.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// One for each size, and for each limited kind of bin.
    pub rows: usize,
    item_types: usize,
    items_per_bin: u64,
}

impl Shape {
    pub fn of(problem: &Problem) -> Self {
        let sizes = problem.size_classes().count();
        Self {
            rows: sizes + problem.stock().iter().filter(|bin| bin.count.is_some()).count(),
            item_types: problem.types().len(),
            items_per_bin: most_that_fit(problem.types(), problem.capacity()).min(problem.places()),
        }
    }

    fn is_within(self, (rows, item_types, items_per_bin): (usize, usize, u64)) -> bool {
        self.rows <= rows && self.item_types <= item_types && self.items_per_bin <= items_per_bin
    }
}

/// What the phases have done, summed over all searches that were given these counters.
///
/// A phase's work includes that of the phases within it. Where a phase solves a part of the problem
/// by the whole method, all of that counts as its own. With two threads the numbers may vary from
/// run to run, since they include work whose result came too late to be used.
#[derive(Debug, Default)]
pub struct Counters([[AtomicU64; 3]; Phase::ALL.len()]);

/// What one phase has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// In units of roughly a nanosecond.
    pub work: u64,
    /// How often it found a better packing.
    pub packings: u64,
    /// How often it raised the lower bound.
    pub bounds: u64,
}

impl Counters {
    /// The tally of `phase`.
    pub fn of(&self, phase: Phase) -> Tally {
        let [work, packings, bounds] = self.0[phase as usize].each_ref().map(|it| it.load(Relaxed));
        Tally { work, packings, bounds }
    }

    pub(crate) fn add(&self, phase: Phase, Tally { work, packings, bounds }: Tally) {
        for (counter, more) in self.0[phase as usize].iter().zip([work, packings, bounds]) {
            counter.fetch_add(more, Relaxed);
        }
    }
}

impl Tally {
    pub(crate) const PACKING: Self = Self { work: 0, packings: 1, bounds: 0 };
    pub(crate) const BOUND: Self = Self { work: 0, packings: 0, bounds: 1 };
}
