//! A bin holds only so many different labels of each limit.

use super::labels::{Labels, copies_in};
use super::{Misfits, Piece, Rule};
use crate::ties::{Label, Ties};

#[derive(Clone, Debug, Default)]
pub(super) struct Classes(Labels);

fn of_one_limit(labels: &[Label]) -> impl Iterator<Item = &[Label]> {
    labels.chunk_by(|left, right| left.limit == right.limit)
}

impl Rule for Classes {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        let held = &self.0.0;
        let fits = |own: &[Label]| {
            let new = own.iter().filter(|it| copies_in(held, it) == 0).count();
            let start = |limit: usize| held.partition_point(|it| it.limit < limit);
            new == 0 || (new + start(own[0].limit + 1) - start(own[0].limit)) as u64 <= own[0].most
        };
        if of_one_limit(&piece.ties.classes).all(fits) { copies } else { 0 }
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        self.0.add(&piece.ties.classes, copies);
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        self.0.remove(&piece.ties.classes, copies);
    }

    #[inline]
    fn is_broken(&self) -> bool {
        of_one_limit(&self.0.0).any(|held| held.len() as u64 > held[0].most)
    }
}

impl Misfits for Classes {
    /// The labels with the fewest copies are the ones to go.
    #[inline]
    fn misfits(&self, leaving: &Ties, entering: &Ties) -> u64 {
        let after = self.0.after(&leaving.classes, &entering.classes);
        let limits =
            self.0.0.last().into_iter().chain(entering.classes.last()).map(|it| it.limit + 1);
        let of_limit = |limit: usize| {
            let labels = after.clone().filter(|it| it.limit == limit);
            let tally = |(count, _, fewest): (u64, u64, u64), it: Label| {
                (count + 1, it.most, fewest.min(it.copies))
            };
            let (count, most, fewest) = labels.clone().fold((0, 0, u64::MAX), tally);
            match count.saturating_sub(most) {
                0 => 0,
                1 => fewest,
                more => {
                    let mut copies = Vec::from_iter(labels.map(|it| it.copies));
                    copies.sort_unstable();
                    copies[..more as usize].iter().sum()
                }
            }
        };
        (0..limits.max().unwrap_or(0)).map(of_limit).sum()
    }
}
