#![doc = include_str!("../README.md")]

mod code;
mod diagnostic;
mod text;

pub use code::Code;
pub use diagnostic::{Diagnostic, Diagnostic as ReadError, Level, Place};
#[doc(hidden)]
pub use diagnostic::{Likelihood, Remark, Result};
pub use text::{Edit, Fix, Span, Table, Text, printable};
#[doc(hidden)]
pub use text::{counted, is_plain_word, quoted, several};
