//! What items take and bins offer: a resource, the places, a label, a need, or the best prices. Each rules out
//! choices of bins, by the bound that it gives where items may be split.

use crate::bounds;
use crate::search::Search;
use crate::tuning::overfill::{MAX_COUNTED_LABELS, ROUND_OFF};

pub(super) struct Measure {
    /// For each kind of bin.
    pub capacities: Vec<f64>,
    total: f64,
    /// The room that rejections free and their penalties, summed from the cheapest room on.
    rejections: Vec<[f64; 2]>,
}

impl Measure {
    /// The measures for copies of these `types`, the prices first.
    pub fn all(search: &Search, types: &[usize]) -> Vec<Self> {
        let (problem, list) = (search.problem, search.prices());
        let new = |size: &dyn Fn(usize) -> u64, capacity: &dyn Fn(usize) -> u64| {
            let optional = |&ty: &usize| Some([size(ty), problem.types()[ty].penalty?]);
            let optional = types.iter().filter_map(optional).filter(|it| it[0] > 0);
            let mut sums = Vec::from_iter(optional.map(|it| it.map(|it| it as f64)));
            sums.sort_by_key(|[size, penalty]| (penalty / size).to_bits());
            sums.insert(0, [0.0; 2]);
            (1..sums.len())
                .for_each(|at| sums[at] = [0, 1].map(|it| sums[at - 1][it] + sums[at][it]));
            let total = types.iter().map(|&ty| size(ty) as f64).sum::<f64>() * (1.0 - ROUND_OFF);
            let capacities = (0..problem.stock().len()).map(|it| capacity(it) as f64).collect();
            Self { capacities, total, rejections: sums }
        };
        let prices: Vec<u64> = list.of_types(problem).map(|it| it.1 as u64).collect();
        let dearest = |kind| *list.dearest_bins.get(kind).unwrap_or(&list.bin_price);
        let mut all = vec![new(&|ty| prices[ty], &dearest)];
        for at in 0..problem.resource_count() {
            all.push(new(&|ty| problem.sizes(ty)[at], &|kind| problem.capacities(kind)[at]));
        }
        all.extend(problem.max_items().map(|most| new(&|ty| problem.ties(ty).places, &|_| most)));
        for label in bounds::labels(problem).iter().take(MAX_COUNTED_LABELS) {
            all.push(new(&|ty| problem.ties(ty).tags.contains(label).into(), &|_| 1));
        }
        let mut needy =
            Vec::from_iter(types.iter().copied().filter(|&ty| !problem.ties(ty).needs.is_empty()));
        needy.sort_by_key(|&ty| &problem.ties(ty).needs);
        let mut alike =
            Vec::from_iter(needy.chunk_by(|&a, &b| problem.ties(a).needs == problem.ties(b).needs));
        alike.sort_by_key(|types| std::cmp::Reverse(types.len()));
        for first in alike.iter().take(MAX_COUNTED_LABELS).map(|types| types[0]) {
            let is_alike =
                |ty: usize| u64::from(problem.ties(ty).needs == problem.ties(first).needs);
            let room = |kind: usize| {
                problem.stock()[kind].capacity * u64::from(problem.meets(kind, first))
            };
            all.push(new(&|ty| problem.types()[ty].size * is_alike(ty), &room));
        }
        all
    }

    /// What is left of `room` beside the items that must be packed.
    pub fn spare(&self, room: f64) -> f64 {
        room - self.total + self.rejections[self.rejections.len() - 1][0]
    }

    /// The least penalties with so much `room`, unless no rejections make it suffice.
    pub fn penalties(&self, room: f64) -> Option<f64> {
        let lacking = self.total - room;
        let at = self.rejections.partition_point(|it| it[0] < lacking);
        let Some([freed, paid]) = self.rejections[..at].last() else { return Some(0.0) };
        let [next, dearer] = self.rejections.get(at)?;
        Some(paid + (dearer - paid) * (lacking - freed) / (next - freed))
    }
}
