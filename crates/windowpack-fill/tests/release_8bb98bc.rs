//! A program written against release 8bb98bc. It must keep working, so it is never edited.

use windowpack_core::{Budget, ItemType, Pattern, Problem, Slot, bin_count};
use windowpack_fill::{
    ItemPool, Opening, Rule, Template, arrange, choose_bins, complete, gather_waste, level,
    longest_first, mend, refill, spread, squeeze, use_penalties,
};

/// Three bins hold these, and first-fit decreasing takes four.
fn problem() -> Problem {
    let types = [(5, 2), (4, 2), (3, 4)].map(|(size, count)| ItemType::new(size, count, None));
    Problem::new(10, None, 1, types.to_vec())
}

fn first_fit(problem: &Problem) -> Vec<Pattern> {
    ItemPool::new(problem, &problem.counts()).pack(Rule::FirstFit, &mut Budget::default())
}

/// The number of `bins`, which must fit and hold every item.
fn counted(problem: &Problem, bins: &[Pattern]) -> u64 {
    assert!(bins.iter().all(|bin| problem.fits(bin)));
    assert_eq!(ItemPool::of_bins(problem, bins).counts(), problem.counts());
    bin_count(bins)
}

#[test]
fn pools() {
    use Rule::{Aligned, Balanced, Crowded, Drawn, Even, FirstFit, Tight};
    let (problem, budget) = (problem(), &mut Budget::default());
    for rule in [FirstFit, Tight, Balanced, Even, Drawn, Crowded, Aligned] {
        for opening in [Opening::Cheapest, Opening::Largest, Opening::Smallest] {
            let mut pool = ItemPool::new(&problem, &problem.counts());
            pool.seed(1);
            pool.open_beside(&[], opening);
            assert!(counted(&problem, &pool.pack_while(rule, budget, &mut |_| true)) <= 4);
        }
    }
    let mut pool = ItemPool::of_items(&problem, [Slot::new(2, 1)]);
    pool.extend([Slot::new(2, 3)]);
    let bins = pool.top_up(vec![Pattern::new(2, vec![Slot::new(1, 1)])], FirstFit, budget);
    assert_eq!(bins, [Pattern::new(2, vec![Slot::new(1, 1), Slot::new(2, 2)])]);
    assert_eq!(pool.counts(), [0, 0, 0]);
}

#[test]
fn templates() {
    let (problem, budget) = (problem(), &mut Budget::default());
    let templates = [Template::new(Pattern::new(1, vec![Slot::new(0, 2)]), 0..=0)];
    let Template { bins, room, .. } = &templates[0];
    assert_eq!((bins.repeat, room), (1, &(0..=0)));
    let mut pool = ItemPool::new(&problem, &problem.counts());
    let filled = pool.fill_templates(&templates, &[0..1, 1..3], |_| true, budget);
    assert_eq!((bin_count(&filled), pool.counts()), (1, &[0, 2, 4][..]));
}

#[test]
fn finishing() {
    let (problem, budget) = (problem(), &mut Budget::default());
    let four = first_fit(&problem);
    assert_eq!(counted(&problem, &four), 4);
    assert_eq!(counted(&problem, &squeeze(&problem, four.clone(), 3, 0, budget)), 3);
    assert_eq!(counted(&problem, &choose_bins(&problem, four.clone())), 4);
    assert!(counted(&problem, &gather_waste(&problem, four.clone(), 5, budget)) <= 4);
    assert!(counted(&problem, &refill(&problem, Vec::new(), four, budget)) <= 4);
    let completed = complete(&problem, Vec::new(), &problem.counts(), Rule::FirstFit, budget);
    assert_eq!(counted(&problem, &completed), 4);
    let overfull = Pattern::new(2, vec![Slot::new(0, 1), Slot::new(1, 1), Slot::new(2, 2)]);
    assert_eq!(counted(&problem, &mend(&problem, vec![overfull], budget)), 4);

    let cheap = Problem::new(10, None, 5, vec![ItemType::new(6, 1, Some(1))]);
    assert_eq!(use_penalties(&cheap, first_fit(&cheap), budget), []);
}

#[test]
fn a_fixed_number_of_bins() {
    let (problem, budget) = (problem(), &mut Budget::default());
    let five = longest_first(&problem, 5, budget).unwrap();
    assert_eq!(counted(&problem, &level(&problem, five, 0, budget)), 5);
    assert_eq!(counted(&problem, &spread(first_fit(&problem), 6)), 6);
    assert_eq!(counted(&problem, &arrange(&problem, first_fit(&problem), 6)), 6);
}
