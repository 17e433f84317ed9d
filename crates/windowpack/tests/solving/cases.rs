//! Small random problems under any of the rules, and their optima by trying everything.

use std::collections::HashMap;

use fastrand::Rng;
use windowpack::{Bin, Instance, InstanceBuilder, Item, Quantity};

pub fn quantities(values: &[u64]) -> Vec<Quantity> {
    values.iter().map(|&it| it.into()).collect()
}

#[derive(Debug)]
pub struct Case {
    /// Capacities, cost and count.
    pub bins: Vec<(Vec<u64>, u64, Option<u64>)>,
    /// Sizes, count, penalty and group.
    pub rows: Vec<(Vec<u64>, u64, Option<u64>, bool)>,
    pub max_items: Option<u64>,
    pub rules: Rules,
}

/// Each list of cells is empty, or has an entry for each row.
#[derive(Debug, Default)]
pub struct Rules {
    pub together: Vec<&'static str>,
    pub apart: Vec<&'static str>,
    pub conflicts: Vec<(usize, usize)>,
    pub pins: Vec<Option<u64>>,
    pub speeds: Vec<Quantity>,
    pub kerf: u64,
    /// The cells of the rows, and those of the kinds of bin.
    pub needs: Vec<[Vec<&'static str>; 2]>,
    pub max_labels: Vec<(Vec<&'static str>, u64)>,
    pub max_per_label: Vec<(Vec<&'static str>, u64)>,
    /// By resource.
    pub reserve: Vec<u64>,
}

fn same(labels: &[&str], a: usize, b: usize) -> bool {
    labels.get(a).is_some_and(|it| !it.is_empty() && *it == labels[b])
}

impl Case {
    pub fn with_resources(random: &mut Rng, kinds: usize, is_plain: bool) -> Self {
        let resources = [2, 2, 3, 5, 16][random.usize(..5)];
        Self::random(random, resources, kinds, is_plain)
    }

    pub fn random(random: &mut Rng, resources: usize, kinds: usize, is_plain: bool) -> Self {
        let scales: Vec<u64> = (0..resources).map(|_| [1, 1, 7, 1000][random.usize(..4)]).collect();
        let (has_penalties, has_groups) =
            (!is_plain && random.bool(), !is_plain && random.u8(..4) == 0);
        let mut bin = |kind: usize| {
            let capacity = |scale: &u64| {
                if kind > 0 && random.u8(..12) == 0 { 0 } else { random.u64(8..14) * scale }
            };
            let capacities = scales.iter().map(capacity).collect();
            let count = (!is_plain && random.bool()).then(|| random.u64(..4));
            (capacities, random.u64(u64::from(is_plain)..12), count)
        };
        let bins: Vec<(Vec<u64>, _, _)> = (0..kinds)
            .map(&mut bin)
            .filter(|it: &(Vec<u64>, _, _)| it.0.iter().any(|&it| it > 0))
            .collect();
        let (mut rows, mut left, most) = (Vec::new(), random.u64(..=9), random.u64(3..9));
        while left > 0 {
            let size =
                |scale: &u64| if random.u8(..5) == 0 { 0 } else { random.u64(..=most * scale) };
            let (sizes, count) = (scales.iter().map(size).collect(), random.u64(1..=left.min(3)));
            let penalty = (has_penalties && random.u8(..4) > 0).then(|| random.u64(..9));
            rows.push((sizes, count, penalty, has_groups && random.bool()));
            left -= count;
        }
        Self {
            bins,
            rows,
            max_items: random.bool().then(|| random.u64(1..5)),
            rules: Rules::default(),
        }
    }

    pub fn with_items(&self, builder: InstanceBuilder) -> InstanceBuilder {
        let items = self.rows.iter().map(|(sizes, count, penalty, _)| {
            Item::of_sizes(quantities(sizes))
                .with_count(*count)
                .with_penalty(penalty.map(Quantity::from))
        });
        let Rules { together, apart, conflicts, pins, kerf, .. } = &self.rules;
        let builder = builder.items(items).max_items(self.max_items).kerf((*kerf).into());
        let builder =
            builder.together(together).apart(apart).conflicts(conflicts.clone()).pins(pins.clone());
        let mut builder = builder.reserve(quantities(&self.rules.reserve));
        for [rows, bins] in &self.rules.needs {
            builder = builder.need("need", rows.iter().collect(), bins.clone());
        }
        for (labels, most) in &self.rules.max_labels {
            builder = builder.max_labels("class", labels.iter().collect(), *most);
        }
        for (labels, most) in &self.rules.max_per_label {
            builder = builder.max_per_label("label", labels.iter().collect(), *most);
        }
        match self.rows.iter().any(|row| row.3) {
            true => builder.groups(self.rows.iter().map(|row| row.3.to_string()).collect()),
            false => builder,
        }
    }

    pub fn with_stock(&self) -> InstanceBuilder {
        let bins = self.bins.iter().map(|(capacities, cost, count)| {
            Bin::of_capacities(quantities(capacities)).with_cost((*cost).into()).with_count(*count)
        });
        self.with_items(Instance::with_bins(bins))
    }

    /// The row of each copy.
    pub fn copies(&self) -> Vec<usize> {
        self.rows.iter().enumerate().flat_map(|(row, it)| vec![row; it.1 as usize]).collect()
    }

    /// The rows of the copies in `set`.
    pub fn rows_in(&self, set: usize) -> Vec<usize> {
        self.copies()
            .into_iter()
            .enumerate()
            .filter(|it| set >> it.0 & 1 == 1)
            .map(|it| it.1)
            .collect()
    }

    /// The copies that must stay with `copy`, and itself.
    fn with_partners(&self, copy: usize) -> usize {
        let copies = self.copies();
        let is_partner =
            |&it: &usize| it == copy || same(&self.rules.together, copies[copy], copies[it]);
        (0..copies.len()).filter(is_partner).map(|it| 1 << it).sum()
    }

    /// The loads of a `set` of copies, unless they may not be the contents of a bin.
    fn loads(&self, set: usize) -> Option<Vec<u64>> {
        let (rows, Rules { apart, conflicts, kerf, .. }) = (self.rows_in(set), &self.rules);
        let may_share = |a: usize, b: usize| {
            let is_listed = conflicts.contains(&(a, b)) || conflicts.contains(&(b, a));
            self.rows[a].3 == self.rows[b].3 && !same(apart, a, b) && !is_listed
        };
        let tally = |labels: &[&'static str]| {
            let mut counts = HashMap::<_, u64>::new();
            rows.iter()
                .filter(|&&row| !labels[row].is_empty())
                .for_each(|&row| *counts.entry(labels[row]).or_default() += 1);
            counts
        };
        let is_allowed = rows.len() as u64 <= self.max_items.unwrap_or(u64::MAX)
            && self
                .rules
                .max_labels
                .iter()
                .all(|(labels, most)| tally(labels).len() as u64 <= *most)
            && self
                .rules
                .max_per_label
                .iter()
                .all(|(labels, most)| tally(labels).values().all(|it| it <= most))
            && (0..rows.len()).all(|a| (0..a).all(|b| may_share(rows[a], rows[b])))
            && (0..self.copies().len())
                .all(|it| set >> it & 1 == 0 || self.with_partners(it) & !set == 0);
        let cuts = kerf * rows.len().saturating_sub(1) as u64;
        let load = |at: usize| cuts + rows.iter().map(|&row| self.rows[row].0[at]).sum::<u64>();
        is_allowed.then(|| (0..self.bins[0].0.len()).map(load).collect())
    }

    /// What the reserve leaves of a `kind` of bin, if anything.
    fn rooms(&self, kind: usize) -> Option<Vec<u64>> {
        let reserve = self.rules.reserve.iter().chain(std::iter::repeat(&0));
        let rooms: Option<Vec<u64>> =
            self.bins[kind].0.iter().zip(reserve).map(|(own, it)| own.checked_sub(*it)).collect();
        rooms.filter(|rooms| rooms.iter().any(|&it| it > 0))
    }

    pub fn serves(&self, kind: usize, row: usize) -> bool {
        self.rules.needs.iter().all(|[rows, bins]| {
            let (wanted, offered) = (rows[row], bins[kind]);
            wanted.is_empty()
                || offered == "*"
                || wanted.split('|').any(|own| offered.split('|').any(|it| it == own))
        })
    }

    pub fn holds(&self, kind: usize, set: usize) -> bool {
        let is_within = |(loads, rooms): (Vec<u64>, Vec<u64>)| {
            loads.iter().zip(&rooms).all(|(load, room)| load <= room)
        };
        self.loads(set).zip(self.rooms(kind)).is_some_and(is_within)
            && self.rows_in(set).iter().all(|&row| self.serves(kind, row))
    }

    /// The least cost of packing `set` from `stock`, by trying every bin for its first copy.
    pub fn optimum(
        &self,
        set: usize,
        stock: &[u64],
        known: &mut HashMap<(usize, Vec<u64>), Option<u64>>,
    ) -> Option<u64> {
        if set == 0 {
            return Some(0);
        }
        if let Some(&cost) = known.get(&(set, stock.to_vec())) {
            return cost;
        }
        let (first, others) = (set.trailing_zeros() as usize, set & (set - 1));
        let whole = self.with_partners(first);
        let penalty: Option<u64> = self.rows_in(whole).iter().map(|&row| self.rows[row].2).sum();
        let mut costs = Vec::from_iter(
            penalty.and_then(|it| Some(it + self.optimum(set ^ whole, stock, known)?)),
        );
        for partners in subsets(others) {
            for (kind, (_, cost, count)) in self.bins.iter().enumerate() {
                if stock[kind] > 0 && self.holds(kind, partners | 1 << first) {
                    let mut left = stock.to_vec();
                    left[kind] -= u64::from(count.is_some());
                    costs.extend(
                        self.optimum(others ^ partners, &left, known).map(|rest| rest + cost),
                    );
                }
            }
        }
        *known.entry((set, stock.to_vec())).or_insert(costs.into_iter().min())
    }

    pub fn least_cost(&self) -> Option<u64> {
        let stock: Vec<u64> = self.bins.iter().map(|it| it.2.unwrap_or(1)).collect();
        self.optimum((1 << self.copies().len()) - 1, &stock, &mut HashMap::new())
    }

    /// How long `bin` takes for a `set` of copies, if it may hold them. It may be capped by the first kind. With
    /// several resources a load is the fullest share.
    pub fn time(&self, bin: u64, set: usize, is_capped: bool) -> Option<Quantity> {
        let capacities = self.rooms(0)?;
        let loads = self.loads(set)?.into_iter().zip(capacities.iter().copied());
        let share = |(load, it): (u64, u64)| {
            Quantity::from(load).checked_div(&if capacities.len() > 1 { it } else { 1 }.into())
        };
        let is_free =
            |&row: &usize| self.rules.pins.get(row).copied().flatten().is_none_or(|it| it == bin);
        let is_allowed = loads.clone().all(|it| !is_capped || it.0 <= it.1)
            && self.rows_in(set).iter().all(is_free);
        let speed = self.rules.speeds.get(bin as usize).unwrap_or(&Quantity::ONE);
        loads.filter_map(share).max().filter(|_| is_allowed)?.checked_div(speed)
    }

    /// The least time that so many `bins` take.
    pub fn least_time(&self, bins: u64, is_capped: bool) -> Option<Quantity> {
        let sets = self.rooms(0).map(|_| 1 << self.copies().len())?;
        let mut least = Vec::from_iter((0..sets).map(|set| (set == 0).then_some(Quantity::ZERO)));
        for bin in 0..bins {
            let times: Vec<_> = (0..sets).map(|set| self.time(bin, set, is_capped)).collect();
            let split = |set: usize| {
                subsets(set)
                    .filter_map(|own| Some(times[own].as_ref()?.max(least[set ^ own].as_ref()?)))
                    .min()
                    .cloned()
            };
            least = (0..sets).map(split).collect();
        }
        least.pop()?
    }
}

pub fn subsets(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), move |&it| (it > 0).then(|| (it - 1) & set))
}
