//! The count limit. A set takes a place for each of its members.

use super::{Piece, Rule, total, within};

#[derive(Clone, Debug)]
pub(super) struct Places {
    pub left: i128,
}

impl Places {
    pub fn new(limit: u64) -> Self {
        Self { left: limit.into() }
    }
}

impl Rule for Places {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        within(self.left, piece.places, copies)
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        self.left -= total(piece.places, copies);
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        self.left += total(piece.places, copies);
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.left < 0
    }
}
