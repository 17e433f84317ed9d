//! Many sizes: the window program on ever finer grids.
//!
//! Each grid gives two programs. With sizes rounded up, its solution is rounded down to real bins
//! and the rest is solved again. With sizes rounded down, its prices hold for the true items.

use windowpack_core::{Budget, PRICE_SCALE, Pattern, PriceList, Problem, Slot, Stop};
use windowpack_knapsack::{Item, Knapsack};
use windowpack_lp::{Column, ExactPricer, Master, Relaxation};
use windowpack_rounding::{Grid, Grouping};
use windowpack_windows::{Rule, Stock, place_large};

use crate::parallel::join;
use crate::{Search, certify, greedy};

/// Highly composite, so that halves, thirds and their like fall on cell boundaries.
const GRID_CELLS: [u64; 6] = [120, 480, 1440, 2880, 5760, 17_280];
const MAX_TYPES: usize = 4000;
/// Small items' sizes are held in this fraction of a cell.
const SMALL_SCALE: u64 = 1 << 32;
/// A grid blurs the cost by about 1/cells, so its program is solved to this share of that.
const PRECISION: f64 = 0.05;
/// The remainder is solved by the whole method if it has at most this many kinds.
const MAX_REMAINDER_KINDS: usize = 1000;
const REMAINDER_WORK: u64 = 300_000_000;

struct Level<'a> {
    problem: &'a Problem,
    grid: Grid,
    grouping: Grouping,
    settings: windowpack_lp::Settings,
}

/// The last grid's bins, as (largest size of a class, count), from which the next one starts.
type Seeds = Vec<Vec<(u64, u64)>>;

/// Refines the grid until the goal is reached or it would have more than `max_types` large types.
pub(crate) fn refine(search: &mut Search, max_types: usize, budget: &mut Budget) -> Result<(), Stop> {
    let problem = search.problem;
    let mut seeds = Seeds::new();
    for cells in GRID_CELLS {
        search.proceed(budget)?;
        let grid = Grid::new(problem.capacity(), cells);
        let grouping = Grouping::on_grid(problem, grid);
        if grouping.large.len() > max_types.min(MAX_TYPES) && cells > GRID_CELLS[0] {
            break;
        }
        let _span = tracing::info_span!("grid", cells, types = grouping.large.len()).entered();
        let mut settings = search.settings.lp;
        (settings.exchanges, settings.smoothing) = (true, crate::exact::tune("GS", 0.5));
        let level = Level { problem, grid, grouping, settings };
        let (mut bound_budget, incumbent, next_seeds) = (budget.clone(), search.cost(), &mut Seeds::new());
        let (quiet, bound) = (search.quiet_settings(), search.bound());
        let (packing, prices) = join(
            search.settings.threads > 1,
            || level.pack(&seeds, next_seeds, incumbent, quiet, budget),
            || level.prove(&seeds, bound, &mut bound_budget),
        );
        prices.into_iter().for_each(|prices| search.offer_prices(prices));
        packing?.into_iter().for_each(|bins| search.offer(bins));
        seeds = std::mem::take(next_seeds);
        if level.is_exact() {
            break;
        }
    }
    search.proceed(budget)
}

impl Level<'_> {
    fn is_exact(&self) -> bool {
        self.grid.cells() == self.problem.capacity()
    }

    fn in_bins(&self, cost: u128) -> f64 {
        cost as f64 / self.problem.bin_cost() as f64
    }

    /// The program in cells, with large sizes and the capacity `shrunk` cells below their cover.
    /// An item exceeds all but the last of its cells, so with 1 every true bin still fits.
    fn master(&self, seeds: &Seeds, shrunk: u64) -> Master {
        let mut master = Master::new(self.problem, &self.grouping);
        (master.capacity, master.small_scale) = (self.grid.cells() - shrunk, SMALL_SCALE);
        master.large.iter_mut().for_each(|demand| demand.size = self.grid.cover(demand.size) - shrunk);
        let per_unit = (self.grid.cells() * SMALL_SCALE) as f64 / self.problem.capacity() as f64;
        for (demand, block) in master.small.iter_mut().zip(&self.grouping.small) {
            demand.size = (self.problem.load(&block.members) as f64 / demand.count as f64 * per_unit).ceil() as u64;
        }
        for seed in seeds {
            let class = |&(size, count)| Slot::new(self.grouping.large.partition_point(|it| it.size > size), count);
            let contents: Vec<Slot> = seed.iter().map(class).collect();
            if contents.iter().all(|it| it.count <= master.large[it.item].count) && master.left_by(&contents).is_some() {
                master.columns.push(Column::new(contents.into()));
            }
        }
        master
    }

    /// Solves `master` as finely as the grid deserves, or until it is `hopeless`.
    fn solve(&self, master: &mut Master, hopeless: &dyn Fn(&Relaxation) -> bool, budget: &mut Budget) -> Relaxation {
        let tolerance = if self.is_exact() { 0.0 } else { PRECISION / self.grid.cells() as f64 };
        let enough = |it: &Relaxation| it.bound as f64 / PRICE_SCALE as f64 >= it.value * (1.0 - tolerance) || hopeless(it);
        let mut pricer = ExactPricer::default();
        pricer.set_max_effort(Some(3));
        let relaxation = master.solve(&mut pricer, &self.settings, &enough, budget);
        tracing::debug!(relaxation.value, bound = relaxation.bound as f64 / PRICE_SCALE as f64, work = budget.spent(), "solved");
        relaxation
    }

    fn pack(
        &self,
        seeds: &Seeds,
        next_seeds: &mut Seeds,
        incumbent: u128,
        settings: crate::Settings,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Pattern>>, Stop> {
        let (problem, grouping) = (self.problem, &self.grouping);
        let mut master = self.master(seeds, 0);
        let relaxation = self.solve(&mut master, &|_| false, budget);
        relaxation.interrupted.map_or(Ok(()), Err)?;
        let used = master.columns.iter().filter(|column| column.bins > 1e-6);
        let sizes = |column: &Column| column.contents.iter().map(|it| (grouping.large[it.item].size, it.count)).collect();
        *next_seeds = used.clone().map(sizes).collect();
        // True sizes win back about a cell for each bin at best.
        if relaxation.value * (1.0 - 2.0 / self.grid.cells() as f64) > self.in_bins(incumbent) {
            return Ok(None);
        }

        let kept = |(group, demand): (&windowpack_rounding::Group, &windowpack_lp::Demand)| group.without_cheapest(problem, demand.rejected.round() as u64);
        let large = grouping.large.iter().zip(&master.large).flat_map(kept).collect();
        let small = grouping.small.iter().zip(&master.small).flat_map(kept);
        let planned: Vec<Pattern> = used.map(|it| Pattern::new((it.bins + 1e-6) as u64, it.contents.to_vec())).collect();
        let (placed, left) = place_large(problem, &grouping.large, &planned, large);
        let mut bins: Vec<Pattern> = placed.into_iter().flatten().filter(|bin| !bin.items.is_empty()).collect();
        budget.check()?;

        let mut stock = Stock::of_items(problem, left.into_iter().chain(small));
        bins = stock.top_up(bins, if problem.max_items().is_some() { Rule::Balanced } else { Rule::Tight });
        budget.check()?;
        let (remainder, origin) = problem.part(stock.counts());
        let mut search = Search::start(&remainder, settings);
        if remainder.kinds().len() <= MAX_REMAINDER_KINDS.min(problem.kinds().len() / 2) {
            budget.lend(REMAINDER_WORK, |budget| search.improve(budget));
        } else {
            search.greedy(budget);
        }
        bins.extend(search.patterns().iter().map(|bin| {
            Pattern::new(bin.repeat, bin.items.iter().map(|it| Slot::new(origin[it.item], it.count)).collect())
        }));
        Ok(Some(greedy::use_penalties(problem, bins)))
    }

    /// Price lists from the rounded-down program, unless its value cannot beat `known_bound`.
    fn prove(&self, seeds: &Seeds, known_bound: u128, budget: &mut Budget) -> Vec<PriceList> {
        let shrunk = u64::from(!self.is_exact());
        let mut master = self.master(seeds, shrunk);
        let hopeless = |it: &Relaxation| it.value <= self.in_bins(known_bound);
        let relaxation = self.solve(&mut master, &hopeless, budget);
        if hopeless(&relaxation) || relaxation.bound == 0 {
            return Vec::new();
        }
        let budget = &mut budget.with_grace(std::time::Duration::from_millis(30));
        let certify = |(volume_price, item_price): (u64, u64)| {
            let (mut in_cells, mut classes) = (Vec::new(), Vec::new());
            for (demand, price) in master.large.iter().zip(&relaxation.prices.large) {
                let least_size = self.grid.largest_size(demand.size) + shrunk;
                let share = u128::from(volume_price) * u128::from(least_size) / u128::from(self.problem.capacity());
                let surcharge = price.saturating_sub(share as u64 + item_price);
                in_cells.push(Item::new(demand.size, surcharge, demand.count));
                classes.push(Item::new(least_size, surcharge, demand.count));
            }
            let dearest = certify::most_profit(&Knapsack::new(in_cells, master.capacity, master.max_items), budget);
            certify::price_list(self.problem, classes, dearest, (volume_price, item_price), budget)
        };
        self.small_item_lines(&master, &relaxation).into_iter().filter_map(certify).collect()
    }

    /// A certificate prices small items on one line. These are candidates, as the price of a bin's
    /// volume and the price of a slot.
    fn small_item_lines(&self, master: &Master, relaxation: &Relaxation) -> Vec<(u64, u64)> {
        let share = |size: u64| size as f64 / (self.grid.cells() * SMALL_SCALE) as f64;
        let points: Vec<(f64, f64)> = master.small.iter().zip(&relaxation.prices.small).map(|(it, &price)| (share(it.size), price)).collect();
        let slopes = points.iter().filter(|point| point.0 > 0.0).map(|point| point.1 / point.0);
        let mut lines = vec![(slopes.fold(0.0, f64::max), 0.0)];
        if let (Some(largest), Some(smallest), Some(_)) = (points.first(), points.last(), master.max_items) {
            let slope = ((largest.1 - smallest.1) / (largest.0 - smallest.0)).max(0.0);
            lines.extend([(slope, smallest.1 - slope * smallest.0), (largest.1 / largest.0, 0.0), (0.0, smallest.1)]);
        }
        let sane = lines.into_iter().filter(|line| line.0 <= 2.0 * PRICE_SCALE as f64 && line.1 <= PRICE_SCALE as f64);
        let mut lines: Vec<(u64, u64)> = sane.map(|(slope, base)| (slope as u64, base as u64)).collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }
}
