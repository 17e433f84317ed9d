//! Which items fit what a selection leaves of the further resources.
//!
//! With many resources nearly all items fail in one or another, so they are ruled out 64 at a time.

use super::Query;
use crate::knapsack::fitting;
use crate::tuning::ROOM_LEVELS;

pub(super) struct Resources {
    rooms: Vec<u64>,
    /// By position in the search's order.
    sizes: Vec<u64>,
    /// For each resource, the shift that turns a room into its level.
    shifts: Vec<u32>,
    /// For each resource and level, a bit for each item that the largest room of that level holds.
    holds: Vec<u64>,
    words: usize,
}

impl Resources {
    pub fn new(query: &Query, order: &[usize]) -> Self {
        let (count, words) = (query.capacities.len(), order.len().div_ceil(64));
        let of_item = |&index: &usize| &query.sizes[index * count..][..count];
        let sizes: Vec<u64> =
            order.iter().take_while(|_| count > 0).flat_map(of_item).copied().collect();
        let shift =
            |capacity: &u64| (64 - capacity.leading_zeros()).saturating_sub(ROOM_LEVELS.ilog2());
        let shifts: Vec<u32> = query.capacities.iter().map(shift).collect();
        let mut holds = vec![0; count * ROOM_LEVELS * words];
        for (resource, levels) in holds.chunks_mut((ROOM_LEVELS * words).max(1)).enumerate() {
            for (position, size) in sizes.iter().skip(resource).step_by(count).enumerate() {
                let level = (size >> shifts[resource]).min(ROOM_LEVELS as u64 - 1) as usize;
                levels[level * words + position / 64] |= 1 << (position % 64);
            }
            (words..levels.len()).for_each(|word| levels[word] |= levels[word - words]);
        }
        Self { rooms: query.capacities.to_vec(), sizes, shifts, holds, words }
    }

    pub fn count(&self) -> usize {
        self.rooms.len()
    }

    /// A bit for each of the 64 positions of `word` whose item may fit.
    #[inline]
    pub fn candidates(&self, word: usize) -> u64 {
        let levels =
            self.rooms.iter().zip(&self.shifts).map(|(room, shift)| (room >> shift) as usize);
        let rows = levels.enumerate().map(|(resource, level)| resource * ROOM_LEVELS + level);
        rows.fold(u64::MAX, |bits, row| bits & self.holds[row * self.words + word])
    }

    /// How many of so many `copies` of the item at `position` fit.
    #[inline]
    pub fn fitting(&self, position: usize, copies: u64) -> u64 {
        let sizes = &self.sizes[position * self.count()..];
        self.rooms.iter().zip(sizes).fold(copies, |most, (&room, &size)| {
            if most.saturating_mul(size) > room { fitting(room, size) } else { most }
        })
    }

    #[inline]
    pub fn add(&mut self, position: usize, copies: u64) {
        let sizes = &self.sizes[position * self.count()..];
        self.rooms.iter_mut().zip(sizes).for_each(|(room, size)| *room -= size * copies);
    }

    #[inline]
    pub fn remove(&mut self, position: usize, copies: u64) {
        let sizes = &self.sizes[position * self.count()..];
        self.rooms.iter_mut().zip(sizes).for_each(|(room, size)| *room += size * copies);
    }
}
