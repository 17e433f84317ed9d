//! Where a search starts: what still holds of the earlier plan, and the parts of it that are worth keeping whole.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use windowpack_core::{Budget, EarlierBin, Oversize, Packing, Slot};

use crate::model::Model;
use crate::plan::Plan;
use crate::tuning::FIT_WORK;

impl<'a> Model<'a> {
    /// The earlier bins with what they still hold, and with other items in their room. The rest is left out. The
    /// error is a frozen bin that breaks a rule.
    pub fn kept(&self, budget: &mut Budget) -> Result<Packing, &'a EarlierBin> {
        let (mut plan, mut homes) = (Plan::new(self), Vec::from_iter(0..self.homes.len()));
        let pieces = |home: usize| {
            self.homes[home].rows.iter().map(|slot| slot.count).fold(0, u64::saturating_add)
        };
        homes.sort_by_cached_key(|&home| (!self.homes[home].is_frozen, Reverse(pieces(home))));
        for home in homes {
            let mut rows = self.homes[home].rows.clone();
            rows.sort_by_key(|slot| self.rows[slot.item].bulk / self.stay(slot.item, home).moves);
            for Slot { item: row, count, .. } in rows {
                let count = count.min(plan.out[row]);
                if count > 0 && self.is_own_bin(row, home) {
                    plan.bins[home].is_settled = true;
                    plan.put(row, home, 1);
                } else {
                    plan.put(row, home, plan.fitting(row, home, count, u128::MAX));
                }
            }
        }
        let is_broken = |bin: &&EarlierBin| {
            let home = self.homes.partition_point(|home| home.number < bin.number);
            let is_pinned = |row: usize| self.rows[row].pin == bin.kind && plan.out[row] > 0;
            plan.packing_of([home].into_iter())
                .patterns
                .first()
                .is_none_or(|it| it.items != bin.items)
                || self.instance.has_unlike_bins() && (0..self.rows.len()).any(is_pinned)
        };
        let mut frozen = self.instance.earlier_bins().iter().filter(|bin| bin.is_frozen);
        frozen.find(is_broken).map_or(Ok(()), Err)?;
        self.fill(&mut plan, budget);
        Ok(plan.packing())
    }

    fn is_own_bin(&self, row: usize, home: usize) -> bool {
        let (instance, own) = (self.instance, &self.homes[home]);
        instance.oversize() == Oversize::OwnBin
            && instance.is_oversize(&instance.joined().items()[row])
            && (own.kind, own.rows.len()) == (instance.largest_bin(), 1)
    }

    /// Best fit decreasing into the bins that are in use, or among a fixed number longest first.
    fn fill(&self, plan: &mut Plan, budget: &mut Budget) {
        let is_open = |&bin: &usize| {
            !plan.bins[bin].is_settled && (self.is_timed || !plan.bins[bin].entries.is_empty())
        };
        let key = |plan: &Plan, bin: usize| {
            let own = &plan.bins[bin];
            let rooms = self.kinds[own.kind].capacities.iter().zip(&own.loads);
            let room = || rooms.map(|(capacity, load)| (capacity - load).max(0) as u128).sum();
            (if self.is_timed { plan.time(bin) } else { room() }, bin)
        };
        let mut bins =
            BTreeSet::from_iter((0..plan.bins.len()).filter(is_open).map(|bin| key(plan, bin)));
        let mut rows = Vec::from_iter(
            (0..self.rows.len())
                .filter(|&row| plan.out[row] > 0 && self.rows[row].penalty != Some(0)),
        );
        rows.sort_by_key(|&row| {
            Reverse((self.rows[row].pin, self.rows[row].penalty.is_none(), self.rows[row].bulk))
        });
        for row in rows {
            let sizes = self.rows[row].sizes.iter().map(|&size| u128::from(size));
            let mut from = (if self.is_timed { 0 } else { sizes.sum() }, 0);
            while plan.out[row] > 0 {
                let fitting = |bin: usize| plan.fitting(row, bin, plan.out[row], u128::MAX);
                let mut open = bins.range(from..).take_while(|_| budget.keep_going(FIT_WORK));
                let Some(&(_, bin)) = open.find(|it| fitting(it.1) > 0) else { break };
                let parts = if self.is_timed { 2 * bins.len() as u64 } else { 1 };
                from = key(plan, bin);
                bins.remove(&from);
                plan.put(row, bin, fitting(bin).min(plan.out[row].div_ceil(parts)));
                bins.insert(key(plan, bin));
            }
        }
    }

    /// The earlier bins of `packing`, but for that `share` of them which wastes most. Frozen ones stay.
    pub fn fullest(&self, packing: &Packing, share: f64) -> Packing {
        let plan = Plan::of(self, packing);
        let in_use = (0..self.homes.len()).filter(|&bin| !plan.bins[bin].entries.is_empty());
        let (mut settled, mut bins): (Vec<_>, Vec<_>) =
            in_use.partition(|&bin| plan.bins[bin].is_settled);
        let worth = |bin: usize| {
            plan.scaled_load(bin)
                / (self.kinds[plan.bins[bin].kind].cost as f64).max(f64::MIN_POSITIVE.sqrt())
        };
        bins.sort_by(|&left, &right| worth(right).total_cmp(&worth(left)));
        settled.extend(&bins[..(bins.len() as f64 * (1.0 - share)) as usize]);
        settled.sort_unstable();
        plan.packing_of(settled.into_iter())
    }
}
