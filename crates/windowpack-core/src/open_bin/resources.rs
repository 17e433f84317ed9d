//! The load keeps to the capacity in each resource.

use super::{Piece, Rule, total, within};

#[derive(Clone, Debug)]
pub(super) struct Resources {
    pub rooms: Vec<i128>,
}

impl Resources {
    pub fn new(capacities: &[u64]) -> Self {
        Self { rooms: capacities.iter().map(|&it| it.into()).collect() }
    }
}

impl Rule for Resources {
    #[inline]
    fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        let lower = |most, (&room, &size)| Some(within(room, size, most)).filter(|&it| it > 0);
        self.rooms.iter().zip(piece.sizes).try_fold(copies, lower).unwrap_or(0)
    }

    #[inline]
    fn add(&mut self, piece: Piece, copies: u64) {
        self.rooms.iter_mut().zip(piece.sizes).for_each(|(room, &it)| *room -= total(it, copies));
    }

    #[inline]
    fn remove(&mut self, piece: Piece, copies: u64) {
        self.rooms.iter_mut().zip(piece.sizes).for_each(|(room, &it)| *room += total(it, copies));
    }

    #[inline]
    fn is_broken(&self) -> bool {
        self.rooms.iter().any(|&room| room < 0)
    }
}
