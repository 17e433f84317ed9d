//! The column generation loop.

use smallvec::smallvec;
use windowpack_core::internal::DualBound;
use windowpack_core::{Budget, PRICE_SCALE, Slot, Stop};

use crate::layout::{Entries, Layout};
use crate::master::{Column, Master};
use crate::prices::{Prices, to_price};
use crate::pricing::Pricer;
use crate::program::{BasisStatus, Engine, Program};
use crate::tuning::{self, MIN_PROGRESS, MIN_SAVING};
use crate::work;

/// How a [`Master`] is solved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The simplex code. Default: [`Engine::BySize`].
    pub engine: Engine,
    /// Lets a slot hold an item of the next large type, which must be no larger. This speeds
    /// convergence, but the columns then no longer name their items. Default: off.
    pub exchanges: bool,
    /// A simplex solve that needs more iterations has failed. Default: ten million.
    pub iteration_limit: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            engine: Engine::BySize,
            exchanges: false,
            iteration_limit: tuning::DEFAULT_ITERATION_LIMIT,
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
    /// No bin is worth more at those prices.
    pub dearest_bin: u128,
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
}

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
        let interrupted = generation.run(pricer, enough, budget).err();
        if generation.relaxation.value.is_finite() {
            generation.layout.write_back(&generation.program, generation.master);
        }
        Relaxation { interrupted, ..generation.relaxation }
    }

    /// Adds the bins of one type alone that are missing, so that the program is feasible.
    fn add_plain_columns(&mut self, layout: &Layout) {
        let mut covered = vec![false; layout.small_rows.end];
        let cold = !self.columns.iter().any(Column::is_basic);
        let alone = |index: usize| if layout.is_cut(index) { 1 } else { self.most_per_bin(index) };
        for column in self.columns.iter().filter(|_| !cold) {
            match (&column.contents[..], column.filled().next()) {
                ([slot], None) if slot.count == alone(slot.item) => covered[slot.item] = true,
                _ => {}
            }
        }
        let large = (0..self.large.len())
            .map(|index| Column::new(smallvec![Slot::new(index, alone(index))]));
        let small = layout.block_units.iter().enumerate();
        let small = small.map(|(block, &per_bin)| Column {
            filling: smallvec![(block, per_bin)],
            ..Column::default()
        });
        let status = if cold { BasisStatus::Basic } else { BasisStatus::Zero };
        let missing = large.chain(small).zip(covered).filter(|(_, covered)| !covered);
        let missing: Vec<Column> = missing.map(|(column, _)| Column { status, ..column }).collect();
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
            program.add_column(1.0, f64::INFINITY, &entries, column.status);
        }
        let relaxation = Relaxation { value: f64::INFINITY, ..Relaxation::default() };
        Self { master, layout, program, relaxation, entries }
    }

    fn run(
        &mut self,
        pricer: &mut dyn Pricer,
        enough: &dyn Fn(&Relaxation) -> bool,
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
        let prices = Prices::new(&self.layout, duals);
        let threshold = to_price(self.layout.bin_value(duals) + MIN_SAVING);
        let (columns, dearest_bin) = pricer.price(self.master, &prices, threshold, budget);
        let bound = prices.bound(self.master, dearest_bin);
        if bound > self.relaxation.bound {
            self.relaxation = Relaxation { bound, prices, dearest_bin, ..self.relaxation };
        }
        self.relaxation.rounds += 1;
        let before = self.master.columns.len();
        for column in columns {
            self.layout.entries(&column, &mut self.entries);
            // Prices are rounded, and a column that gains by that alone would return for ever.
            if self.program.price(&self.entries) > 1.0 + MIN_SAVING {
                self.program.add_column(1.0, f64::INFINITY, &self.entries, BasisStatus::Zero);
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
