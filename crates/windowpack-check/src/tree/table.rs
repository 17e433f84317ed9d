//! The most that the pieces from some position on are worth, by room left, and by places or what a limit on labels allows.
//!
//! Sizes are rounded down to cells, and neighbouring positions share the plane of the first, so it never errs low.

use super::labels::Limit;
use super::pieces::Piece;
use super::{Fault, TOO_HARD, ensure};
use crate::copies::{batches, most_that_fit};

/// The format's limits on one leaf: 128 MB, and some seconds.
const MAX_ENTRIES: usize = 1 << 24;
pub(super) const MAX_STEPS: u64 = 1 << 32;
/// The table at the first effort that has one. Each further effort quadruples both.
const FIRST_CELLS: usize = 1 << 10;
const FIRST_ENTRIES: usize = 1 << 15;
/// A higher limit is left out of the table.
pub(super) const MAX_LAYERS: u64 = 256;

#[derive(Default)]
pub(super) struct Table {
    planes: Vec<Vec<u64>>,
    /// By position from the last.
    plane_of: Vec<usize>,
    capacity: u64,
    /// Whether all pieces fall in size. One is then looked up only after another that is at least as large.
    is_by_size: bool,
    limit: Option<Limit>,
    shift: u32,
    cells: usize,
    /// More than one where places or labels are counted.
    layers: usize,
    pub is_exact: bool,
    pub steps: u64,
}

impl Table {
    pub fn new(
        pieces: &[Piece],
        capacity: u64,
        max_items: u64,
        limit: Option<Limit>,
        effort: u32,
    ) -> Result<Self, Fault> {
        let is_by_size = limit.is_none() && pieces.first().is_none_or(|it| it.rivals.len() == 1);
        let Some(growth) = effort.checked_sub(1).map(|it| 1usize << (2 * it)) else {
            return Ok(Self::default());
        };
        let mut rising: Vec<_> = pieces.iter().rev().map(|it| (it.size, it.copies)).collect();
        rising.sort_by_key(|it| it.0);
        let most = most_that_fit(rising.into_iter(), capacity);
        let widest = pieces.iter().map(|piece| piece.places).max().unwrap_or(1);
        let is_counted = max_items <= MAX_LAYERS && max_items < most.saturating_mul(widest);
        let layers = limit
            .map(|it| it.most)
            .or(is_counted.then_some(max_items))
            .map_or(1, |it| it as usize + 1);
        // A plane is not valid for the pieces of a later label, so under a limit none is shared.
        let least_planes = limit.map_or(4, |_| pieces.len().max(4));
        let most_cells = (FIRST_CELLS * growth).min(MAX_ENTRIES / least_planes / layers).max(1);
        let shift = (0..64).find(|shift| capacity >> shift < most_cells as u64).unwrap_or(63);
        let cells = (capacity >> shift) as usize + 1;
        let tabled = &pieces[pieces.partition_point(|it| is_by_size && it.size > capacity / 2)..];
        let rivals: Vec<&[Piece]> = tabled.chunk_by(|a, b| a.rivals == b.rivals).rev().collect();
        let planes =
            ((FIRST_ENTRIES * growth).min(MAX_ENTRIES) / (layers * cells)).max(least_planes);
        let stride = rivals.len().div_ceil(planes).max(1);

        let is_exact = shift == 0 && stride == 1;
        let mut table =
            Self { capacity, is_by_size, limit, shift, cells, layers, is_exact, ..Self::default() };
        let mut plane = vec![0; layers * cells];
        let mut without_label = limit.map_or(Vec::new(), |_| plane.clone());
        for (done, pieces) in rivals.iter().enumerate() {
            // The members of a clique each build on the plane as it was before all of them.
            let before = (pieces.len() > 1).then(|| plane.clone());
            for piece in *pieces {
                table.add(&mut plane, before.as_deref(), piece);
                table.plane_of.push(table.planes.len());
                ensure(table.steps <= MAX_STEPS, TOO_HARD)?;
            }
            if let Some(limit) = limit
                && rivals.get(done + 1).is_none_or(|next| next[0].label != pieces[0].label)
            {
                // These pieces took their label as chosen, and the planes before them do not.
                let start = |at: usize| match (pieces[0].label, limit.is_per_label) {
                    (None, _) => plane[at],
                    (_, true) => plane[(layers - 1) * cells + at % cells],
                    (_, false) => {
                        at.checked_sub(cells).map_or(0, |fewer| plane[fewer]).max(without_label[at])
                    }
                };
                without_label = (0..plane.len()).map(start).collect();
                plane.clone_from(&without_label);
            }
            if (done + 1) % stride == 0 || done + 1 == rivals.len() {
                table.planes.push(plane.clone());
            }
        }
        Ok(table)
    }

    /// The most room that can be left when a piece of `size` is looked up.
    fn reach(&self, size: u64) -> u64 {
        self.capacity - if self.is_by_size { size } else { 0 }
    }

    fn add(&mut self, plane: &mut [u64], before: Option<&[u64]>, piece: &Piece) {
        let reach = (self.reach(piece.size) >> self.shift) as usize + 1;
        for copies in batches(piece.copies) {
            let width = ((piece.size * copies) >> self.shift) as usize;
            let each = self
                .limit
                .map_or(piece.places, |it| (it.is_per_label && piece.label.is_some()).into());
            let places = if self.layers > 1 { (each * copies) as usize } else { 0 };
            let (price, back) = (piece.price.saturating_mul(copies), places * self.cells + width);
            for start in (places..self.layers).rev().map(|layer| layer * self.cells) {
                for entry in (start + width..start + reach).rev() {
                    let without = before.unwrap_or(plane)[entry - back];
                    plane[entry] = plane[entry].max(without.saturating_add(price));
                }
                self.steps += reach.saturating_sub(width) as u64;
            }
        }
    }

    /// For the last so many pieces, of which the first has `size`. `None` where it has no entry.
    pub fn most(&self, pieces: usize, size: u64, (room, places): (u64, u64)) -> Option<u64> {
        let plane = self.plane_of.get(pieces - 1).filter(|_| room <= self.reach(size))?;
        let layer = if self.layers > 1 { places as usize } else { 0 };
        let most = self.planes[*plane][layer * self.cells + (room >> self.shift) as usize];
        Some(most).filter(|&it| it < u64::MAX)
    }
}
