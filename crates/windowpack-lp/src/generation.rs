//! The column generation loop.
//!
//! Gilmore and Gomory (1961), "A linear programming approach to the cutting-stock problem".
//!
//! Belov and Scheithauer (2002), "A cutting plane algorithm for the one-dimensional cutting stock
//! problem with multiple stock lengths", for several kinds of bin.
//!
//! Ben Amor, Desrosiers and Valério de Carvalho (2006), "Dual-optimal inequalities for stabilized
//! column generation", for the exchanges.

use std::iter::repeat;

use smallvec::smallvec;
use windowpack_core::internal::{DualBound, LeafPrices};
use windowpack_core::{Budget, PRICE_SCALE, Slot, Stop};

use crate::layout::{Entries, Layout};
use crate::master::{Column, Master, Quota};
use crate::prices::{Prices, to_price};
use crate::pricing::Pricer;
use crate::program::{BasisStatus, Engine, Program};
use crate::supply::BinLimit;
use crate::tuning::{self, MIN_PROGRESS, MIN_SAVING};
use crate::weights::knapsack_weights;
use crate::work;

/// How a [`Master`] is solved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The simplex code. Default: [`Engine::BySize`].
    pub engine: Engine,
    /// Lets a slot hold an item of the next large type with the same ties, which must be no larger. This speeds
    /// convergence, but the columns then no longer name their items. Default: off.
    pub exchanges: bool,
    /// A simplex solve that needs more iterations has failed. Default: ten million.
    pub iteration_limit: u64,
    /// Once the budget has spent more, generation stops between two rounds, as if at a work limit. Default: never.
    pub pause_at: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::BySize,
            exchanges: false,
            iteration_limit: tuning::DEFAULT_ITERATION_LIMIT,
            pause_at: u64::MAX,
        }
    }
}

/// The state of column generation. The solution itself is in the [`Master`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Relaxation {
    /// The cost of the solution, in bins; infinite before the first. This is no bound.
    pub value: f64,
    /// A lower bound on the cost, where a bin costs [`PRICE_SCALE`]. With small blocks it is only
    /// an estimate.
    pub bound: u128,
    /// The prices that prove `bound`.
    pub prices: Prices,
    /// The maximum value of a bin's contents at those prices, or a bound on it.
    pub dearest_bin: u128,
    /// The same for each kind of bin.
    pub dearest_bins: Vec<u128>,
    /// How often columns were priced.
    pub rounds: u64,
    /// Why generation was cut short, if it was.
    pub interrupted: Option<Stop>,
}

impl Relaxation {
    /// `bound`, where a bin costs [`PRICE_SCALE`], rounded up to units where it costs `bin_cost`.
    pub fn in_units(bound: u128, bin_cost: u64) -> u128 {
        let mut converted = DualBound::new(PRICE_SCALE, bin_cost);
        converted.add_price(bound.try_into().unwrap_or(i128::MAX));
        converted.ceil() as u128
    }

    /// The least cost, in units where a bin costs `bin_cost`, that whole bins and rejections of
    /// `master` can have at these prices, or `cutoff` if that is less.
    pub fn integer_bound(
        &self,
        master: &Master,
        bin_cost: u64,
        cutoff: u128,
        budget: &mut Budget,
    ) -> u128 {
        let in_units = |cost: u64| Self::in_units(cost.into(), bin_cost) as u64;
        self.prices.cover(master, &self.dearest_bins, in_units).integer(cutoff, budget).bound
    }

    /// The prices as a proof states them. Before the first round all are zero.
    #[doc(hidden)]
    pub fn leaf(&self, master: &Master) -> LeafPrices {
        let Prices { large, cuts, quotas, bin_limits, .. } = &self.prices;
        let dearest = self.dearest_bins.iter().map(|&it| it.try_into().unwrap_or(u64::MAX));
        let cuts = cuts.iter().zip(&master.cuts).filter(|it| *it.0 > 0);
        let quotas = quotas.iter().zip(master.quotas.iter().map(Quota::total));
        let limits =
            quotas.chain(bin_limits.iter().zip(master.bin_limits.iter().map(BinLimit::total)));
        let limits =
            limits.filter(|it| *it.0 > 0).map(|(&price, (total, side))| (price, total, side));
        let kinds = (0..master.stock.len()).filter(|_| master.has_unranked_kinds());
        LeafPrices {
            items: large.iter().copied().chain(repeat(0)).take(master.large.len()).collect(),
            dearest: dearest.chain(repeat(0)).take(master.stock.len()).collect(),
            cuts: cuts.map(|(&charge, cut)| (charge, cut.members.clone())).collect(),
            limits: limits.collect(),
            weights: kinds
                .map(|bin| knapsack_weights(master, &self.prices, bin, &mut Budget::default()).0)
                .collect(),
        }
    }
}

/// The bound where there is no solution: above every cost, with room to add to it.
const NO_SOLUTION: u128 = 1 << 120;

struct Generation<'a> {
    master: &'a mut Master,
    layout: Layout,
    program: Program,
    relaxation: Relaxation,
    entries: Entries,
}

impl Master {
    /// Generates columns until none lowers the cost, `enough` returns true or `budget` runs out.
    pub fn solve(
        &mut self,
        pricer: &mut dyn Pricer,
        settings: &Settings,
        enough: &dyn Fn(&Relaxation) -> bool,
        budget: &mut Budget,
    ) -> Relaxation {
        if self.large.is_empty() && self.small.is_empty() {
            self.columns.clear();
            return Relaxation::default();
        }
        let mut generation = Generation::new(self, settings);
        budget.spend(work::program_setup(generation.master.columns.len()));
        let interrupted = generation.run(pricer, enough, settings.pause_at, budget).err();
        if generation.relaxation.value.is_finite() {
            generation.layout.write_back(&generation.program, generation.master);
        }
        Relaxation { interrupted, ..generation.relaxation }
    }

    /// Adds any missing column that packs one type alone, so that the program is feasible. Such a
    /// column takes an unlimited kind of bin where one holds the type.
    fn add_plain_columns(&mut self, layout: &Layout) {
        let mut covered = vec![false; layout.small_rows.end];
        let cold = !self.columns.iter().any(Column::is_basic);
        let unlimited = self.unlimited();
        let alone = |index: usize| {
            let mut kinds = unlimited.iter().copied().chain(0..self.stock.len());
            let bin = kinds.find(|&bin| self.holds(bin, index)).unwrap_or(0);
            let most = self.most_within(index, bin);
            (bin, if layout.is_cut(index) { 1 } else { most })
        };
        for column in self.columns.iter().filter(|_| !cold) {
            match (&column.contents[..], column.filled().next()) {
                ([slot], None) if (column.bin, slot.count) == alone(slot.item) => {
                    covered[slot.item] = true
                }
                _ => {}
            }
        }
        let large = (0..self.large.len()).map(|index| {
            let (bin, count) = alone(index);
            Column::new(smallvec![Slot::new(index, count)]).in_bin(bin)
        });
        let bin = unlimited.first().copied().unwrap_or(0);
        let share = self.capacity_of(bin) as f64 / self.capacity as f64;
        let small = layout.block_units.iter().enumerate();
        let small = small.map(|(block, &per_bin)| Column {
            filling: smallvec![(block, per_bin * share)],
            bin,
            ..Column::default()
        });
        // A limited bin in the first basis would be overdrawn by all types together.
        let status = |column: &Column| match self.stock[column.bin].count.is_none() {
            true if cold => BasisStatus::Basic,
            _ => BasisStatus::Zero,
        };
        let missing = large.chain(small).zip(covered).filter(|(_, covered)| !covered);
        let missing: Vec<Column> =
            missing.map(|(column, _)| Column { status: status(&column), ..column }).collect();
        self.columns.extend(missing);
    }
}

impl<'a> Generation<'a> {
    fn new(master: &'a mut Master, settings: &Settings) -> Self {
        let mut layout = Layout::new(master);
        master.add_plain_columns(&layout);
        let mut program = layout.program(master, settings);
        let mut entries = Entries::new();
        for column in &master.columns {
            layout.entries(column, &mut entries);
            program.add_column(
                master.stock[column.bin].in_bins(),
                f64::INFINITY,
                &entries,
                column.status,
            );
        }
        let relaxation = Relaxation { value: f64::INFINITY, ..Relaxation::default() };
        Self { master, layout, program, relaxation, entries }
    }

    fn run(
        &mut self,
        pricer: &mut dyn Pricer,
        enough: &dyn Fn(&Relaxation) -> bool,
        pause_at: u64,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut purged_at = f64::INFINITY;
        loop {
            self.program.solve(budget)?;
            self.relaxation.value = self.program.objective();
            tracing::trace!(self.relaxation.value, columns = self.master.columns.len());
            // Purging only after progress rules out cycles of deleting and finding a column.
            if self.relaxation.value < purged_at - MIN_PROGRESS && self.purge()? {
                purged_at = self.relaxation.value;
            }
            if enough(&self.relaxation) {
                return Ok(());
            }
            if budget.spent() > pause_at && self.relaxation.rounds > 0 {
                return Err(Stop::WorkLimit);
            }
            let added = self.price(pricer, budget);
            budget.check()?;
            if added == 0 || enough(&self.relaxation) {
                return Ok(());
            }
        }
    }

    /// Records the bound at the present duals, and adds the columns that lower the cost. Returns
    /// their number.
    fn price(&mut self, pricer: &mut dyn Pricer, budget: &mut Budget) -> usize {
        let duals = &self.program.vertex.duals;
        let prices = Prices::new(self.master, &self.layout, duals);
        let values = self.layout.bin_values(self.master, duals);
        let thresholds: Vec<u64> =
            values.iter().map(|value| to_price(value + MIN_SAVING)).collect();
        let (mut columns, dearest_bins) =
            pricer.price_each(self.master, &prices, &thresholds, budget);
        // A limit may ask for more bins than the items need.
        let wanted_empty = (0..values.len()).filter(|&bin| values[bin] < -MIN_SAVING);
        columns.extend(wanted_empty.map(|bin| Column::default().in_bin(bin)));
        // An item that fits a free bin has no price, so no pricer would propose to put it there.
        for bin in self.master.free_bins() {
            let fits = |&item: &usize| self.master.most_within(item, bin) > 0;
            let alone = |item| Column::new(smallvec![Slot::new(item, 1)]).in_bin(bin);
            columns.extend((0..self.master.large.len()).filter(fits).map(alone));
        }
        let relaxed = prices.cover(self.master, &dearest_bins, |cost| cost).relax();
        let bound = relaxed.map_or(NO_SOLUTION, |it| it.floor.min(NO_SOLUTION));
        // Prices with a fractional bound of zero are kept too, since their integer cover may prove
        // more.
        if bound > self.relaxation.bound || self.relaxation.bound == 0 {
            let dearest_bin = dearest_bins.iter().copied().max().unwrap_or(0);
            self.relaxation =
                Relaxation { bound, prices, dearest_bin, dearest_bins, ..self.relaxation };
        }
        self.relaxation.rounds += 1;
        let before = self.master.columns.len();
        for column in columns {
            self.layout.entries(&column, &mut self.entries);
            // Prices are rounded, and a column that gains by that alone would return for ever.
            let cost = self.master.stock[column.bin].in_bins();
            if self.program.price(&self.entries) > cost + MIN_SAVING {
                self.program.add_column(cost, f64::INFINITY, &self.entries, BasisStatus::Zero);
                self.master.columns.push(column);
            }
        }
        self.master.columns.len() - before
    }

    fn purge(&mut self) -> Result<bool, Stop> {
        let limit = tuning::max_columns(self.program.vertex.duals.len());
        let (count, total) = (self.master.columns.len(), self.program.vertex.values.len());
        if count <= limit {
            return Ok(false);
        }
        let first = total - count;
        let idle = (first..total)
            .filter(|&column| self.program.vertex.statuses[column] == BasisStatus::Zero);
        let mut idle: Vec<(f64, usize)> =
            idle.map(|column| (self.program.reduced_cost(column), column)).collect();
        idle.sort_by(|left, right| right.0.total_cmp(&left.0));
        let mut keep = vec![true; total];
        idle.iter().take(count - limit / 2).for_each(|&(_, column)| keep[column] = false);
        self.program.retain(&keep)?;
        crate::program::retain_flagged(&mut self.master.columns, &keep[first..]);
        Ok(true)
    }
}
