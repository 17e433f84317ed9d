//! How a [`Master`] maps to the rows and columns of a [`Program`].

use std::collections::BTreeMap;
use std::ops::Range;

use windowpack_core::internal::merge_equal_neighbours;

use crate::Settings;
use crate::master::{Column, Master};
use crate::program::{BasisStatus, Program, RowState};
use crate::tuning::{OPTIMALITY, TIER_TOLERANCE, artificial_cost};

pub(crate) type Entries = Vec<(u32, f64)>;

/// Rows: large types, small blocks, cuts, quotas, the least and the most bins, bin limits, then the
/// limited kinds. Columns: rejection tiers, exchanges and artificial variables, then the master's own.
pub(crate) struct Layout {
    pub small_rows: Range<usize>,
    pub cut_rows: Range<usize>,
    pub quota_rows: Range<usize>,
    has_range: bool,
    pub limit_rows: Range<usize>,
    /// For each kind of bin, its entries in the rows that count bins.
    bin_entries: Vec<Entries>,
    /// The items that one unit of each block's row stands for.
    pub block_units: Vec<f64>,
    /// For each large type, its (cut, weight) pairs.
    cuts_of: Vec<Vec<(usize, u64)>>,
    /// For each demand, its tiers' columns.
    tier_columns: Vec<Range<usize>>,
    /// Each large type that may give its slots to another, with the column that does so.
    exchange_columns: Vec<(usize, usize)>,
}

impl Layout {
    pub fn new(master: &Master) -> Self {
        let small_rows = master.large.len()..master.large.len() + master.small.len();
        let cut_rows = small_rows.end..small_rows.end + master.cuts.len();
        let quota_rows = cut_rows.end..cut_rows.end + master.quotas.len();
        let mut cuts_of = vec![Vec::new(); master.large.len()];
        for (index, cut) in master.cuts.iter().enumerate() {
            cut.members.iter().for_each(|&(member, weight)| cuts_of[member].push((index, weight)));
        }
        let (has_range, block_units) = (master.bin_range.is_some(), master.block_units());
        let first_limit = quota_rows.end + 2 * usize::from(has_range);
        let limit_rows = first_limit..first_limit + master.bin_limits.len();
        let mut count_rows = limit_rows.end..;
        let bin_entries = master.stock.iter().enumerate().map(|(bin, supply)| {
            let range = (quota_rows.end..first_limit).zip([1, -1]);
            let limits =
                limit_rows.clone().zip(master.bin_limits.iter().map(|it| it.coefficient(bin)));
            let count = supply.count.and_then(|_| count_rows.next()).map(|row| (row, -1));
            let entries = range.chain(limits).chain(count).filter(|entry| entry.1 != 0);
            entries.map(|(row, value)| (row as u32, value as f64)).collect()
        });
        Self {
            bin_entries: bin_entries.collect(),
            limit_rows,
            small_rows,
            cut_rows,
            quota_rows,
            has_range,
            block_units,
            cuts_of,
            tier_columns: Vec::new(),
            exchange_columns: Vec::new(),
        }
    }

    /// The number of items that one unit of a demand's row stands for.
    fn row_unit(&self, row: usize) -> f64 {
        row.checked_sub(self.small_rows.start).map_or(1.0, |block| self.block_units[block])
    }

    /// Whether large type `index` is a member of a cut.
    pub fn is_cut(&self, index: usize) -> bool {
        !self.cuts_of[index].is_empty()
    }

    /// The state of each row at the last solve.
    fn states(&self, master: &Master) -> impl Iterator<Item = RowState> {
        let range = master.range_states.into_iter().filter(|_| master.bin_range.is_some());
        master
            .demands()
            .map(|it| it.state)
            .chain(master.cuts.iter().map(|it| it.state))
            .chain(master.quotas.iter().map(|it| it.state))
            .chain(range)
            .chain(master.bin_limits.iter().map(|it| it.state))
            .chain(master.stock.iter().filter(|it| it.count.is_some()).map(|it| it.state))
    }

    /// A program with this layout's rows, and all columns but the master's own.
    pub fn program(&mut self, master: &Master, settings: &Settings) -> Program {
        let mut demands: Vec<f64> = master
            .demands()
            .enumerate()
            .map(|(row, it)| it.count as f64 / self.row_unit(row))
            .collect();
        demands.extend(master.cuts.iter().map(|cut| -(cut.limit(&master.large) as f64)));
        demands.extend(master.quotas.iter().map(|quota| quota.floor as f64));
        demands.extend(
            master.bin_range.iter().flat_map(|bins| [*bins.start() as f64, -(*bins.end() as f64)]),
        );
        demands.extend(master.bin_limits.iter().map(|limit| limit.floor as f64));
        demands.extend(master.stock.iter().filter_map(|supply| Some(-(supply.count? as f64))));
        let start = self.states(master).collect();
        let mut program = Program::new(demands, start, settings.engine, settings.iteration_limit);

        let mut entries = Entries::new();
        for (row, demand) in master.demands().enumerate() {
            let (unit, start) = (self.row_unit(row), program.vertex.values.len());
            let mut rejected = demand.rejected;
            let quotas = self
                .quota_rows
                .clone()
                .zip(&master.quotas)
                .map(|(row, quota)| (row as u32, quota.coefficient(demand) as f64));
            entries.clear();
            entries.extend(quotas.filter(|entry| entry.1 != 0.0).chain([(row as u32, 1.0)]));
            let price = program.price(&entries);
            // With a stock, a bin may not be had at its cost, and any tier can be of use.
            for tier in demand.useful_tiers(if master.is_uniform() { unit } else { 0.0 }) {
                let (cost, count) = (tier.in_bins() * unit, tier.count as f64);
                let status = match cost - price {
                    reduced
                        if reduced.abs() < OPTIMALITY
                            && demand.state.tight
                            && rejected > -TIER_TOLERANCE
                            && rejected < count + TIER_TOLERANCE =>
                    {
                        BasisStatus::Basic
                    }
                    _ if rejected > count / 2.0 => BasisStatus::Upper,
                    _ => BasisStatus::Zero,
                };
                program.add_column(cost, count / unit, &entries, status);
                rejected -= count;
            }
            self.tier_columns.push(start..program.vertex.values.len());
        }
        let mut last_alike = BTreeMap::new();
        for (row, demand) in master.large.iter().enumerate().filter(|_| settings.exchanges) {
            let Some(larger) = last_alike.insert(demand.likeness(), row) else { continue };
            self.exchange_columns.push((larger, program.vertex.values.len()));
            let entries = [(larger as u32, -1.0), (row as u32, 1.0)];
            program.add_column(0.0, f64::INFINITY, &entries, master.large[larger].exchange);
        }
        for (row, share) in self.rows_at_risk(master) {
            let cost = artificial_cost(master.large.len()) * share;
            program.add_column(cost, f64::INFINITY, &[(row as u32, 1.0)], BasisStatus::Zero);
        }
        program
    }

    /// The rows that may not be met, each with the share of a bin that one unit of it stands for.
    fn rows_at_risk(&self, master: &Master) -> impl Iterator<Item = (usize, f64)> {
        let most_bins = self.has_range.then_some(self.quota_rows.end + 1);
        let counting = self.quota_rows.clone().chain(most_bins).chain(self.limit_rows.clone());
        let mut unlimited = master.unlimited();
        unlimited.retain(|&bin| master.capacity_of(bin) > 0);
        let has_unlimited = !unlimited.is_empty();
        let is_scarce = move |index: usize| !unlimited.iter().any(|&bin| master.holds(bin, index));
        let large = master.large.iter().enumerate();
        let large = large.filter(move |(index, it)| is_scarce(*index) && it.mandatory() > 0);
        let large = large.map(|(row, _)| (row, 1.0 / master.most_per_bin(row).max(1) as f64));
        let small = self.small_rows.clone().filter(move |_| !has_unlimited);
        counting.chain(small).map(|row| (row, 1.0)).chain(large)
    }

    /// Writes the non-zero coefficients of `column` to `entries`.
    pub fn entries(&self, column: &Column, entries: &mut Entries) {
        entries.clear();
        for slot in column.contents.iter().filter(|_| !self.cut_rows.is_empty()) {
            let cuts = self.cuts_of[slot.item].iter();
            entries.extend(cuts.map(|&(cut, weight)| {
                ((self.cut_rows.start + cut) as u32, (weight * slot.count) as f64)
            }));
        }
        entries.sort_unstable_by_key(|entry| entry.0);
        merge_equal_neighbours(entries, |a, b| a.0 == b.0, |kept, next| kept.1 += next.1);
        entries.retain_mut(|(_, weight)| {
            *weight = -f64::from((*weight / 2.0) as u32);
            *weight != 0.0
        });
        entries.extend(column.contents.iter().map(|slot| (slot.item as u32, slot.count as f64)));
        entries.extend(
            column
                .split
                .iter()
                .flat_map(|it| it.iter())
                .map(|&(item, copies)| (item as u32, copies)),
        );
        let filling = column.filled();
        entries.extend(filling.map(|(block, items)| {
            ((self.small_rows.start + block) as u32, items / self.block_units[block])
        }));
        entries.extend(&self.bin_entries[column.bin]);
    }

    /// What the contents of a new bin of each kind must be worth, in bins, to lower the cost.
    pub fn bin_values(&self, master: &Master, duals: &[f64]) -> Vec<f64> {
        let charge = |value: f64, &(row, sign): &(u32, f64)| value - sign * duals[row as usize];
        let kinds = master.stock.iter().zip(&self.bin_entries);
        kinds.map(|(supply, entries)| entries.iter().fold(supply.in_bins(), charge)).collect()
    }

    /// The number of rejected items of each demand.
    fn rejected(&self, program: &Program) -> Vec<f64> {
        let sum =
            |columns: &Range<usize>| program.vertex.values[columns.clone()].iter().sum::<f64>();
        self.tier_columns
            .iter()
            .enumerate()
            .map(|(row, columns)| sum(columns) * self.row_unit(row))
            .collect()
    }

    /// Stores the program's solution in `master`, whose columns are the program's last.
    pub fn write_back(&self, program: &Program, master: &mut Master) {
        let vertex = &program.vertex;
        let demands = master.large.iter_mut().chain(&mut master.small).zip(self.rejected(program));
        let states = demands.map(|(demand, rejected)| {
            demand.rejected = rejected;
            &mut demand.state
        });
        let states = states
            .chain(master.cuts.iter_mut().map(|cut| &mut cut.state))
            .chain(master.quotas.iter_mut().map(|quota| &mut quota.state))
            .chain(master.range_states.iter_mut().filter(|_| self.has_range))
            .chain(master.bin_limits.iter_mut().map(|limit| &mut limit.state))
            .chain(master.stock.iter_mut().filter(|it| it.count.is_some()).map(|it| &mut it.state));
        for (state, (&dual, &tight)) in states.zip(vertex.duals.iter().zip(&vertex.tight)) {
            *state = RowState { dual, tight };
        }
        for &(larger, column) in &self.exchange_columns {
            master.large[larger].exchange = vertex.statuses[column];
        }
        let first = vertex.values.len() - master.columns.len();
        for (index, column) in (first..).zip(&mut master.columns) {
            (column.bins, column.status) = (vertex.values[index], vertex.statuses[index]);
        }
    }
}
