//! How a [`Master`] maps to the rows and columns of a [`Program`].

use std::ops::Range;

use windowpack_core::PRICE_SCALE;

use crate::Settings;
use crate::master::{Column, Demand, Master};
use crate::program::{Program, RowState, Standing, dot};

/// The cost of missing a quota or the range of bins by one. Finite, so that every program is feasible,
/// and as high as the prices of all types together can go within the oracle's integers.
fn overdraft_cost(master: &Master) -> f64 {
    (50_000.0 / master.large.len() as f64).clamp(4.0, 1000.0)
}

pub(crate) type Entries = Vec<(u32, f64)>;

/// Rows: large types, small blocks, cuts, quotas, then the least and the most bins. Columns: rejection
/// tiers, exchanges and fallbacks, then the master's own.
pub(crate) struct Layout {
    pub small_rows: Range<usize>,
    pub cut_rows: Range<usize>,
    pub quota_rows: Range<usize>,
    has_range: bool,
    pub binfuls: Vec<f64>,
    /// For each large type, its (cut, weight) pairs.
    cuts_of: Vec<Vec<(usize, u64)>>,
    /// For each demand, its tiers' columns.
    tier_columns: Vec<Range<usize>>,
    exchange_columns: Range<usize>,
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
        let (has_range, binfuls) = (master.bin_range.is_some(), master.binfuls());
        Self {
            small_rows,
            cut_rows,
            quota_rows,
            has_range,
            binfuls,
            cuts_of,
            tier_columns: Vec::new(),
            exchange_columns: 0..0,
        }
    }

    /// The number of items that one unit of a demand's row stands for.
    pub fn row_unit(&self, row: usize) -> f64 {
        row.checked_sub(self.small_rows.start).map_or(1.0, |block| self.binfuls[block])
    }

    /// Whether large type `index` is a member of a cut.
    pub fn is_cut(&self, index: usize) -> bool {
        !self.cuts_of[index].is_empty()
    }

    fn demands(master: &Master) -> impl Iterator<Item = &Demand> {
        master.large.iter().chain(&master.small)
    }

    /// The state of each row at the last solve.
    fn states(&self, master: &Master) -> impl Iterator<Item = RowState> {
        let range = master.range_states.into_iter().filter(|_| master.bin_range.is_some());
        Self::demands(master)
            .map(|it| it.state)
            .chain(master.cuts.iter().map(|it| it.state))
            .chain(master.quotas.iter().map(|it| it.state))
            .chain(range)
    }

    /// A program with this layout's rows, `extra_rows` more of demand zero, and the columns that
    /// reject items and exchange slots.
    pub fn program(&mut self, master: &Master, settings: &Settings, extra_rows: usize) -> Program {
        let mut demands: Vec<f64> = Self::demands(master)
            .enumerate()
            .map(|(row, it)| it.count as f64 / self.row_unit(row))
            .collect();
        demands.extend(master.cuts.iter().map(|cut| -(cut.limit(&master.large) as f64)));
        demands.extend(master.quotas.iter().map(|quota| quota.floor as f64));
        demands.extend(
            master.bin_range.iter().flat_map(|bins| [*bins.start() as f64, -(*bins.end() as f64)]),
        );
        demands.resize(demands.len() + extra_rows, 0.0);
        let start = self.states(master).chain(vec![RowState::default(); extra_rows]).collect();
        let mut program = Program::new(demands, start, settings.engine, settings.iteration_limit);

        let mut entries = Entries::new();
        for (row, demand) in Self::demands(master).enumerate() {
            let (unit, start) = (self.row_unit(row), program.vertex.values.len());
            let mut rejected = demand.rejected;
            let quotas = self
                .quota_rows
                .clone()
                .zip(&master.quotas)
                .map(|(row, quota)| (row as u32, quota.coefficient(demand) as f64));
            entries.clear();
            entries.extend(quotas.filter(|entry| entry.1 != 0.0).chain([(row as u32, 1.0)]));
            let price = dot(&entries, &program.vertex.duals);
            for tier in &demand.tiers {
                let (cost, count) =
                    (tier.penalty as f64 / PRICE_SCALE as f64 * unit, tier.count as f64);
                // A bin of these items alone is cheaper, and so dear a column would upset the solver.
                if cost > 1.0 {
                    break;
                }
                let standing = match cost - price {
                    reduced
                        if reduced.abs() < 1e-9
                            && demand.state.tight
                            && rejected > -1e-6
                            && rejected < count + 1e-6 =>
                    {
                        Standing::Basic
                    }
                    _ if rejected > count / 2.0 => Standing::Upper,
                    _ => Standing::Zero,
                };
                program.add_column(cost, count / unit, &entries, standing);
                rejected -= count;
            }
            self.tier_columns.push(start..program.vertex.values.len());
        }
        let first_exchange = program.vertex.values.len();
        for (row, giver) in
            (1..master.large.len() as u32).zip(&master.large).filter(|_| settings.exchanges)
        {
            program.add_column(0.0, f64::INFINITY, &[(row - 1, -1.0), (row, 1.0)], giver.exchange);
        }
        self.exchange_columns = first_exchange..program.vertex.values.len();
        for row in self.quota_rows.clone().chain(self.has_range.then_some(self.quota_rows.end + 1))
        {
            program.add_column(
                overdraft_cost(master),
                f64::INFINITY,
                &[(row as u32, 1.0)],
                Standing::Zero,
            );
        }
        program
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
        entries.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        entries.retain_mut(|(_, weight)| {
            *weight = -f64::from((*weight / 2.0) as u32);
            *weight != 0.0
        });
        entries.extend(column.contents.iter().map(|slot| (slot.item as u32, slot.count as f64)));
        let filling = column.filled();
        entries.extend(filling.map(|(block, items)| {
            ((self.small_rows.start + block) as u32, items / self.binfuls[block])
        }));
        if self.has_range {
            entries.extend([
                (self.quota_rows.end as u32, 1.0),
                (self.quota_rows.end as u32 + 1, -1.0),
            ]);
        }
    }

    /// What the contents of a new bin must be worth, in bins, to lower the cost.
    pub fn bin_value(&self, duals: &[f64]) -> f64 {
        let range = self.quota_rows.end;
        if self.has_range { 1.0 - duals[range] + duals[range + 1] } else { 1.0 }
    }

    /// The number of rejected items of each demand.
    pub fn rejected(&self, program: &Program) -> Vec<f64> {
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
            .chain(&mut master.range_states);
        for (state, (&dual, &tight)) in states.zip(vertex.duals.iter().zip(&vertex.tight)) {
            *state = RowState { dual, tight };
        }
        for (giver, column) in master.large.iter_mut().zip(self.exchange_columns.clone()) {
            giver.exchange = vertex.standings[column];
        }
        let first = vertex.values.len() - master.columns.len();
        for (index, column) in (first..).zip(&mut master.columns) {
            (column.bins, column.standing) = (vertex.values[index], vertex.standings[index]);
        }
    }
}
