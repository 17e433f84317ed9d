//! A bin that is being filled, under every rule about what may share one.
//!
//! Each rule has a file here. Where there is dominance, a [`Residual`](crate::Residual) says the same
//! more quickly.

mod caps;
mod classes;
mod conflicts;
mod labels;
mod needs;
mod places;
mod resources;

use crate::ties::{Offers, Ties};
use caps::Caps;
use classes::Classes;
use conflicts::Conflicts;
use needs::Needs;
use places::Places;
use resources::Resources;

/// What one copy of an item asks of a bin.
#[derive(Clone, Copy, Debug)]
pub struct Piece<'a> {
    /// Its size in each resource.
    pub sizes: &'a [u64],
    /// How much of the count limit it takes.
    pub places: u64,
    /// Its tags, needs and labels.
    pub ties: &'a Ties,
}

/// What one rule remembers of a bin's contents.
trait Rule {
    /// How many of so many `copies` may join the bin.
    fn fitting(&self, piece: Piece, copies: u64) -> u64;
    /// Notes that `copies` have joined the bin, even if they break the rule.
    fn add(&mut self, piece: Piece, copies: u64);
    /// Takes that back.
    fn remove(&mut self, piece: Piece, copies: u64);
    fn is_broken(&self) -> bool;
}

/// A rule that is neither a sum nor a matter of pairs. A search measures how far it is broken by this.
trait Misfits {
    /// The fewest copies that would have to go, after one with these ties had made way for another.
    fn misfits(&self, leaving: &Ties, entering: &Ties) -> u64;
}

/// A bin with some contents, which may break the rules for a while.
#[derive(Clone, Debug)]
pub struct OpenBin {
    resources: Resources,
    places: Places,
    conflicts: Conflicts,
    needs: Needs,
    classes: Classes,
    caps: Caps,
}

impl OpenBin {
    /// An empty bin. Without `capacities` it holds any load, and without a count limit `places` is
    /// `u64::MAX`.
    pub fn new(capacities: &[u64], places: u64) -> Self {
        let (resources, places) = (Resources::new(capacities), Places::new(places));
        let (conflicts, needs, classes, caps) = Default::default();
        Self { resources, places, conflicts, needs, classes, caps }
    }

    /// The same empty bin, which meets these needs. Default: none.
    pub fn offering(mut self, offers: Offers) -> Self {
        self.needs.offers = offers;
        self
    }

    /// The list is fixed, so the compiler resolves each call.
    #[inline(always)]
    fn rules(&self) -> [&dyn Rule; 6] {
        [&self.resources, &self.places, &self.conflicts, &self.needs, &self.classes, &self.caps]
    }

    #[inline(always)]
    fn rules_mut(&mut self) -> [&mut dyn Rule; 6] {
        let Self { resources, places, conflicts, needs, classes, caps } = self;
        [resources, places, conflicts, needs, classes, caps]
    }

    /// Whether one more `piece` fits.
    #[inline]
    pub fn fits(&self, piece: Piece) -> bool {
        self.rules().iter().all(|rule| rule.fitting(piece, 1) > 0)
    }

    /// How many of so many `copies` of `piece` fit.
    #[inline]
    pub fn fitting(&self, piece: Piece, copies: u64) -> u64 {
        let lower = |most, rule: &&dyn Rule| if most > 0 { rule.fitting(piece, most) } else { 0 };
        self.rules().iter().fold(copies, lower)
    }

    /// Puts `copies` of `piece` into the bin, whether they fit or not.
    #[inline]
    pub fn add(&mut self, piece: Piece, copies: u64) {
        self.rules_mut().into_iter().for_each(|rule| rule.add(piece, copies));
    }

    /// Puts in as many of the `copies` as fit, and returns their number.
    #[inline]
    pub fn admit(&mut self, piece: Piece, copies: u64) -> u64 {
        let copies = self.fitting(piece, copies);
        if copies > 0 {
            self.add(piece, copies);
        }
        copies
    }

    /// Takes out `copies` that the bin holds.
    #[inline]
    pub fn remove(&mut self, piece: Piece, copies: u64) {
        self.rules_mut().into_iter().for_each(|rule| rule.remove(piece, copies));
    }

    /// Whether the contents break any rule.
    #[inline]
    pub fn is_overfull(&self) -> bool {
        self.rules().iter().any(|rule| rule.is_broken())
    }

    /// The load less the capacity in each resource, and last the same for the count limit.
    #[inline]
    pub fn excess(&self) -> impl Iterator<Item = i128> {
        self.resources.rooms.iter().chain([&self.places.left]).map(|room| -room)
    }

    /// The copies that would have to go for their needs or labels, after one with the ties `leaving` had made way
    /// for one with the ties `entering`. [`FREE`](crate::ties::FREE) stands for none.
    #[inline]
    pub fn misfits(&self, leaving: &Ties, entering: &Ties) -> u64 {
        let rules: [&dyn Misfits; 3] = [&self.needs, &self.classes, &self.caps];
        rules.iter().map(|rule| rule.misfits(leaving, entering)).sum()
    }

    /// Whether the count limit allows another item.
    #[inline]
    pub fn has_a_place(&self) -> bool {
        self.places.left > 0
    }

    /// The distinct tags of the contents.
    pub fn tags(&self) -> impl ExactSizeIterator<Item = usize> {
        self.conflicts.tags.iter().map(|it| it.0)
    }
}

/// How many of so many `copies` of `size` fit `room`.
#[inline(always)]
fn within(room: i128, size: u64, copies: u64) -> u64 {
    match room < size.into() {
        true => 0,
        false if copies.saturating_mul(size) > room as u64 => room as u64 / size,
        false => copies,
    }
}

#[inline(always)]
fn total(size: u64, copies: u64) -> i128 {
    i128::from(size) * i128::from(copies)
}

#[test]
fn it_agrees_with_the_rules_as_stated() {
    let mut random = fastrand::Rng::with_seed(1);
    // Items 0 to 2 share a label, and 3 and 4 are in conflict.
    let tied = |tags: &[usize], shuns: &[usize]| Ties {
        tags: tags.into(),
        shuns: shuns.into(),
        ..crate::ties::FREE.clone()
    };
    let label = || tied(&[1], &[1]);
    let ties = [label(), label(), label(), tied(&[2], &[3]), tied(&[3], &[2]), tied(&[], &[])];
    for _ in 0..200 {
        let sizes: [[u64; 2]; 6] = std::array::from_fn(|_| [random.u64(..5), random.u64(..5)]);
        let piece = |item: usize| Piece {
            sizes: &sizes[item],
            places: 1 + item as u64 / 5,
            ties: &ties[item],
        };
        let fits = |held: [u64; 6]| {
            let load = |at: usize| (0..6).map(|it| held[it] * sizes[it][at]).sum::<u64>();
            let is_apart = held[..3].iter().sum::<u64>() <= 1 && held[3] * held[4] == 0;
            load(0) <= 12 && load(1) <= 9 && held.iter().sum::<u64>() + held[5] <= 6 && is_apart
        };
        let (mut bin, mut held) = (OpenBin::new(&[12, 9], 6), [0; 6]);
        for _ in 0..30 {
            let (item, copies) = (random.usize(..6), random.u64(1..3));
            let with =
                |more: u64| std::array::from_fn(|it| held[it] + more * u64::from(it == item));
            if fits(held) {
                let most = (0..=copies).rfind(|&it| fits(with(it)));
                assert_eq!(Some(bin.fitting(piece(item), copies)), most);
            }
            if held[item] > 0 {
                bin.remove(piece(item), std::mem::take(&mut held[item]));
            } else {
                bin.add(piece(item), copies);
                held = with(copies);
            }
            assert_eq!(bin.is_overfull(), !fits(held));
        }
    }
}
