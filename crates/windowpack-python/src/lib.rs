//! The native half of the Python package. `python/windowpack` holds the interface; this module
//! takes what that has already normalized.

#![cfg(feature = "bindings")]

mod counting;
mod files;
mod numbers;
mod placing;
mod plan;
mod problem;
mod wording;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::counting::number_distinct;
    #[pymodule_export]
    use crate::files::read_files;
    #[pymodule_export]
    use crate::numbers::BadRow;
    #[pymodule_export]
    use crate::plan::{Plan, load, solve};
    #[pymodule_export]
    use crate::problem::{column_for, resources_of};
    #[pymodule_export]
    use crate::wording::Refusal;
}
