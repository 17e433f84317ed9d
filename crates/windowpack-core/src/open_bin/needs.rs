//! The bin meets the needs of each item.

use super::{Misfits, Piece, Rule};
use crate::ties::{Offers, Ties};

#[derive(Clone, Debug, Default)]
pub(super) struct Needs {
    pub offers: Offers,
    unserved: u64,
}

impl Needs {
    #[inline]
    fn lacks(&self, ties: &Ties) -> u64 {
        (!self.offers.meet(&ties.needs)).into()
    }
}

impl Rule for Needs {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        copies * (1 - self.lacks(piece.ties))
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        self.unserved += copies * self.lacks(piece.ties);
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        self.unserved -= copies * self.lacks(piece.ties);
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.unserved > 0
    }
}

impl Misfits for Needs {
    #[inline]
    fn misfits(&self, leaving: &Ties, entering: &Ties) -> u64 {
        self.unserved + self.lacks(entering) - self.lacks(leaving)
    }
}
