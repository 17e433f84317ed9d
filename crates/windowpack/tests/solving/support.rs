use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use windowpack::{
    Epsilon, Instance, InstanceBuilder, Item, Ledger, Method, Options, Quantity, Solution,
};

pub const METHODS: [Method; 3] = [Method::Auto, Method::Greedy, Method::Scheme];

pub fn number(text: &str) -> Quantity {
    text.parse().unwrap()
}

pub fn with_sizes(capacity: u64, sizes: impl IntoIterator<Item = u64>) -> InstanceBuilder {
    Instance::builder(capacity.into()).items(sizes.into_iter().map(|size| Item::new(size.into())))
}

pub fn options(method: Method) -> Options {
    Options::default().method(method).work_limit(2_000_000_000)
}

/// Solves, and has the checker confirm every claim.
pub fn solved(instance: &Instance, options: &Options) -> Solution {
    let mut solution = windowpack::solve(instance, &options.clone().proof(true)).unwrap();
    assert!(windowpack::check_strictly(instance, &solution).unwrap() >= solution.lower_bound);
    solution.search_proof = None;
    assert!(windowpack::check(instance, &solution).unwrap() >= solution.certificate.bound);
    if let Some(ledger) = &solution.scheme {
        assert!(ledger.stages.iter().all(|stage| stage.added <= stage.allowed), "{ledger:?}");
        let added: f64 = ledger.stages.iter().map(|stage| stage.added).sum();
        let error =
            (solution.cost.to_f64() - ledger.lp_value - added) / instance.bin_cost().to_f64();
        let in_bins = solution.cost.share_of(instance.bin_cost());
        assert!(error.abs() <= 1e-9 + 2.0 * f64::EPSILON * in_bins, "{error} bins: {ledger:?}");
    }
    solution
}

/// Solves by the scheme with epsilon = 1/`n`, which must run to its end.
pub fn scheme(instance: &Instance, n: u32) -> (Solution, Ledger) {
    let options = options(Method::Scheme).work_limit(100_000_000_000);
    let solution = solved(instance, &options.epsilon(Epsilon::one_in(n).unwrap()));
    let ledger = solution.scheme.clone().unwrap_or_else(|| panic!("{:?}", solution.stop));
    (solution, ledger)
}

/// Sizes that fill `bins` bins exactly, with `per_bin` items each.
pub fn planted(seed: u64, capacity: u64, bins: usize, per_bin: usize, skew: f64) -> Vec<u64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let bin = |_| {
        let weights: Vec<f64> = (0..per_bin).map(|_| (skew * random.f64()).exp()).collect();
        let scale = capacity as f64 / weights.iter().sum::<f64>();
        let mut sizes: Vec<u64> =
            weights[1..].iter().map(|weight| (weight * scale) as u64).collect();
        sizes.push(capacity - sizes.iter().sum::<u64>());
        sizes
    };
    (0..bins).flat_map(bin).collect()
}

/// One item for each pair of six bins of five `fifth`s, such that every bin is full. Half of each bin is a
/// solution of the program with value 3, but for generic sizes no three bins hold all items.
pub fn above_the_program(random: &mut fastrand::Rng, fifth: u64) -> Vec<u64> {
    let mut sizes = [[fifth; 6]; 6];
    for _ in 0..60 {
        let (mut bins, shift) = ([0, 1, 2, 3, 4, 5], random.u64(..fifth / 30));
        random.shuffle(&mut bins);
        for step in 0..4 {
            let (a, b) = (bins[step], bins[(step + 1) % 4]);
            let size = &mut sizes[a.min(b)][a.max(b)];
            *size = if step % 2 == 0 { *size + shift } else { *size - shift };
        }
    }
    (0..6).flat_map(|b| (0..b).map(move |a| sizes[a][b])).collect()
}

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
