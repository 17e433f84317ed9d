//! The native half of the Python package. `python/windowpack` holds the interface; this module
//! takes what that has already normalized.

#![cfg(feature = "bindings")]

mod counting;
mod placing;
mod plan;
mod problem;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::counting::number_distinct;
    #[pymodule_export]
    use crate::plan::{Plan, load, solve};
    #[pymodule_export]
    use crate::problem::BadRow;
}
