//! Choosing the swaps by which an excess, or some room, moves from bin to bin.

use super::{Piece, Squeezer};
use crate::tuning::squeeze::*;

/// Up to two pieces of one bin.
#[derive(Clone, Copy, Default)]
struct Handful {
    pieces: [Option<Piece>; 2],
    size: i64,
}

/// Pieces that leave an overfull bin for `bin`, and those that come back.
#[derive(Clone, Copy)]
struct Swap {
    leaving: Handful,
    back: Handful,
    bin: u32,
    merit: Merit,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// By how much the total excess falls.
    gain: i64,
    /// Whether the excess moves on whole. Each crumb must find its own way to some room.
    is_whole: bool,
}

impl Handful {
    fn count(&self) -> u64 {
        self.pieces.iter().flatten().count() as u64
    }
}

impl Squeezer<'_> {
    /// Passes the room beside two items on to bins of more, which an excess visits far more often.
    pub(super) fn close_pairs(&mut self) {
        for at in 0..self.open.len() {
            let bin = self.open[at];
            for attempt in 0..TRIES {
                let (&[first, second], room @ 1..) =
                    (&self.contents[bin as usize][..], self.rooms[bin as usize])
                else {
                    break;
                };
                let own = [first, second][attempt % 2];
                let size = self.size(Some(own));
                self.work += try_work(self.sizes.len(), self.rooms.len());
                let mut near = self.around(size + room);
                let suits = |&it: &Piece| {
                    (size + 1..=size + room).contains(&self.size(Some(it)))
                        && self.contents[self.bin_of[it as usize] as usize].len() > 2
                };
                if let Some(larger) = near.find(suits) {
                    let other = self.bin_of[larger as usize];
                    self.shift(larger, bin);
                    self.shift(own, other);
                    self.note(other);
                }
            }
        }
    }

    /// Lightens one overfull bin if it can, and returns by how much the total excess has fallen.
    pub(super) fn step(&mut self) -> i64 {
        if self.overfull.is_empty() {
            return 0;
        }
        let bin = self.overfull.swap_remove(self.random.usize(..self.overfull.len()));
        let swap = self
            .best_swap(bin)
            .filter(|it| it.merit > Merit::default() || self.random.f32() < CRUMB_CHANCE);
        if let Some(Swap { leaving, back, bin: other, .. }) = swap {
            leaving.pieces.into_iter().flatten().for_each(|piece| self.shift(piece, other));
            back.pieces.into_iter().flatten().for_each(|piece| self.shift(piece, bin));
            self.note(other);
            self.work += SWAP_WORK;
        }
        self.note(bin);
        swap.map_or(0, |swap| swap.merit.gain)
    }

    /// The best of a few swaps that lighten the overfull `bin` and add nothing to the total excess.
    fn best_swap(&mut self, bin: u32) -> Option<Swap> {
        let (excess, mut best) = (-self.rooms[bin as usize], None::<Swap>);
        for attempt in 0..TRIES {
            self.work += try_work(self.sizes.len(), self.rooms.len());
            let leaving = self.draw_leaving(bin);
            for back in self.around(leaving.size - excess) {
                self.consider(
                    bin,
                    leaving,
                    self.handful([Some(back), None]),
                    self.bin_of[back as usize],
                    &mut best,
                );
            }
            if best.is_some_and(|it| it.merit.gain == excess) {
                break;
            }
            let other = match attempt % 3 {
                0 => self.draw_open(),
                1 if best.is_none_or(|it| it.merit == Merit::default()) => {
                    Some(self.bin_of[self.random.usize(..self.bin_of.len())])
                }
                _ => None,
            };
            other.inspect(|&other| self.consider_all(bin, leaving, other, &mut best));
        }
        best
    }

    /// Considers nothing, single pieces and pairs from a run of those in `other`.
    fn consider_all(&mut self, bin: u32, leaving: Handful, other: u32, best: &mut Option<Swap>) {
        let pieces = &self.contents[other as usize];
        let start = self.random.usize(..=pieces.len().saturating_sub(MAX_PAIRED_PIECES));
        let pieces = &pieces[start..pieces.len().min(start + MAX_PAIRED_PIECES)];
        self.work += pair_work(pieces.len());
        self.consider(bin, leaving, Handful::default(), other, best);
        for (position, &first) in pieces.iter().enumerate() {
            for second in pieces[..position].iter().copied().map(Some).chain([None]) {
                self.consider(bin, leaving, self.handful([Some(first), second]), other, best);
            }
        }
    }

    #[inline]
    fn consider(
        &self,
        bin: u32,
        leaving: Handful,
        back: Handful,
        other: u32,
        best: &mut Option<Swap>,
    ) {
        let (moved, excess, room) =
            (leaving.size - back.size, -self.rooms[bin as usize], self.rooms[other as usize]);
        let gain = moved.min(excess) - (moved - room).max(0);
        if moved <= 0 || room < 0 || gain < best.map_or(0, |it| it.merit.gain) {
            return;
        }
        let count = |bin: u32| self.contents[bin as usize].len() as u64;
        let counts = [
            count(bin) + back.count() - leaving.count(),
            count(other) + leaving.count() - back.count(),
        ];
        let merit = Merit { gain, is_whole: moved >= excess };
        // Two items trade only with their like, and get the same two back, so an excess would stay there.
        let is_trapped =
            count(bin) > 2 && (counts[0] <= 2 && moved < excess || counts[1] <= 2 && moved > room);
        let is_idle = count(bin) <= 2 && counts[1] <= 2 && gain == 0;
        let has_slots = counts.iter().all(|&it| it <= self.problem.slots());
        if has_slots && !is_trapped && !is_idle && best.is_none_or(|it| merit > it.merit) {
            *best = Some(Swap { leaving, back, bin: other, merit });
        }
    }

    fn handful(&self, pieces: [Option<Piece>; 2]) -> Handful {
        Handful { pieces, size: self.size(pieces[0]) + self.size(pieces[1]) }
    }

    fn draw_leaving(&mut self, bin: u32) -> Handful {
        let [first, second] = [(); 2].map(|()| self.draw(bin));
        let is_pair = second != first && self.random.f32() < PAIR_CHANCE;
        self.handful([first, second.filter(|_| is_pair)])
    }

    fn draw(&mut self, bin: u32) -> Option<Piece> {
        let pieces = &self.contents[bin as usize];
        pieces.get(self.random.usize(..pieces.len().max(1))).copied()
    }

    fn draw_open(&mut self) -> Option<u32> {
        while !self.open.is_empty() {
            let at = self.random.usize(..self.open.len());
            let bin = self.open[at];
            if self.rooms[bin as usize] > 0 {
                return Some(bin);
            }
            self.is_listed[self.open.swap_remove(at) as usize] = false;
        }
        None
    }

    /// A few pieces of `size` or, where there are few, next to it.
    fn around(&mut self, size: i64) -> std::ops::Range<Piece> {
        let Ok(size @ 1..) = u64::try_from(size) else { return 0..0 };
        let first = self.sizes.first_within(size);
        let start = if self.sizes.get(first + NEIGHBOURS) == Some(&size) {
            self.random.usize(first..=self.sizes.first_within(size - 1) - NEIGHBOURS)
        } else {
            first.saturating_sub(1)
        };
        start as Piece..(start + NEIGHBOURS).min(self.sizes.len()) as Piece
    }
}
