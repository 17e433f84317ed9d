//! Whether a bin can hold more than a leaf states, under the case's ties and conflicts and the leaf's cuts.
//!
//! A depth-first search tries the pieces in turn. It leaves a branch only where even the best that ignores cuts,
//! and conflicts outside cliques, is too little. A table gives that best, in finer cells whenever the search takes
//! long. With several resources, the size that orders the items and fills the table is a weighted sum.

use windowpack_core::MAX_UNITS;
use windowpack_core::internal::LeafPrices;

use super::case::Case;
use super::labels::{Limit, are_allowed};
use super::model::{Kind, Model};
use super::pieces::{Piece, pieces, weighed};
use super::table::{MAX_STEPS, Table};
use super::{Fault, TOO_HARD, ensure};
use crate::stated::are_within;
use crate::ties::Ties;

/// The format's limit on the different items in a bin.
const MAX_DEPTH: usize = 4096;
const LAST_EFFORT: u32 = 8;

/// The first kind of bin whose contents can be worth more than `prices` state, which must be in range.
pub(super) fn overpriced_kind(
    model: &Model,
    case: &Case,
    prices: &LeafPrices,
    effort: &mut u32,
) -> Result<Option<usize>, Fault> {
    let kinds: Vec<_> = model.kinds.iter().zip(prices.dearest.iter().copied()).collect();
    if model.kinds.iter().all(|kind| kind.capacities.is_empty()) {
        return first_overpriced(&kinds, &[], model.max_items, case, prices, effort);
    }
    for (index, kind) in kinds.chunks(1).enumerate() {
        let resources = kind[0].0.capacities.len();
        let weights = prices.weights.get(index).cloned().unwrap_or(vec![1 << 32; resources]);
        ensure(weights.len() == resources, "it does not weigh each resource")?;
        if first_overpriced(kind, &weights, model.max_items, case, prices, effort)?.is_some() {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The same among `kinds`, each with its stated value. The first must hold whatever the others do.
fn first_overpriced(
    kinds: &[(&Kind, u64)],
    weights: &[u64],
    max_items: u64,
    case: &Case,
    prices: &LeafPrices,
    effort: &mut u32,
) -> Result<Option<usize>, Fault> {
    let Some(&(largest, _)) = kinds.first() else { return Ok(None) };
    let room = |kind: &Kind| weighed(kind.capacity, &kind.capacities, weights);
    let capacity = room(largest);
    ensure(capacity <= MAX_UNITS, "its weights are out of range")?;
    // No one table heeds all rules, so each limit on labels gets its turn.
    let limits = Vec::from_iter(Limit::all(&case.types).into_iter().map(Some).chain([None]));
    let mut kinds = kinds.iter().enumerate().peekable();
    // Leaves of one tree are alike, so each starts a little below what the last needed.
    let efforts = effort.saturating_sub(1)..=LAST_EFFORT;
    for (tried, &limit) in efforts.flat_map(|tried| limits.iter().map(move |it| (tried, it))) {
        *effort = tried;
        let pieces = pieces(case, prices, largest, weights, max_items, limit);
        let table = Table::new(&pieces, capacity, max_items, limit, tried)?;
        let is_last = table.is_exact && limits.len() == 1;
        let allowance = table.steps / 4 + ((1000 + 4 * pieces.len() as u64) << (2 * tried));
        let mut search = Search {
            pieces: &pieces,
            charges: prices.cuts.iter().map(|cut| (cut.0, 0)).collect(),
            blocked: vec![0; pieces.iter().flat_map(|it| &it.tags).max().map_or(0, |it| it + 1)],
            rooms: largest.capacities.to_vec(),
            labelled: Vec::new(),
            steps: if is_last || tried == LAST_EFFORT { MAX_STEPS } else { allowance },
            table,
            limit,
        };
        while let Some(&(index, &(kind, dearest))) = kinds.peek() {
            match search.exceeds(dearest.into(), 0, (room(kind), max_items), (None, 0), 0) {
                Some(true) => return Ok(Some(index)),
                Some(false) => kinds.next(),
                None => break,
            };
        }
        if kinds.peek().is_none() {
            return Ok(None);
        }
        ensure(!is_last, TOO_HARD)?;
    }
    Err(TOO_HARD.into())
}

struct Search<'a> {
    pieces: &'a [Piece<'a>],
    table: Table,
    limit: Option<Limit>,
    /// What is left of each resource, if there are several.
    rooms: Vec<u64>,
    /// Each cut's charge, and its weight in the bin.
    charges: Vec<(u64, u64)>,
    /// How many pieces in the bin shun each tag.
    blocked: Vec<u32>,
    /// The pieces in the bin that have labels under a limit, with their copies.
    labelled: Vec<(&'a Ties, u64)>,
    steps: u64,
}

impl<'a> Search<'a> {
    /// Whether pieces `from` some position on add more than `allowed` to the bin. `None` if the steps ran out.
    /// `last` is the label of the bin's last piece under the table's limit, and how much of that is used.
    fn exceeds(
        &mut self,
        allowed: i128,
        from: usize,
        (room, places): (u64, u64),
        last: (Option<usize>, u64),
        depth: usize,
    ) -> Option<bool> {
        let Ok(allowed) = u128::try_from(allowed) else { return Some(true) };
        let pieces = self.pieces;
        let limit = self.limit;
        let is_by_size = limit.is_none() && pieces.get(from).is_some_and(|it| it.rivals.len() == 1);
        let from = from + pieces[from..].partition_point(|piece| is_by_size && piece.size > room);
        for (position, piece) in pieces.iter().enumerate().skip(from) {
            self.steps = self.steps.checked_sub(1).filter(|_| depth < MAX_DEPTH)?;
            let (price, size) = (u128::from(piece.steepest.0), u128::from(piece.steepest.1));
            let used = |copies| limit.map_or(0, |it| it.used(last, piece.label, copies));
            let layer = limit.map_or(places, |it| it.most - used(0));
            let most = self.table.most(pieces.len() - position, piece.size, (room, layer));
            if places == 0
                || piece.all_worth <= allowed
                || most.is_some_and(|most| u128::from(most) <= allowed)
                || size > 0 && price * u128::from(room) <= allowed.saturating_mul(size)
            {
                break;
            }
            if piece.tags.iter().any(|&tag| self.blocked[tag] > 0)
                || !are_within(piece.sizes, &self.rooms)
            {
                continue;
            }
            piece.shuns.iter().for_each(|&other| self.blocked[other] += 1);
            let held = self.labelled.len();
            let (mut allowed, mut left, mut copies) = (allowed as i128, (room, places), 0);
            while copies < piece.copies
                && piece.size <= left.0
                && piece.places <= left.1
                && are_within(piece.sizes, &self.rooms)
                && self.admits(piece, copies + 1, held)
            {
                self.rooms.iter_mut().zip(piece.sizes).for_each(|(room, size)| *room -= size);
                self.steps = self.steps.checked_sub(1)?;
                (copies, left) = (copies + 1, (left.0 - piece.size, left.1 - piece.places));
                allowed -= i128::from(piece.price);
                for &(cut, weight) in &piece.cuts {
                    let (charge, held) = &mut self.charges[cut];
                    allowed += i128::from(*charge) * i128::from((*held + weight) / 2 - *held / 2);
                    *held += weight;
                }
                if self.exceeds(
                    allowed,
                    piece.rivals.end,
                    left,
                    (piece.label, used(copies)),
                    depth + 1,
                )? {
                    return Some(true);
                }
            }
            self.rooms.iter_mut().zip(piece.sizes).for_each(|(room, size)| *room += size * copies);
            piece.cuts.iter().for_each(|&(cut, weight)| self.charges[cut].1 -= copies * weight);
            piece.shuns.iter().for_each(|&other| self.blocked[other] -= 1);
            self.labelled.truncate(held);
        }
        Some(false)
    }

    /// Notes so many `copies` of `piece` after the first labelled pieces that are `held`.
    fn admits(&mut self, piece: &Piece<'a>, copies: u64, held: usize) -> bool {
        let Some(ties) = piece.ties else { return true };
        self.labelled.truncate(held);
        self.labelled.push((ties, copies));
        are_allowed(&self.labelled)
    }
}
