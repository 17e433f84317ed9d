//! A program written against release 8bb98bc. It must keep working, so it is never edited.

use windowpack::{Bin, Error, Instance, Item, Options, Solution, Status};
use windowpack_core::Budget;
use windowpack_groups::{PartSolver, solve};

struct Solver;

impl PartSolver for Solver {
    type Error = Error;

    fn solve_all(&self, parts: &[Instance]) -> Result<Vec<Solution>, Error> {
        parts.iter().map(|part| self.solve_one(part, &mut self.budget())).collect()
    }

    fn budget(&self) -> Budget {
        Budget::default()
    }

    fn solve_one(&self, part: &Instance, _: &mut Budget) -> Result<Solution, Error> {
        windowpack::solve(part, &Options::default())
    }

    fn is_near_enough(&self, solution: &Solution) -> bool {
        solution.cost == solution.lower_bound
    }

    fn gains_from_work(&self) -> bool {
        false
    }

    fn observe(&self, solution: &Solution) {
        assert!(solution.lower_bound <= solution.cost);
    }
}

#[test]
fn groups_with_and_without_a_bin_to_share() {
    for (offcuts, cost) in [(None, 10), (Some(1), 5)] {
        let new = Bin::new(10.into()).with_cost(5.into());
        let offcuts = offcuts.map(|count| Bin::new(6.into()).with_cost(0.into()).with_count(count));
        let items = [4, 5].map(|size: u64| Item::new(size.into()));
        let instance = Instance::with_bins([new].into_iter().chain(offcuts)).items(items);
        let instance = instance.groups(["oak", "pine"].into_iter().collect()).build().unwrap();
        let solution = solve(&instance, &Solver).unwrap();
        assert_eq!((solution.cost.clone(), solution.status), (cost.into(), Status::Optimal));
        assert_eq!(solution.groups.len(), 2);
        assert!(windowpack::check(&instance, &solution).is_ok());
    }
}
