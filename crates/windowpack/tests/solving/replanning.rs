//! Starting from an earlier plan, and what else goes over a finished packing: the rack, and loads within groups.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use windowpack::{
    Bin, EarlierBin, EarlierPlan, Error, Gap, Instance, Item, Method, Options, Oversize,
};
use windowpack::{Quantity, Refutation, Slot, Solution, Status, check, check_strictly, solve};

use crate::cases::{Case, quantities, subsets};
use crate::labels::labelled;
use crate::support::{number, options, planted, solved, with_sizes};

const ROUNDS: usize = 400;

/// For each number of copies that stay in their bins, the least cost.
type Costs = BTreeMap<u64, Quantity>;

/// Tries every subset in each earlier bin. What is left goes into new bins, unless their number `is_fixed`.
struct Trial<'a> {
    case: &'a Case,
    bins: Vec<EarlierBin>,
    is_fixed: bool,
    known: HashMap<(usize, usize, Vec<u64>), Costs>,
    fresh: HashMap<(usize, Vec<u64>), Option<u64>>,
}

impl Trial<'_> {
    fn costs(&mut self, at: usize, set: usize, stock: Vec<u64>) -> Costs {
        let (case, key) = (self.case, (at, set, stock.clone()));
        let Some(bin) = self.bins.get(at).cloned() else {
            let rest = if self.is_fixed {
                (set == 0).then_some(0)
            } else {
                case.optimum(set, &stock, &mut self.fresh)
            };
            return Costs::from_iter(rest.map(|cost| (0, cost.into())));
        };
        if let Some(costs) = self.known.get(&key) {
            return costs.clone();
        }
        let (mut costs, kind) = (Costs::new(), bin.kind.unwrap());
        for own in subsets(set) {
            let (rows, mut left) = (case.rows_in(own), stock.clone());
            let held = |slot: &Slot| rows.iter().filter(|&&row| row == slot.item).count() as u64;
            let kept: u64 = bin.items.iter().map(|slot| held(slot).min(slot.count)).sum();
            let is_same =
                kept == rows.len() as u64 && bin.items.iter().all(|slot| held(slot) == slot.count);
            let cost = match own {
                _ if bin.is_frozen && !is_same => None,
                0 => Some(Quantity::ZERO),
                _ if self.is_fixed => case.time(bin.number, own, true),
                _ => (stock[kind] > 0 && case.holds(kind, own)).then(|| {
                    left[kind] -= u64::from(case.bins[kind].2.is_some());
                    case.bins[kind].1.into()
                }),
            };
            let Some(cost) = cost else { continue };
            for (others, rest) in self.costs(at + 1, set ^ own, left) {
                let all = if self.is_fixed { rest.max(cost.clone()) } else { &rest + &cost };
                costs
                    .entry(kept + others)
                    .and_modify(|it| *it = all.clone().min(it.clone()))
                    .or_insert(all);
            }
        }
        self.known.insert(key, costs.clone());
        costs
    }
}

fn build(case: &Case, bins: Option<u64>) -> Option<Instance> {
    let Some(bins) = bins else { return case.with_stock().build().ok() };
    let builder = Instance::with_capacities(quantities(&case.bins[0].0)).bin_count(bins);
    let speeds = Some(case.rules.speeds.clone()).filter(|it| !it.is_empty());
    case.with_items(speeds.into_iter().fold(builder, |it, speeds| it.speeds(speeds))).build().ok()
}

/// Plans a random case for other counts and sizes first, and returns the moves if the case can be solved.
fn replan(random: &mut Rng, is_fixed: bool) -> Option<u64> {
    let (kinds, is_plain) =
        (if is_fixed { 1 } else { random.usize(1..4) }, is_fixed || random.bool());
    let (mut case, bins) = (labelled(random, kinds, is_plain), is_fixed.then(|| random.u64(2..5)));
    if random.bool() {
        (case.rules, case.max_items) = Default::default();
    }
    if let Some(bins) = bins.filter(|_| random.bool()) {
        case.rules.speeds = (0..bins).map(|_| random.u64(1..4).into()).collect();
        case.rules.pins =
            case.rows.iter().map(|_| (random.u8(..6) == 0).then(|| random.u64(..bins))).collect();
    }
    let (instance, rows) =
        (build(&case, bins).filter(|_| case.copies().len() > 3)?, case.rows.clone());
    for (sizes, count, ..) in &mut case.rows {
        *count = [*count, *count, count.saturating_sub(1), *count + 1][random.usize(..4)];
        let each = sizes.iter_mut().zip(&case.bins[0].0);
        each.for_each(|(size, capacity)| *size = random.u64(..=capacity * 2 / 3).max(*size / 2));
    }
    let before = build(&case, bins)?;
    let mut earlier = EarlierPlan::of(&before, &solved(&before, &options(Method::Greedy)).packing);
    earlier.bins.iter_mut().for_each(|bin| bin.is_frozen = random.u8(..8) == 0);
    earlier.max_moves = (random.u8(..3) == 0).then(|| random.u64(..3));
    let (instance, limit) =
        (instance.starting_from(earlier.clone()).ok()?, earlier.max_moves.unwrap_or(u64::MAX));
    case.rows = rows;

    let held = |row: usize| {
        earlier
            .bins
            .iter()
            .flat_map(|it| &it.items)
            .filter(|it| it.item == row)
            .map(|it| it.count)
            .sum::<u64>()
    };
    let staying: u64 = (0..case.rows.len()).map(|row| held(row).min(case.rows[row].1)).sum();
    let unused =
        (0..bins.unwrap_or(0)).filter(|&it| earlier.bins.iter().all(|bin| bin.number != it));
    let all = earlier
        .bins
        .iter()
        .cloned()
        .chain(unused.map(|it| EarlierBin::new(it, 0, Vec::new())))
        .collect();
    let mut trial =
        Trial { case: &case, bins: all, is_fixed, known: HashMap::new(), fresh: HashMap::new() };
    let stock = case.bins.iter().map(|it| it.2.unwrap_or(1)).collect();
    let costs = trial.costs(0, (1 << case.copies().len()) - 1, stock);
    let best = costs
        .iter()
        .map(|(kept, cost)| (cost.clone(), staying - kept))
        .filter(|it| it.1 <= limit)
        .min();

    let found = solve(&instance, &options(Method::Auto).threads(1).proof(true));
    let solution = match found {
        Err(Error::BrokenFrozenBin { .. } | Error::TooManyMoves { .. }) if best.is_none() => {
            return None;
        }
        found => found.unwrap_or_else(|error| panic!("{error}: {case:?} {earlier:?}")),
    };
    assert!(check_strictly(&instance, &solution).is_ok(), "{case:?} {earlier:?}");
    let moves = solution.moves.unwrap().count();
    let outcome = solution.packing.unplaced.is_empty().then_some((solution.cost, moves));
    assert_eq!(outcome, best, "{case:?} {earlier:?}");
    assert!(costs.values().all(|cost| *cost >= solution.lower_bound), "{case:?} {earlier:?}");
    outcome.map(|_| moves)
}

#[test]
fn the_cost_and_then_the_moves_are_those_of_trying_everything() {
    for is_fixed in [false, true] {
        let random = &mut Rng::with_seed(1);
        let moves = Vec::from_iter((0..ROUNDS).filter_map(|_| replan(random, is_fixed)));

        assert!(moves.iter().filter(|&&it| it > 0).count() > ROUNDS / 20, "{moves:?}");
    }
}

fn after(instance: Instance, before: &Instance, plan: &Solution) -> Instance {
    instance.starting_from(EarlierPlan::of(before, &plan.packing)).unwrap()
}

#[test]
fn an_unchanged_order_keeps_a_plan_that_no_search_would_find_again() {
    let instance = with_sizes(100_000, planted(1, 100_000, 60, 3, 0.5)).build().unwrap();
    let slots = |bin: u64| Vec::from_iter((0..3).map(|it| Slot::new(3 * bin as usize + it, 1)));
    let mut earlier = EarlierPlan::default();
    earlier.bins = (0..60).map(|bin| EarlierBin::new(2 * bin, 0, slots(bin))).collect();
    let hurried = Options::default().work_limit(1_000_000);
    assert!(solved(&instance, &hurried).bin_count > 60);
    let solution = solved(&instance.starting_from(earlier).unwrap(), &hurried);
    assert_eq!((solution.status, solution.moves.unwrap().count()), (Status::Optimal, 0));
    assert_eq!(solution.packing.numbers, Vec::from_iter((0..120).step_by(2)));
}

#[test]
fn many_shards_are_evened_to_the_last_digit_in_few_moves() {
    let random = &mut Rng::with_seed(3);
    let times = Vec::from_iter((0..1000).map(|_| (200.0 * 50f64.powf(random.f64())) as u64));
    let suite = |tests: usize| {
        let items = times[..tests].iter().map(|&time| Item::new(time.into()));
        Instance::with_bin_count(20).items(items).build().unwrap()
    };
    let (before, options) = (suite(970), Options::default().work_limit(400_000_000));
    let solution = solved(&after(suite(1000), &before, &solved(&before, &options)), &options);
    let moves = solution.moves.unwrap().count();
    assert!(solution.status == Status::Optimal && moves < 97, "{moves}");
}

#[test]
fn a_limit_on_moves_is_kept_although_a_bin_then_takes_longer() {
    // Of the two copies of 3, that beside the 4s must be the one that is gone.
    let items =
        [(3, 1), (4, 3)].map(|(size, count): (u64, _)| Item::new(size.into()).with_count(count));
    let builder = Instance::builder(13.into()).bin_count(2).speeds(quantities(&[2, 1]));
    let mut earlier = EarlierPlan::default();
    let contents = [vec![Slot::new(0, 1)], vec![Slot::new(0, 1), Slot::new(1, 3)]];
    earlier.bins =
        (0..2).map(|bin| EarlierBin::new(bin as u64, bin, contents[bin].clone())).collect();
    earlier.max_moves = Some(0);
    let instance = builder.items(items).build().unwrap().starting_from(earlier).unwrap();
    assert_eq!(solved(&instance, &options(Method::Auto)).cost, 12.into());
}

#[test]
fn a_gap_pays_for_fewer_moves_and_the_status_says_so() {
    // Each of three bins is half empty beside ninety-seven full ones.
    let instance = with_sizes(10, [5; 3].into_iter().chain([10; 97])).build().unwrap();
    let mut earlier = EarlierPlan::default();
    earlier.bins =
        (0..100).map(|bin| EarlierBin::new(bin, 0, vec![Slot::new(bin as usize, 1)])).collect();
    let instance = instance.starting_from(earlier).unwrap();
    for (gap, bins, moves, status) in
        [(0.01, 99, 1, Status::Optimal), (0.011, 100, 0, Status::Feasible)]
    {
        let solution = solved(&instance, &options(Method::Auto).gap(Gap::new(gap).unwrap()));
        let own = solution.moves.unwrap();
        assert_eq!(
            (solution.bin_count, own.count(), own.lower_bound, solution.status),
            (bins, moves, moves, status)
        );
    }
}

#[test]
fn billions_of_new_copies_oversize_items_and_few_patterns_keep_the_old_bins() {
    let order = |copies: u64| {
        let rows = [(7, 4), (3, copies), (12, 2), (4, copies)]
            .map(|(size, count): (u64, u64)| Item::new(size.into()).with_count(count));
        Instance::builder(10.into()).items(rows).oversize(Oversize::OwnBin).build().unwrap()
    };
    let (before, options) = (order(4), options(Method::Auto).few_patterns(true));
    let plan = solved(&before, &options);
    let solution = solved(&after(order(6_000_000_004), &before, &plan), &options);
    assert_eq!((solution.status, solution.moves.unwrap().count()), (Status::Optimal, 0));
    assert_eq!(solution.cost, solved(&order(6_000_000_004), &options).cost);
}

#[test]
fn the_checker_refuses_false_moves_and_changed_frozen_bins() {
    let before = with_sizes(10, [6, 6, 4, 4]).build().unwrap();
    let mut earlier = EarlierPlan::default();
    earlier.bins =
        (0..4).map(|bin| EarlierBin::new(bin, 0, vec![Slot::new(bin as usize, 1)])).collect();
    let instance = before.clone().starting_from(earlier.clone()).unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    let forged = |forge: fn(&mut Solution)| {
        let mut own = solution.clone();
        forge(&mut own);
        check(&instance, &own).unwrap_err()
    };
    assert_eq!(
        forged(|it| _ = it.moves.as_mut().unwrap().list.pop()),
        Refutation::WrongMoves { claimed: 1, actual: 2 }
    );
    assert_eq!(
        forged(|it| it.moves.as_mut().unwrap().lower_bound = 3),
        Refutation::MoveBoundNotProved { claimed: 3, proved: 2 }
    );
    assert_eq!(forged(|it| it.packing.numbers = vec![0, 0]), Refutation::WrongNumbers);
    assert_eq!(check_strictly(&before, &solution), Err(Refutation::MovesUnchecked));

    let verdict = |earlier: &EarlierPlan| {
        check(&before.clone().starting_from(earlier.clone()).unwrap(), &solution)
    };
    earlier.max_moves = Some(1);
    assert_eq!(verdict(&earlier), Err(Refutation::TooManyMoves { moves: 2, limit: 1 }));
    earlier.bins[3].is_frozen = true;
    assert_eq!(verdict(&earlier), Err(Refutation::FrozenBinChanged { bin: "3".into() }));
}

#[test]
fn the_least_length_is_drawn_from_the_rack() {
    let (random, mut compared) = (&mut Rng::with_seed(2), 0);
    for _ in 0..500 {
        let mut case = Case::random(random, 1, 4, true);
        for (kind, bin) in case.bins.iter_mut().enumerate() {
            (bin.1, bin.2) = if kind == 0 { (1, None) } else { (0, Some(random.u64(1..3))) };
        }
        let Ok(instance) = case.with_stock().build() else { continue };
        let packing = solved(&instance, &options(Method::Auto)).packing;
        // A bar that is bought outweighs the whole rack.
        case.bins.iter_mut().for_each(|bin| bin.1 = if bin.1 == 0 { bin.0[0] } else { 1_000_000 });
        let weighed =
            packing.patterns.iter().map(|it| it.repeat * case.bins[it.bin].1).sum::<u64>();
        compared += usize::from(
            case.least_cost().inspect(|&least| assert_eq!(weighed, least, "{case:?}")).is_some(),
        );
    }
    assert!(compared > 300, "{compared}");
}

#[test]
fn each_group_is_balanced_in_its_fewest_bins() {
    let rows = [(1, 12), (3, 4), (2, 6)]
        .map(|(size, count): (u64, u64)| Item::new(size.into()).with_count(count));
    let builder =
        Instance::builder(10.into()).items(rows).groups(["a", "b", "b"].into_iter().collect());
    let instance = builder.balance(true).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    let loads = |group: usize| {
        let patterns =
            solution.groups[group].patterns.iter().map(|&it| &solution.packing.patterns[it]);
        Vec::from_iter(patterns.flat_map(|it| vec![instance.load(&it.items); it.repeat as usize]))
    };
    assert_eq!(
        (loads(0), loads(1), solution.status),
        (quantities(&[6, 6]), quantities(&[8, 8, 8]), Status::Optimal)
    );
}

#[test]
fn a_pin_in_a_stock_names_a_kind() {
    let stock = [(10, "1"), (10, "5")]
        .map(|(size, cost): (u64, _)| Bin::new(size.into()).with_cost(number(cost)).with_count(1));
    let items = [4, 3, 2].map(|size: u64| Item::new(size.into()));
    let instance =
        Instance::with_bins(stock).items(items).pins([None, Some(1), None]).build().unwrap();
    let solution = solved(&instance, &options(Method::Auto));
    assert_eq!(
        (solution.cost, solution.packing.patterns[0].bin, instance.stated_pin(1)),
        (5.into(), 1, Some(1))
    );
}
