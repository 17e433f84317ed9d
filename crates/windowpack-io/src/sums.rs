//! Rows that sum those above them, although no label marked them as totals when they were read.

use windowpack_core::{Item, Oversize};
use windowpack_spec::headers::mentions_total;
use windowpack_spec::{Role, Spec};
use windowpack_units::Notation;

use crate::source::Source;
use crate::totals::is_near;

/// The sum of fewer rows may well be the size of another, unless more speaks for a total.
const MIN_ROWS: usize = 3;
/// Two small sizes often add up to a third.
const MAX_CHANCE_SUM: f64 = 1000.0;

pub(crate) struct Sum {
    pub row: usize,
    pub is_sure: bool,
}

/// The figures of some rows in one resource. They are floats, since they only tell what a row is.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: usize,
    sizes: f64,
    loads: f64,
    counts: u64,
    largest: f64,
}

impl Tally {
    fn add(&mut self, size: f64, count: u64) {
        (self.rows, self.sizes) = (self.rows + 1, self.sizes + size);
        (self.loads, self.counts) =
            (self.loads + size * count as f64, self.counts.saturating_add(count));
        self.largest = self.largest.max(size);
    }

    fn is_summed_by(&self, size: f64) -> bool {
        size > 0.0 && (is_near(self.sizes, size) || is_near(self.loads, size))
    }
}

/// The last row of a `source` if it sums the others, and any that sums a section under a label such as "Oak total".
pub(crate) fn find(spec: &Spec, source: &Source, notation: &Notation) -> Vec<Sum> {
    let rows = source.first_row..source.first_row + source.lines.len();
    let is_called_total = |row: usize| {
        let group = spec.groups.of(row).map(|group| spec.groups.names()[group].as_str());
        spec.names.get(row).into_iter().chain(group).any(mentions_total)
    };
    let (mut sums, mut section, mut whole) =
        (Vec::<Sum>::new(), Tally::default(), Tally::default());
    for (row, item) in rows.clone().zip(&spec.items[rows.clone()]) {
        let size = item.size().to_f64();
        if (section.is_summed_by(size) || whole.is_summed_by(size)) && is_called_total(row) {
            // One row is as large as the one before it too often, unless the table is known to have totals.
            let is_sure = whole.rows > 1 && (section.rows != 1 || !sums.is_empty());
            sums.push(Sum { row, is_sure });
            section = Tally::default();
            continue;
        }
        let is_closed =
            source.totals.last().is_some_and(|total| total.rows_above == source.lines.len());
        if row + 1 == rows.end
            && !is_closed
            && whole.rows > 1
            && whole.largest < size
            && whole.is_summed_by(size)
        {
            let above = rows
                .clone()
                .filter(|&above| above < row && sums.iter().all(|sum| sum.row != above));
            let above = Vec::from_iter(above.map(|above| &spec.items[above]));
            sums.extend(
                weigh(row, &above, spec, source, notation).map(|is_sure| Sum { row, is_sure }),
            );
        }
        section.add(size, item.count());
        whole.add(size, item.count());
    }
    sums
}

/// Whether the last `row`, whose first size sums those `above`, is surely a total. It is `None` if it is an item.
fn weigh(
    row: usize,
    above: &[&Item],
    spec: &Spec,
    source: &Source,
    notation: &Notation,
) -> Option<bool> {
    let (last, columns) = (&spec.items[row], &source.columns);
    let tally = |resource: usize| {
        let mut tally = Tally::default();
        above.iter().for_each(|item| tally.add(item.sizes()[resource].to_f64(), item.count()));
        tally
    };
    let mut sizes = last.sizes().iter().enumerate().filter(|(_, size)| !size.is_zero());
    let sums_counts = columns.position(Role::Count).is_some() && last.count() == tally(0).counts;
    if !sizes.all(|(at, size)| tally(at).is_summed_by(size.to_f64()))
        || last.count() != 1 && !sums_counts
    {
        return None;
    }
    let capacities = spec
        .options
        .kinds()
        .into_iter()
        .filter_map(|kind| notation.value_of(&kind.capacity.number));
    let is_too_large = capacities.max().is_some_and(|capacity| *last.size() > capacity);
    let is_nameless = spec.names.get(row).is_none() && spec.names.get(row - 1).is_some();
    let agrees_twice = sums_counts || last.sizes().len() > 1;
    let has_names = spec.names.get(row - 1).is_some();
    let is_refused = is_too_large && spec.options.oversize == Oversize::Error;
    match above.len() >= MIN_ROWS {
        true => Some(
            agrees_twice
                || is_nameless
                || is_too_large && spec.options.oversize != Oversize::OwnBin,
        ),
        false
            if is_nameless || is_refused && has_names || sums_counts && last.sizes().len() > 1 =>
        {
            Some(true)
        }
        false => {
            (sums_counts || has_names && last.size().to_f64() > MAX_CHANCE_SUM).then_some(false)
        }
    }
}
