//! An instance and its earlier plan in integers. Unlike in a `Problem`, equal rows and equal kinds stay apart,
//! since they were in different places.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;

use windowpack_core::internal::{OpenBin, Piece};
use windowpack_core::{Instance, Quantity, Reduction, Slot, Unit};

/// Times are loads times at most this much over the speeds, which leaves them room in 128 bits.
const MAX_TIME_SCALE: u128 = 1 << 44;

/// An instance with an earlier plan, prepared for searching.
pub struct Model<'a> {
    pub(crate) instance: &'a Instance,
    reduction: Reduction,
    /// Those of the joined instance, in which a set is one row.
    pub(crate) rows: Vec<Row>,
    pub(crate) kinds: Vec<Kind>,
    /// By rising number: the earlier bins that are not gone, or all of a fixed number.
    pub(crate) homes: Vec<Home>,
    /// For each resource, and then for the count limit if there is one: 1 over the mean size.
    pub(crate) scales: Vec<f64>,
    pub(crate) is_timed: bool,
    pub(crate) has_penalties: bool,
    kerf: u128,
    time_scale: u128,
}

pub(crate) struct Row {
    /// `None` if no bin in stock holds it.
    pub ty: Option<usize>,
    /// The same for rows that can take each other's places.
    pub class: usize,
    pub count: u64,
    pub sizes: Vec<u64>,
    pub floats: Vec<f64>,
    /// The sum of its sizes as the solver has it, and at least 1.
    pub bulk: u64,
    pub penalty: Option<u64>,
    pub is_skipped: bool,
    pub group: Option<usize>,
    pub pin: Option<usize>,
    /// By rising home.
    pub stays: Vec<Stay>,
    /// Its pieces that count as moved unless they are at home.
    pub staying: u64,
}

/// So many `copies` of a row were in one `home`, and each that is there again saves so many `moves`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stay {
    pub home: usize,
    pub copies: u64,
    pub moves: u64,
}

pub(crate) struct Kind {
    pub class: usize,
    pub capacities: Vec<i128>,
    /// An empty bin under the rules that are not sums.
    pub rules: OpenBin,
    pub cost: u64,
    pub count: u64,
    /// Its length, if it is from the rack.
    pub drawn: u64,
    /// The group that it is kept for. One that no item has is `usize::MAX`.
    pub group: Option<usize>,
    pub speed: u128,
}

pub(crate) struct Home {
    pub number: u64,
    pub kind: usize,
    pub is_frozen: bool,
    /// The rows that it held.
    pub rows: Vec<Slot>,
}

/// Numbers different keys as they come.
fn classifier<K: Eq + Hash>() -> impl FnMut(K) -> usize {
    let mut classes = HashMap::new();
    move |key| {
        let next = classes.len();
        *classes.entry(key).or_insert(next)
    }
}

impl<'a> Model<'a> {
    /// The model of `instance`. Sizes of over 18 digits are rounded down, so its packings need the exact check.
    pub fn new(instance: &'a Instance) -> Self {
        let (reduction, types, own_kinds) = Reduction::with_every_kind(instance);
        let (problem, joined, bins) =
            (reduction.problem(), instance.joined().items(), instance.bins());
        let costs = || {
            bins.iter().map(|bin| bin.cost()).chain(joined.iter().filter_map(|item| item.penalty()))
        };
        let money = Unit::measuring(costs().max().unwrap_or(&Quantity::ONE), costs());
        let speeds = || (0..bins.len()).map(|bin| instance.speed(bin));
        let pace = Unit::measuring(speeds().max().unwrap_or(&Quantity::ONE), speeds());
        let limit = problem.max_items().or(instance.max_items());
        let width = instance.resource_count() + usize::from(limit.is_some());

        let (mut skipped, mut class) = (vec![false; joined.len()], classifier());
        instance
            .oversize_packing()
            .skipped
            .iter()
            .for_each(|it| skipped[instance.joined_row(it.item)] = true);
        let row = |(index, &ty): (usize, &Option<usize>)| {
            let (item, piece) = (&joined[index], ty.map(|ty| problem.piece(ty)));
            let sizes = piece.map_or(vec![0; width], |it| {
                it.sizes.iter().copied().chain(limit.map(|_| it.places)).collect()
            });
            let (group, penalty) =
                (instance.groups().of(instance.members(index)[0].item), item.penalty());
            Row {
                ty,
                class: class((ty.ok_or(index), group, penalty)),
                count: item.count(),
                floats: sizes.iter().map(|&size| size as f64).collect(),
                sizes,
                bulk: ty.map_or(1, |ty| problem.types()[ty].size.max(1)),
                penalty: penalty.map(|it| money.floor(it)),
                is_skipped: skipped[index],
                group,
                pin: piece.and_then(|it| it.ties.pin),
                stays: Vec::new(),
                staying: 0,
            }
        };
        let rows: Vec<Row> = types.iter().enumerate().map(row).collect();

        let (mut pinned, mut class) = (vec![None; bins.len()], classifier());
        rows.iter().filter_map(|row| row.pin).for_each(|bin| pinned[bin] = Some(bin));
        let kind = |(index, &own): (usize, &Option<usize>)| {
            let (bin, mut capacities) = (&bins[index], vec![0; instance.resource_count()]);
            if let Some(own) = own {
                let rooms =
                    problem.open_bin(own, &[]).excess().map(|excess| -excess).collect::<Vec<_>>();
                capacities.iter_mut().zip(rooms).for_each(|(it, room)| {
                    *it = if instance.has_capacity() { room } else { i128::MAX }
                });
            }
            let group =
                bin.group().map(|name| instance.groups().number(name).unwrap_or(usize::MAX));
            let group = group.filter(|_| !instance.groups().names().is_empty());
            let speed = pace.floor(instance.speed(index)).max(1).into();
            Kind {
                class: class((own.ok_or(index), group, speed, pinned[index])),
                drawn: if instance.is_in_rack(index) { capacities[0] as u64 } else { 0 },
                capacities: capacities.into_iter().chain(limit.map(i128::from)).collect(),
                rules: OpenBin::new(&[], u64::MAX)
                    .offering(own.map(|it| problem.offers(it)).unwrap_or_default()),
                cost: money.floor(bin.cost()),
                count: bin.count().unwrap_or(u64::MAX),
                group,
                speed,
            }
        };
        let kinds: Vec<Kind> = own_kinds.iter().enumerate().map(kind).collect();

        let pieces: f64 = rows.iter().map(|row| row.count as f64).sum();
        let scale = |at: usize| {
            pieces / rows.iter().map(|row| row.floats[at] * row.count as f64).sum::<f64>().max(1.0)
        };
        let fastest = kinds.iter().map(|kind| kind.speed).max().unwrap_or(1);
        let mut model = Self {
            instance,
            scales: (0..width).map(scale).collect(),
            is_timed: instance.bin_count().is_some(),
            has_penalties: rows.iter().any(|row| row.penalty.is_some()),
            kerf: reduction.to_units(instance.kerf()).into(),
            time_scale: (fastest * fastest).min(MAX_TIME_SCALE).max(fastest),
            reduction,
            rows,
            kinds,
            homes: Vec::new(),
        };
        model.find_homes();
        model
    }

    fn find_homes(&mut self) {
        let (instance, mut held) = (self.instance, vec![0u64; self.instance.items().len()]);
        let earlier = instance.earlier_bins();
        for slot in earlier.iter().flat_map(|bin| &bin.items) {
            let more = slot.count.min(instance.items()[slot.item].count() - held[slot.item]);
            held[slot.item] += more;
            self.rows[instance.joined_row(slot.item)].staying += more;
        }
        let own_kind = |number: u64| if instance.has_unlike_bins() { number as usize } else { 0 };
        let mut bins = BTreeMap::from_iter(
            (0..instance.bin_count().unwrap_or(0)).map(|it| (it, (own_kind(it), false, &[][..]))),
        );
        bins.extend(
            earlier
                .iter()
                .filter_map(|it| Some((it.number, (it.kind?, it.is_frozen, &it.items[..])))),
        );
        for (home, (number, (kind, is_frozen, items))) in bins.into_iter().enumerate() {
            let mut rows = Vec::new();
            for slot in items {
                let (row, count) = (
                    instance.joined_row(slot.item),
                    slot.count.min(instance.items()[slot.item].count()),
                );
                let own = &mut self.rows[row];
                let (copies, moves) = if own.count == 1 { (1, count) } else { (count, 1) };
                match own.stays.last_mut().filter(|it| it.home == home) {
                    Some(stay) => stay.moves += moves,
                    None if count == 0 => {}
                    None => {
                        own.stays.push(Stay { home, copies, moves });
                        rows.push(Slot::new(row, copies));
                    }
                }
            }
            self.homes.push(Home { number, kind, is_frozen, rows });
        }
    }

    /// What a row asks of a bin under the rules that are not sums, if any row asks anything.
    #[inline]
    pub(crate) fn piece(&self, row: usize) -> Option<Piece<'_>> {
        let problem = self.reduction.problem();
        self.rows[row].ty.filter(|_| !problem.all_ties().is_empty()).map(|ty| problem.piece(ty))
    }

    #[inline]
    pub(crate) fn stay(&self, row: usize, bin: usize) -> Stay {
        let stays = &self.rows[row].stays;
        stays.binary_search_by_key(&bin, |it| it.home).map_or(Stay::default(), |at| stays[at])
    }

    /// With a fixed number of bins, how long a bin of this `kind` takes for its `loads`.
    pub(crate) fn time(&self, kind: usize, loads: &[i128]) -> u128 {
        let load = loads[..self.instance.resource_count()].iter().max().map_or(0, |&it| it as u128);
        load.saturating_sub(self.kerf)
            .saturating_mul(self.time_scale)
            .div_ceil(self.kinds[kind].speed)
    }

    /// What a bin of this `kind` holds, if it may take so much `time`.
    pub(crate) fn capacities(&self, kind: usize, time: u128) -> impl Iterator<Item = i128> {
        let Kind { capacities, speed, .. } = &self.kinds[kind];
        let timed = if self.is_timed { self.instance.resource_count() } else { 0 };
        let load = move || {
            (time.saturating_mul(*speed) / self.time_scale)
                .saturating_add(self.kerf)
                .try_into()
                .unwrap_or(i128::MAX)
        };
        capacities
            .iter()
            .enumerate()
            .map(move |(at, &own)| if at < timed { own.min(load()) } else { own })
    }

    /// The rows that some of the instance's `items` are.
    pub(crate) fn rows_of(&self, items: &[Slot]) -> Vec<Slot> {
        let row = |slot: &Slot| {
            let row = self.instance.joined_row(slot.item);
            Slot::new(row, slot.count.min(self.rows[row].count))
        };
        let mut rows = Vec::from_iter(items.iter().map(row));
        rows.sort_unstable();
        rows.dedup();
        rows
    }

    /// The reverse.
    pub(crate) fn items_of(&self, rows: impl Iterator<Item = Slot>) -> Vec<Slot> {
        let members = |row: Slot| {
            self.instance
                .members(row.item)
                .into_iter()
                .map(move |it| Slot::new(it.item, it.count * row.count))
        };
        let mut items = Vec::from_iter(rows.filter(|row| row.count > 0).flat_map(members));
        items.sort_unstable();
        items
    }
}
