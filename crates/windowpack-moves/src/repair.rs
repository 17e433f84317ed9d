//! Placing the pieces in hand, and relieving the overfull bins.
//!
//! Each bin has a weight for its overload. An overfull one takes the move or swap that costs least for the relief
//! that it gives, and its weight rises to that ratio, as a bid does in an auction. So an overload does not
//! come back, and travels through pieces that have moved anyway until it finds room.
//!
//! Yagiura, Ibaraki and Glover (2004), "An ejection chain approach for the generalized assignment problem".

use fastrand::Rng;
use windowpack_core::{Budget, Slot};

use crate::plan::{Figures, Plan};
use crate::search::Energy;
use crate::tuning::*;

/// A bin that takes part.
pub(crate) struct Target {
    pub bin: usize,
    weight: f64,
    /// The load less the capacity in each resource.
    pub excess: Vec<f64>,
    overload: f64,
}

pub(crate) struct Repair<'r, 'a> {
    pub plan: &'r mut Plan<'a>,
    pub random: &'r mut Rng,
    pub energy: Energy,
    pub before: Figures,
    /// With a fixed number of bins, the time that each may take.
    pub time: u128,
    pub targets: Vec<Target>,
    /// What has left its bin and waits for another.
    pub hand: Vec<Slot>,
    /// Some rows that were left out before.
    pub spare: Vec<usize>,
    /// A row that may not leave a bin, and one that may not be put into one.
    pub held: Option<(usize, usize)>,
    pub banned: Option<(usize, usize)>,
    /// The rows that have displaced others, and are not displaced in turn.
    forced: Vec<usize>,
    pub weight: f64,
    mark: usize,
}

/// A copy of `row` goes to the target `to` or is left out, and one of `partner` comes from there.
#[derive(Clone, Copy)]
struct Exchange {
    row: usize,
    to: Option<usize>,
    partner: Option<usize>,
}

/// How far a bin is overfull, in mean pieces, after these sizes have left and entered.
#[inline(always)]
fn overload(scales: &[f64], excess: &[f64], leaving: &[f64], entering: &[f64]) -> f64 {
    let over = scales.iter().zip(excess).zip(leaving).zip(entering);
    let over: f64 = over
        .map(|(((scale, excess), leaving), entering)| {
            scale * (excess - leaving + entering).max(0.0)
        })
        .sum();
    if over > 0.0 { over + LEAST_OVERLOAD } else { 0.0 }
}

const NOTHING: &[f64] = &[0.0; windowpack_core::MAX_RESOURCES + 1];

impl<'r, 'a> Repair<'r, 'a> {
    pub fn new(
        plan: &'r mut Plan<'a>,
        energy: Energy,
        before: Figures,
        random: &'r mut Rng,
    ) -> Self {
        let (targets, hand, spare, held, banned, forced) = Default::default();
        // Placing all items, and the limit on moves, come before any time.
        let time = if before.unplaced > energy.goal.unplaced || before.moves > energy.goal.max_moves
        {
            u128::MAX
        } else {
            before.cost.max(energy.goal.cost)
        };
        let mark = plan.journal.len();
        let weight = LEAST_WEIGHT * WEIGHT_SPAN.powf(random.f64());
        Self {
            plan,
            random,
            energy,
            before,
            time,
            targets,
            hand,
            spare,
            held,
            banned,
            forced,
            weight,
            mark,
        }
    }

    pub fn add_target(&mut self, bin: usize) {
        let weight = self.weight * (1.0 + self.random.f64());
        self.targets.push(Target { bin, weight, excess: Vec::new(), overload: 0.0 });
    }

    pub fn measure(&mut self, at: usize) {
        let (model, target) = (self.plan.model, &mut self.targets[at]);
        let bin = &self.plan.bins[target.bin];
        target.excess.clear();
        target.excess.extend(
            model
                .capacities(bin.kind, self.time)
                .zip(&bin.loads)
                .map(|(capacity, load)| (load - capacity) as f64),
        );
        target.overload = overload(&model.scales, &target.excess, NOTHING, NOTHING);
    }

    pub fn pick_up(&mut self, row: usize, bin: usize, copies: u64) {
        self.plan.take(row, bin, copies);
        self.hand.extend((copies > 0).then(|| Slot::new(row, copies)));
    }

    /// Takes out what keeps a row from a bin under the rules that are not sums. False if even the empty bin does.
    pub fn make_way(&mut self, row: usize, bin: usize) -> bool {
        while !self.plan.allows(row, bin, None) || !self.plan.suits(row, bin) {
            let mut entries = self.plan.bins[bin].entries.clone();
            self.random.shuffle(&mut entries);
            let in_the_way = entries.iter().find(|it| self.plan.allows(row, bin, Some(it.row)));
            let any = entries.first().map(|it| (it.row, it.count));
            let Some((other, copies)) = in_the_way.map(|it| (it.row, 1)).or(any) else {
                return false;
            };
            self.pick_up(other, bin, copies);
        }
        true
    }

    /// Whether it ends with no bin overfull. It gives up once the energy is well above the `most` that is allowed.
    pub fn run(&mut self, most: f64, budget: &mut Budget) -> bool {
        (0..self.targets.len()).for_each(|at| self.measure(at));
        let overfull = self.targets.iter().filter(|it| it.overload > 0.0).count();
        let faults =
            self.hand.iter().map(|slot| slot.count.min(MAX_COPIES)).sum::<u64>() + overfull as u64;
        for _ in 0..STEPS + STEPS_PER_FAULT * faults {
            let rows = &self.plan.model.rows;
            if let Some(largest) =
                (0..self.hand.len()).max_by_key(|&at| rows[self.hand[at].item].bulk)
            {
                let slot = self.hand.swap_remove(largest);
                if !budget.keep_going(FIT_WORK * self.targets.len() as u64)
                    || !self.place(slot, budget)
                {
                    return false;
                }
                continue;
            }
            let (start, count) =
                (self.random.usize(..self.targets.len().max(1)), self.targets.len());
            let Some(at) =
                (start..count).chain(0..start).find(|&at| self.targets[at].overload > 0.0)
            else {
                self.tidy(budget);
                let (plan, kinds) = (&self.plan, &self.plan.model.kinds);
                return self
                    .targets
                    .iter()
                    .map(|it| plan.bins[it.bin].kind)
                    .all(|kind| plan.used[kind] <= kinds[kind].count);
            };
            let cost = if self.plan.model.is_timed {
                self.time.min(self.before.cost)
            } else {
                self.plan.sums.cost
            };
            let is_hopeless = self.energy.of(Figures { cost, ..self.plan.sums }) > most + MARGIN;
            if is_hopeless || !self.relieve(at, budget) || budget.check().is_err() {
                return false;
            }
        }
        false
    }

    /// What it adds to the energy to leave out a copy of one row, and to pack one of another.
    fn leaving_out(&self, out: Option<usize>, packed: Option<usize>) -> f64 {
        let mut after = self.plan.sums;
        for (row, sign) in out.map(|it| (it, 1)).into_iter().chain(packed.map(|it| (it, -1))) {
            let row = &self.plan.model.rows[row];
            let sum = if row.penalty.is_some() { &mut after.cost } else { &mut after.unplaced };
            *sum = sum.wrapping_add_signed(sign * i128::from(row.penalty.unwrap_or(row.bulk)));
        }
        self.energy.of(after) - self.energy.of(self.plan.sums)
    }

    fn may_stay_out(&self, row: usize) -> bool {
        self.plan.model.rows[row].penalty.is_some() || self.before.unplaced > 0
    }

    /// Puts some of the copies where they add least. False if no bin could ever take them.
    fn place(&mut self, Slot { item: row, count, .. }: Slot, budget: &mut Budget) -> bool {
        let (model, mut best) = (self.plan.model, None);
        let mut least =
            if self.may_stay_out(row) { -self.leaving_out(None, Some(row)) } else { f64::INFINITY };
        for (at, Target { bin, weight, excess, overload: before }) in
            self.targets.iter().enumerate()
        {
            let more = overload(&model.scales, excess, NOTHING, &model.rows[row].floats) - before;
            let price = weight * (more + TIE_BREAK) - self.plan.gain(row, *bin) as f64;
            if price < least
                && self.banned != Some((row, *bin))
                && self.plan.suits(row, *bin)
                && self.plan.allows(row, *bin, None)
            {
                (least, best) = (price, Some(at));
            }
        }
        let is_forced =
            best.is_none() && self.random.f64() < FORCING && self.forced.len() < MAX_FORCED;
        if best.is_none() && self.may_stay_out(row) && !is_forced {
            self.spare.push(row);
            return true;
        }
        let Some(at) = best.or_else(|| self.displace(row, budget)) else { return false };
        let bin = self.targets[at].bin;
        if !self.make_way(row, bin) {
            return false;
        }
        let copies = self.plan.fitting(row, bin, count.div_ceil(MAX_COPIES / 2), self.time).max(1);
        self.plan.put(row, bin, copies);
        self.hand.extend((copies < count).then(|| Slot::new(row, count - copies)));
        self.measure(at);
        true
    }

    /// A target for a row that none allows. If one other piece keeps it out of some, the cheapest such goes into the hand.
    fn displace(&mut self, row: usize, budget: &mut Budget) -> Option<usize> {
        let suited = Vec::from_iter(
            (0..self.targets.len()).filter(|&at| self.plan.suits(row, self.targets[at].bin)),
        );
        let (model, mut least, mut best) = (self.plan.model, f64::INFINITY, None);
        for &at in &suited {
            let Target { bin, weight, ref excess, overload: before } = self.targets[at];
            for index in 0..self.plan.bins[bin].entries.len() {
                let entry = self.plan.bins[bin].entries[index];
                let more = overload(
                    &model.scales,
                    excess,
                    &model.rows[entry.row].floats,
                    &model.rows[row].floats,
                ) - before;
                let price = entry.loss() as f64 - self.plan.gain(row, bin) as f64
                    + weight * more
                    + self.random.f64();
                budget.spend(4 * FIT_WORK);
                if price < least
                    && !self.forced.contains(&entry.row)
                    && self.plan.allows(row, bin, Some(entry.row))
                {
                    (least, best) = (price, Some((at, entry.row)));
                }
            }
        }
        self.forced.push(row);
        best.inspect(|&(at, other)| self.pick_up(other, self.targets[at].bin, 1));
        best.map(|(at, _)| at).or_else(|| self.random.choice(suited))
    }

    /// Makes the best exchange for the target `from`. False if none relieves it.
    fn relieve(&mut self, from: usize, budget: &mut Budget) -> bool {
        let Some((ratio, Exchange { row, to, partner })) = self.best_exchange(from, budget) else {
            return false;
        };
        let (own, other) = (self.targets[from].bin, to.map(|at| self.targets[at].bin));
        self.plan.take(row, own, 1);
        if let Some(partner) = partner {
            other.inspect(|&other| self.plan.take(partner, other, 1));
            self.plan.put(partner, own, 1);
        }
        match other {
            Some(other) => self.plan.put(row, other, 1),
            None => self.spare.push(row),
        }
        self.targets[from].weight = self.targets[from].weight.max(ratio) * WEIGHT_GROWTH;
        to.into_iter().chain([from]).for_each(|at| self.measure(at));
        true
    }

    fn best_exchange(&mut self, from: usize, budget: &mut Budget) -> Option<(f64, Exchange)> {
        let (model, own, mut work) = (self.plan.model, &self.targets[from], 0);
        let (scales, sizes) = (&model.scales[..], |row: usize| &model.rows[row].floats[..]);
        let moves_left =
            self.energy.goal.max_moves.max(self.before.moves) as f64 - self.plan.sums.moves as f64;
        let (mut least, mut best) = (f64::INFINITY, None);
        // What costs nothing is the better the more it relieves.
        let ratio =
            |price: f64, relief: f64| if price > 0.0 { price / relief } else { price - relief };
        let count = self.plan.bins[own.bin].entries.len();
        let start = self.random.usize(..count.max(1));
        for index in (start..count).chain(0..start).take(MAX_ENTRIES) {
            let entry = self.plan.bins[own.bin].entries[index];
            let (row, loss) = (entry.row, entry.loss() as f64);
            let relief =
                |entering| own.overload - overload(scales, &own.excess, sizes(row), entering);
            let most_relief = relief(NOTHING);
            if most_relief <= 0.0 || self.held == Some((row, own.bin)) && loss > 0.0 {
                continue;
            }
            for (to, other) in self.targets.iter().enumerate() {
                if to == from || !self.plan.suits(row, other.bin) {
                    continue;
                }
                let (moves, partners) = (
                    loss - self.plan.gain(row, other.bin) as f64,
                    self.plan.bins[other.bin].entries.len(),
                );
                work += FIT_WORK;
                for index in 0..=partners {
                    let partner = self.plan.bins[other.bin].entries.get(index).copied();
                    let moves = moves
                        + partner.map_or(0.0, |it| {
                            it.loss() as f64 - self.plan.gain(it.row, own.bin) as f64
                        });
                    let at_least = moves - other.weight * other.overload;
                    work += GLANCE_WORK;
                    if at_least > 0.0 && at_least >= least * most_relief
                        || moves > moves_left.max(0.0)
                    {
                        continue;
                    }
                    let (partner, leaving) =
                        (partner.map(|it| it.row), partner.map_or(NOTHING, |it| sizes(it.row)));
                    let relief = relief(leaving);
                    work += RESOURCE_WORK * scales.len() as u64;
                    if relief <= 0.0 {
                        continue;
                    }
                    let ratio = ratio(
                        at_least
                            + other.weight * overload(scales, &other.excess, leaving, sizes(row)),
                        relief,
                    );
                    if ratio >= least {
                        continue;
                    }
                    work += FIT_WORK;
                    let may_come = |plan: &mut Plan, it: usize| {
                        self.held != Some((it, other.bin))
                            && plan.suits(it, own.bin)
                            && plan.allows(it, own.bin, Some(row))
                    };
                    if self.plan.allows(row, other.bin, partner)
                        && partner.is_none_or(|it| may_come(self.plan, it))
                    {
                        (least, best) = (ratio, Some(Exchange { row, to: Some(to), partner }));
                    }
                }
            }
            if !self.may_stay_out(row) {
                continue;
            }
            for partner in self.spare.iter().map(|&it| Some(it)).chain([None]) {
                let relief = relief(partner.map_or(NOTHING, sizes));
                work += FIT_WORK;
                if relief <= 0.0
                    || partner
                        .is_some_and(|it| self.plan.out[it] == 0 || !self.plan.suits(it, own.bin))
                {
                    continue;
                }
                let moves = loss - partner.map_or(0.0, |it| self.plan.gain(it, own.bin) as f64);
                let ratio = ratio(moves + self.leaving_out(Some(row), partner), relief);
                if ratio < least
                    && moves <= moves_left.max(0.0)
                    && partner.is_none_or(|it| self.plan.allows(it, own.bin, Some(row)))
                {
                    (least, best) = (ratio, Some(Exchange { row, to: None, partner }));
                }
            }
        }
        budget.spend(work);
        best.map(|best| (least, best))
    }

    /// Sends the pieces that have just moved home where there is room, and fills room with what is left out.
    fn tidy(&mut self, budget: &mut Budget) {
        let (model, plan) = (self.plan.model, &mut *self.plan);
        let is_open = |plan: &Plan, bin: usize| {
            !plan.bins[bin].is_settled && !plan.bins[bin].entries.is_empty()
        };
        for index in self.mark..plan.journal.len() {
            let (row, bin) = (plan.journal[index].row, plan.journal[index].bin);
            let is_loose = plan.bins[bin].entries.iter().any(|it| it.row == row && it.loss() == 0);
            let mut homes = model.rows[row].stays.iter().map(|it| it.home).take(if is_loose {
                MAX_TARGETS
            } else {
                0
            });
            if let Some(home) = homes.find(|&it| {
                is_open(plan, it)
                    && plan.gain(row, it) > 0
                    && plan.fitting(row, it, 1, self.time) > 0
            }) {
                plan.take(row, bin, 1);
                plan.put(row, home, 1);
            }
        }
        budget.spend(FIT_WORK * (self.spare.len() * self.targets.len()) as u64);
        for &row in self.spare.iter().filter(|&&row| model.rows[row].penalty != Some(0)) {
            let homes = model.rows[row].stays.iter().map(|it| it.home).take(MAX_TARGETS);
            for bin in homes.chain(self.targets.iter().map(|it| it.bin)) {
                if is_open(plan, bin) {
                    plan.put(row, bin, plan.fitting(row, bin, plan.out[row], self.time));
                }
            }
        }
    }
}
