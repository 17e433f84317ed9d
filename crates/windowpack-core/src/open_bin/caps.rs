//! A bin holds only so many items with one label.

use super::labels::{Labels, copies_in};
use super::{Misfits, Piece, Rule};
use crate::ties::{Label, Ties};

#[derive(Clone, Debug, Default)]
pub(super) struct Caps(Labels);

impl Rule for Caps {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        let room = |it: &Label| it.most.saturating_sub(copies_in(&self.0.0, it)) / it.copies;
        piece.ties.caps.iter().map(room).fold(copies, u64::min)
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        self.0.add(&piece.ties.caps, copies);
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        self.0.remove(&piece.ties.caps, copies);
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.0.0.iter().any(|it| it.copies > it.most)
    }
}

impl Misfits for Caps {
    #[inline]
    fn misfits(&self, leaving: &Ties, entering: &Ties) -> u64 {
        self.0
            .after(&leaving.caps, &entering.caps)
            .map(|it| it.copies.saturating_sub(it.most))
            .sum()
    }
}
