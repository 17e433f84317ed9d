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
    /// The solver's packing failed the final check.
    #[error("internal error, please report it: {0}")]
    Internal(Box<Refutation>),
}
