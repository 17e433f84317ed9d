//! The changes that a repair starts from. Only these open and close bins on purpose.

use windowpack_core::Slot;

use crate::repair::Repair;
use crate::tuning::*;

impl Repair<'_, '_> {
    /// Changes the plan at random, and chooses the targets. A plan that `is_dear` more often tries to save. False if
    /// the change is pointless.
    pub fn kick(&mut self, is_dear: bool) -> bool {
        let (plan, draw) = (&self.plan, self.random.f64());
        let saving = if is_dear { SAVING_WHILE_DEAR } else { SAVING_OTHERWISE };
        let rows = plan.model.rows.len();
        let start = self.random.usize(..rows.max(1));
        let away = (start..rows)
            .chain(0..start)
            .find(|&row| plan.at_home[row] < plan.model.rows[row].staying);
        match away {
            _ if draw < saving && plan.model.is_timed => self.hurry(),
            _ if draw < saving => self.gather(None) && self.change_bins(None),
            Some(row) if self.random.f64() < GOING_HOME => self.send_home(row),
            _ => self.gather(None) && self.shake(),
        }
    }

    /// Makes targets of bins of one group, of which half are the roomiest, and notes some rows that are left out.
    fn gather(&mut self, row: Option<usize>) -> bool {
        let (plan, model) = (&*self.plan, self.plan.model);
        let Some(row) = row.or_else(|| self.random.choice(0..model.rows.len())) else {
            return false;
        };
        // Groups may have to trade kinds of bin.
        let group = model.rows[row].group.filter(|_| self.random.f64() > ACROSS_GROUPS);
        let is_open = |&bin: &usize| {
            let own = &plan.bins[bin];
            !own.is_settled
                && (model.is_timed || !own.entries.is_empty())
                && (group.is_none() || plan.group(bin) == group)
        };
        let mut bins = Vec::from_iter((0..plan.bins.len()).filter(is_open));
        self.random.shuffle(&mut bins);
        if bins.len() > MAX_TARGETS {
            let mut room = |bin: usize| {
                let rooms = model
                    .capacities(plan.bins[bin].kind, self.time)
                    .zip(&plan.bins[bin].loads)
                    .zip(&model.scales);
                let rooms = rooms.map(|((capacity, load), scale)| (capacity - load) as f64 * scale);
                // An overfull bin must take part.
                rooms
                    .map(|room| if room < 0.0 { f64::INFINITY } else { room.min(1.0) })
                    .sum::<f64>()
                    * (0.01 + self.random.f64())
            };
            let mut rooms = Vec::from_iter(bins.iter().map(|&bin| (room(bin), bin)));
            let chosen = (MAX_TARGETS / 2 + rooms.iter().filter(|it| it.0.is_infinite()).count())
                .min(rooms.len() - 1);
            rooms.select_nth_unstable_by(chosen, |left, right| right.0.total_cmp(&left.0));
            self.random.shuffle(&mut rooms[chosen..]);
            bins = rooms.into_iter().take(chosen + MAX_TARGETS / 2).map(|it| it.1).collect();
        }
        let is_spare = |&row: &usize| {
            plan.out[row] > 0
                && model.rows[row].ty.is_some()
                && (group.is_none() || model.rows[row].group == group)
        };
        let may_be_out = plan.sums.unplaced > 0 || model.has_penalties;
        self.spare = self.random.choose_multiple(
            (0..model.rows.len()).take_while(|_| may_be_out).filter(is_spare),
            MAX_SPARE,
        );
        self.random.shuffle(&mut self.spare);
        bins.into_iter().for_each(|bin| self.add_target(bin));
        true
    }

    fn include(&mut self, bin: usize) {
        if self.targets.iter().all(|it| it.bin != bin) {
            self.add_target(bin);
        }
    }

    /// Gives a fixed number of bins less time.
    fn hurry(&mut self) -> bool {
        let saved = self.before.cost.saturating_sub(self.energy.goal.cost) as f64;
        let saved = saved * if self.random.bool() { 1.0 } else { self.random.f64().powi(3) };
        self.time = self.before.cost.saturating_sub((saved as u128).max(1));
        if self.random.bool() {
            self.weight = STRICT_WEIGHT;
        }
        let is_late =
            |&bin: &usize| self.plan.bins[bin].is_settled && self.plan.time(bin) > self.time;
        !(0..self.plan.bins.len()).any(|bin| is_late(&bin)) && self.gather(None)
    }

    /// Takes a few pieces from their bins, or from among those that are left out.
    fn shake(&mut self) -> bool {
        for _ in 0..self.random.usize(1..=MAX_SHAKEN) {
            if self.random.bool()
                && let Some(row) = self.spare.pop()
            {
                self.take_up(row, 1);
                continue;
            }
            // Of several pieces, one that has moved anyway is the likeliest to go.
            let mut draw = || {
                let bin = self.random.choice(&self.targets)?.bin;
                Some((bin, *self.random.choice(&self.plan.bins[bin].entries)?))
            };
            let Some((bin, entry)) = (0..DRAWS).filter_map(|_| draw()).min_by_key(|it| it.1.loss())
            else {
                break;
            };
            self.banned = Some((entry.row, bin));
            self.pick_up(entry.row, bin, 1);
        }
        !self.hand.is_empty()
    }

    /// Brings a copy of a row back to a bin that it was in, and sometimes all others of that bin too.
    fn send_home(&mut self, row: usize) -> bool {
        let (model, plan) = (self.plan.model, &*self.plan);
        let homes = model.rows[row].stays.iter().map(|it| it.home);
        let homes = Vec::from_iter(
            homes.filter(|&home| !plan.bins[home].is_settled && plan.gain(row, home) > 0),
        );
        let Some(home) = self.random.choice(homes).filter(|_| model.rows[row].ty.is_some()) else {
            return false;
        };
        let is_closed = plan.bins[home].entries.is_empty() && !model.is_timed;
        self.gather(Some(row));
        self.include(home);
        self.held = Some((row, home));
        if !is_closed && self.random.f64() > WHOLE_BIN {
            return self.fetch(row, home, 1);
        }
        for entry in self.plan.bins[home].entries.clone() {
            self.pick_up(entry.row, home, entry.count.saturating_sub(entry.stay.copies));
        }
        for slot in model.homes[home].rows.iter().filter(|slot| model.rows[slot.item].ty.is_some())
        {
            self.fetch(
                slot.item,
                home,
                slot.count.saturating_sub(self.plan.count(slot.item, home)),
            );
        }
        !is_closed || self.change_bins(Some(home))
    }

    /// Brings home up to so many copies that are not at home now.
    fn fetch(&mut self, row: usize, home: usize, copies: u64) -> bool {
        let mut places = self.plan.places[row].clone();
        places.retain(|&bin| bin != home && !self.plan.bins[bin].is_settled);
        self.random.shuffle(&mut places);
        if !self.make_way(row, home) {
            return false;
        }
        for bin in places {
            let (count, stay) = (self.plan.count(row, bin), self.plan.model.stay(row, bin));
            // A set may have been in several bins.
            let loose = if self.plan.model.rows[row].count == 1 {
                count
            } else {
                count.saturating_sub(stay.copies)
            };
            let taken = loose.min(copies.saturating_sub(self.idle(row)));
            if taken > 0 {
                self.plan.take(row, bin, taken);
                self.include(bin);
            }
        }
        let found = self.plan.allowed(row, home, copies.min(self.idle(row)));
        self.plan.put(row, home, found);
        found > 0
    }

    /// Closes some bins and opens others, so that the plan costs less or is near enough to the goal. One is `spared`.
    fn change_bins(&mut self, spared: Option<usize>) -> bool {
        let (model, goal) = (self.plan.model, self.energy.goal);
        (0..self.targets.len()).for_each(|at| self.measure(at));
        let most =
            if spared.is_some() { self.before.cost } else { self.before.cost.saturating_sub(1) }
                .max(goal.cost);
        let may_trade = !self.spare.is_empty() || model.has_penalties;
        for _ in 0..TRIES {
            let mut closed = Vec::new();
            for _ in 0..CLOSINGS[self.random.usize(..CLOSINGS.len())] {
                let draws = Vec::from_iter(
                    (0..1 << self.random.u8(..5))
                        .filter_map(|_| self.random.choice(0..self.targets.len())),
                );
                let is_open = |at: &usize| {
                    Some(self.targets[*at].bin) != spared
                        && !closed.contains(at)
                        && !self.plan.bins[self.targets[*at].bin].entries.is_empty()
                };
                closed.extend(draws.into_iter().filter(is_open).min_by(|&left, &right| {
                    self.attachment(left).total_cmp(&self.attachment(right))
                }));
            }
            let kind_of = |at: &usize| self.plan.bins[self.targets[*at].bin].kind;
            let (closed_kinds, mut opened) =
                (Vec::from_iter(closed.iter().map(kind_of)), Vec::new());
            let others = || (0..self.targets.len()).filter(|at| !closed.contains(at));
            let room = |at: usize| -others().map(|it| self.targets[it].excess[at]).sum::<f64>();
            let load = |at: usize| {
                closed
                    .iter()
                    .map(|&it| self.plan.bins[self.targets[it].bin].loads[at] as f64)
                    .sum::<f64>()
            };
            let (mut rooms, loads): (Vec<f64>, Vec<f64>) =
                (0..model.scales.len()).map(|at| (room(at), load(at))).unzip();
            let group = closed.first().and_then(|&at| self.plan.group(self.targets[at].bin));
            for _ in 0..OPENINGS[self.random.usize(..OPENINGS.len())] {
                let tally = |kinds: &[usize], kind: usize| {
                    kinds.iter().filter(|&&it| it == kind).count() as u64
                };
                let is_at_hand = |&kind: &usize| {
                    self.plan.used[kind] - tally(&closed_kinds, kind) + tally(&opened, kind)
                        < model.kinds[kind].count
                        && model.kinds[kind]
                            .group
                            .zip(group)
                            .is_none_or(|(own, wanted)| own == wanted)
                };
                let mut kinds = Vec::from_iter(
                    (0..MAX_KINDS.min(2 * model.kinds.len()))
                        .map(|_| self.random.usize(..model.kinds.len()))
                        .filter(is_at_hand),
                );
                let (is_any, trust) = (self.random.bool(), self.random.f64());
                let holds = |kind: usize| {
                    (0..loads.len()).all(|at| {
                        model.kinds[kind].capacities[at] as f64 >= loads[at] - trust * rooms[at]
                    })
                };
                kinds.sort_by_key(|&kind| {
                    (!is_any)
                        .then(|| (!holds(kind), model.kinds[kind].cost, model.kinds[kind].drawn))
                });
                let Some(&kind) = kinds.first() else { break };
                rooms
                    .iter_mut()
                    .zip(&model.kinds[kind].capacities)
                    .for_each(|(room, &capacity)| *room += capacity as f64);
                opened.push(kind);
            }
            let cost = |kinds: &[usize]| {
                kinds.iter().map(|&kind| u128::from(model.kinds[kind].cost)).sum::<u128>()
            };
            let is_promising = self.plan.sums.cost + cost(&opened) - cost(&closed_kinds) <= most
                && loads.iter().zip(&rooms).all(|(load, room)| load <= room);
            if (is_promising || may_trade && self.random.f64() < TRADING)
                && (spared.is_some() || closed.len() + opened.len() > 0)
            {
                self.exchange_bins(closed, &opened);
                return true;
            }
        }
        spared.is_some()
    }

    /// What it takes to empty a target, beside what that saves.
    fn attachment(&self, at: usize) -> f64 {
        let (model, bin) = (self.plan.model, &self.plan.bins[self.targets[at].bin]);
        let pieces = self.plan.scaled_load(self.targets[at].bin) / model.scales.len() as f64;
        (bin.entries.iter().map(|it| it.at_home() as f64).sum::<f64>() + pieces)
            / (1 + model.kinds[bin.kind].cost) as f64
    }

    fn exchange_bins(&mut self, mut closed: Vec<usize>, opened: &[usize]) {
        let homes = self.plan.model.homes.len();
        for &kind in opened {
            // An earlier bin of that kind comes first, since its own pieces may return.
            let is_free = |&bin: &usize| {
                let own = &self.plan.bins[bin];
                own.entries.is_empty()
                    && !own.is_settled
                    && (own.kind == kind || bin >= homes)
                    && self.targets.iter().all(|it| it.bin != bin)
            };
            let home = self.random.choice(Vec::from_iter((0..homes).filter(is_free)));
            let bin = home
                .or_else(|| (homes..self.plan.bins.len()).find(is_free))
                .unwrap_or_else(|| self.plan.add_bin(kind, 1));
            self.plan.set_kind(bin, kind);
            self.add_target(bin);
        }
        closed.sort_unstable();
        for at in closed.into_iter().rev() {
            let bin = self.targets.swap_remove(at).bin;
            self.plan.bins[bin]
                .entries
                .clone()
                .into_iter()
                .for_each(|entry| self.pick_up(entry.row, bin, entry.count));
        }
        for _ in 0..if opened.is_empty() { 0 } else { self.random.usize(..=self.spare.len()) } {
            let Some(row) = self.spare.pop() else { break };
            self.take_up(row, MAX_COPIES);
        }
    }

    /// The copies of a row that are in no bin, and not in hand.
    fn idle(&self, row: usize) -> u64 {
        self.plan.out[row]
            - self.hand.iter().filter(|it| it.item == row).map(|it| it.count).sum::<u64>()
    }

    fn take_up(&mut self, row: usize, most: u64) {
        let copies = self.idle(row).min(most);
        self.hand.extend((copies > 0).then(|| Slot::new(row, copies)));
    }
}
