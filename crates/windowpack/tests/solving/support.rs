use windowpack::{Instance, InstanceBuilder, Item, Method, Options, Quantity, Solution};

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
    let solution = windowpack::solve(instance, options).unwrap();
    assert!(windowpack::check(instance, &solution).unwrap() >= solution.certificate.bound);
    for stage in solution.scheme.iter().flat_map(|ledger| &ledger.stages) {
        assert!(stage.added <= stage.allowed + 1e-6 + 1e-14 * solution.cost.to_f64(), "{stage:?}");
    }
    solution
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
