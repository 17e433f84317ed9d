//! Longest-first against its definition.

use windowpack_core::{Budget, Kind, Problem};
use windowpack_fill::longest_first;

#[test]
fn copies_given_out_at_once_load_the_bins_as_one_by_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let kinds =
            (0..random.u32(1..6)).map(|_| Kind::new(random.u64(1..50), random.u64(1..300), None));
        let (problem, bins) = (Problem::new(100, None, 1, kinds.collect()), random.usize(1..6));
        let mut expected = vec![0; bins];
        for kind in problem.kinds() {
            (0..kind.count)
                .for_each(|_| *expected.iter_mut().min().unwrap() += u128::from(kind.size));
        }
        expected.retain(|&load| load > 0);
        let patterns = longest_first(&problem, bins as u64, &mut Budget::default()).unwrap();
        let mut loads: Vec<u128> = patterns
            .iter()
            .flat_map(|it| vec![problem.load(&it.items); it.repeat as usize])
            .collect();
        loads.sort();
        expected.sort();
        assert_eq!(loads, expected);
    }
}
