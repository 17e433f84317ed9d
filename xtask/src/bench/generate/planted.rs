//! Many distinct items, most of them cut from full bins, so that the optimum is known.

use anyhow::Result;
use fastrand::Rng;

use super::{Draw, save};
use crate::manifest::Row;

/// A bin's capacity, and also its cost in the units of the penalties.
const BIN: u64 = 1_000_000_000;

#[derive(Clone, Copy, Debug)]
pub enum Family {
    /// Three items of like size fill each bin.
    Triples,
    /// Twelve of unlike size do.
    Dozens,
    /// Two hundred do, of which a few take most of the room.
    Hundreds,
    /// Two large items and 148 tiny ones do.
    Crumbs,
    /// Four items that are worth more than their room do, among as many that are worth less.
    Decoys,
    /// Optional items just above a half, a third or a quarter of a bin. Their optimum is unknown.
    Awkward,
}

pub const FAMILIES: [Family; 6] = {
    use Family::{Awkward, Crumbs, Decoys, Dozens, Hundreds, Triples};
    [Triples, Dozens, Hundreds, Crumbs, Decoys, Awkward]
};

/// `length` in so many pieces, none of them empty. With more `spread` they are more unlike.
fn cut(random: &mut Rng, length: u64, pieces: u64, spread: f64) -> Vec<u64> {
    let shares: Vec<f64> = (0..pieces).map(|_| random.around(1.0, spread)).collect();
    let per_share = (length - pieces) as f64 / shares.iter().sum::<f64>();
    let mut sizes: Vec<u64> = shares[1..].iter().map(|it| 1 + (it * per_share) as u64).collect();
    sizes.push(length - sizes.iter().sum::<u64>());
    sizes
}

impl Family {
    /// The count limit, or else the number of items that are drawn at a time.
    fn batch(self) -> u64 {
        match self {
            Self::Triples => 3,
            Self::Dozens => 12,
            Self::Hundreds => 200,
            Self::Crumbs => 150,
            Self::Decoys => 8,
            Self::Awkward => 5,
        }
    }

    fn sizes(self, random: &mut Rng) -> Vec<u64> {
        let mut share = |low, high| (BIN as f64 * random.between(low, high)) as u64;
        match self {
            Self::Triples => cut(random, BIN, 3, 0.15),
            Self::Dozens => cut(random, BIN, 12, 1.0),
            Self::Hundreds => cut(random, BIN, 200, 2.0),
            Self::Crumbs => {
                let large = vec![share(0.2, 0.48), share(0.2, 0.48)];
                [cut(random, BIN - large[0] - large[1], 148, 1.0), large].concat()
            }
            Self::Decoys => {
                let decoys = (0..4).map(|_| share(0.001, 0.7)).collect();
                [cut(random, BIN, 4, 0.6), decoys].concat()
            }
            Self::Awkward => {
                [(0.505, 0.62), (0.335, 0.4), (0.335, 0.4), (0.252, 0.29), (0.001, 0.03)]
                    .map(|(low, high)| share(low, high))
                    .into()
            }
        }
    }

    /// The penalty of the item at this `place` in its batch.
    fn penalty(self, random: &mut Rng, place: usize, size: u64) -> Option<u64> {
        let worth = match self {
            Self::Decoys if place < 4 => random.between(1.01, 2.0),
            Self::Decoys => random.between(0.02, 0.99),
            Self::Awkward => random.between(0.7, 1.7),
            _ => return None,
        };
        Some((size as f64 * worth).ceil() as u64)
    }

    pub fn generate(self, items: u64, seed: u64) -> Result<Row> {
        let (random, batches) = (&mut Rng::with_seed(seed), items / self.batch());
        let (mut items, mut least_cost) = (Vec::new(), 0);
        for _ in 0..batches {
            for (place, size) in self.sizes(random).into_iter().enumerate() {
                let penalty = self.penalty(random, place, size);
                // No item can cost less than its room or its penalty, and the planted bins waste nothing.
                least_cost += size.min(penalty.unwrap_or(size));
                items.push((size, penalty));
            }
        }
        random.shuffle(&mut items);
        let has_penalties = matches!(self, Self::Decoys | Self::Awkward);
        let line = |(size, penalty): (u64, Option<u64>)| match penalty {
            Some(penalty) => format!("{size},{}.{:09}", penalty / BIN, penalty % BIN),
            None => size.to_string(),
        };
        let header = if has_penalties { "size,penalty" } else { "size" };
        let row =
            save(&format!("{self:?}.csv").to_lowercase(), header, items.into_iter().map(line))?;
        Ok(Row {
            capacity: Some(BIN.to_string()),
            max_items: (!has_penalties).then(|| self.batch()),
            best: (!matches!(self, Self::Awkward)).then(|| least_cost as f64 / BIN as f64),
            proved: Some(1),
            ..row
        })
    }
}

/// Full bins of three resources, each cut at nine random places. Every item has so many `copies`.
pub fn full_bins(items: u64, copies: u64, seed: u64) -> Result<Row> {
    const CAPACITY: u64 = 1_000_000;
    const PIECES: usize = 10;
    let (random, bins) = (&mut Rng::with_seed(seed), items / PIECES as u64);
    let mut lines = Vec::new();
    for _ in 0..bins {
        let [a, b, c] = [(); 3].map(|()| {
            let mut marks: [u64; PIECES + 1] = std::array::from_fn(|_| random.u64(..CAPACITY));
            (marks[0], marks[1]) = (0, CAPACITY);
            marks.sort_unstable();
            move |piece: usize| marks[piece + 1] - marks[piece]
        });
        lines.extend((0..PIECES).map(|at| format!("{},{},{},{copies}", a(at), b(at), c(at))));
    }
    random.shuffle(&mut lines);
    Ok(Row {
        capacity: Some(format!("a={CAPACITY},b={CAPACITY},c={CAPACITY}")),
        best: Some((bins * copies) as f64),
        proved: Some(1),
        ..save(&format!("{items}_times_{copies}.csv"), "a,b,c,count", lines)?
    })
}
