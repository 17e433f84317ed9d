//! No item has a tag that another shuns.

use super::{Piece, Rule};

#[derive(Clone, Debug, Default)]
pub(super) struct Conflicts {
    /// Rising, each with the copies that have it.
    pub tags: Vec<(usize, u64)>,
    /// The pairs of copies that clash.
    clashes: u128,
}

impl Conflicts {
    fn position(&self, tag: usize) -> Result<usize, usize> {
        self.tags.binary_search_by_key(&tag, |it| it.0)
    }

    /// The clashes of one more `piece` with the contents, for one tag after another.
    #[inline]
    fn clashes_with(&self, piece: Piece) -> impl Iterator<Item = u64> {
        // The shorter list is looked up in the longer.
        let shuns = &piece.ties.shuns[..];
        let (shuns, tags) = if shuns.len() <= self.tags.len() {
            (shuns, &[][..])
        } else {
            (&[][..], &self.tags[..])
        };
        let by_shuns = shuns.iter().flat_map(|&tag| self.position(tag)).map(|it| self.tags[it].1);
        by_shuns
            .chain(tags.iter().map(move |&(tag, copies)| copies * piece.ties.shunning(tag) as u64))
    }

    /// The clashes that more `copies` bring, those among themselves included.
    fn brought_by(&self, piece: Piece, copies: u64) -> u128 {
        let pairs = u128::from(copies) * u128::from(copies.saturating_sub(1)) / 2;
        let own = if pairs > 0 { piece.ties.clashes_among(&piece.ties.tags) } else { 0 };
        u128::from(copies) * u128::from(self.clashes_with(piece).sum::<u64>()) + pairs * own as u128
    }
}

impl Rule for Conflicts {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        match piece.ties.shuns.is_empty() {
            true => copies,
            false if self.clashes_with(piece).any(|it| it > 0) => 0,
            false if copies > 1 && piece.ties.clashes_with(piece.ties) => 1,
            false => copies,
        }
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        if piece.ties.tags.is_empty() || copies == 0 {
            return;
        }
        self.clashes += self.brought_by(piece, copies);
        for &tag in &piece.ties.tags {
            match self.position(tag) {
                Ok(at) => self.tags[at].1 += copies,
                Err(at) => self.tags.insert(at, (tag, copies)),
            }
        }
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        for &tag in &piece.ties.tags {
            let at = self.position(tag).expect("only what was added is removed");
            self.tags[at].1 -= copies;
            if self.tags[at].1 == 0 {
                self.tags.remove(at);
            }
        }
        if self.clashes > 0 {
            self.clashes -= self.brought_by(piece, copies);
        }
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.clashes > 0
    }
}
