use crate::Refutation;

/// Why [`solve`](crate::solve) gave no solution, or an option was refused. A time limit is no error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text of an option is not one of its values.
    #[error("expected {expected}")]
    #[non_exhaustive]
    BadOption {
        /// What would have been accepted.
        expected: &'static str,
    },
    /// The paper has no scheme for a count limit together with penalties.
    #[error("the method scheme takes a count limit or penalties, but not both; use auto or greedy")]
    SchemeWithLimitAndPenalties,
    /// The paper has no scheme for a stock of bins.
    #[error("the method scheme takes one capacity, and no stock of bins; use auto or greedy")]
    SchemeWithStock,
    /// The paper has no scheme for the loads or for a given number of bins.
    #[error(
        "the method scheme takes no fixed number of bins, no balancing and no multiple of bins; use auto or greedy"
    )]
    SchemeWithBalance,
    /// The scheme or [`LpEngine::Highs`](crate::LpEngine::Highs) was asked for, in a build without HiGHS.
    #[error(
        "the method scheme and the LP engine highs need HiGHS, and this build lacks the feature highs; use auto"
    )]
    NeedsHighs,
    /// The next multiple of bins is more than the items can fill.
    #[error(
        "too few items: the next multiple is {bins} bins, and {items} item(s) would leave some empty"
    )]
    #[non_exhaustive]
    TooFewItems {
        /// The number of items.
        items: u64,
        /// The number of bins.
        bins: u64,
    },
    /// The solver's packing failed the final check.
    #[error("internal error, please report it: {0}")]
    Internal(Box<Refutation>),
    /// The paper has no scheme for several resources.
    #[error("the method scheme takes one resource, and not several; use auto or greedy")]
    SchemeWithResources,
    /// The paper has no scheme for placement rules.
    #[error("the method scheme takes no placement rules; use auto or greedy")]
    SchemeWithPlacement,
    /// Cutting the items anew would undo their even loads.
    #[error("few patterns cannot go with a fixed number of bins, or with balancing")]
    FewPatternsWithBalance,
    /// The paper's guarantee is for the scheme's own packing.
    #[error("the method scheme takes no earlier plan; use auto or greedy")]
    SchemeWithEarlierPlan,
    /// A frozen bin does not suit the problem as it is now.
    #[error(
        "bin {bin} of the earlier plan is frozen, but its contents no longer keep to its capacity or the rules; restore those, or leave it unfrozen"
    )]
    #[non_exhaustive]
    BrokenFrozenBin {
        /// Its name.
        bin: String,
    },
    /// Some items must leave their bins, and more of them than may.
    #[error(
        "no plan within {limit} move(s) was found, since some items no longer fit their bins or those are gone; one with {fewest} was"
    )]
    #[non_exhaustive]
    TooManyMoves {
        /// The most moves that were allowed.
        limit: u64,
        /// The fewest of any packing that was found.
        fewest: u64,
    },
}
