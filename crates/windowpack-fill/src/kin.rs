//! Items with the same needs and labels. Once a bin has taken one, the others may be all that still fits it.

use std::ops::Range;

use windowpack_core::Problem;

use crate::index_set::IndexSet;

#[derive(Clone, Debug)]
pub(crate) struct Kin {
    /// The item types, with each one's kin together and the largest first.
    types: Vec<usize>,
    /// For each item type: its place there, and those of all its kin.
    places: Vec<(usize, Range<usize>)>,
    present: IndexSet,
}

impl Kin {
    /// `None` if no item has a need, or a label of which a bin holds only so many.
    pub fn new(problem: &Problem) -> Option<Self> {
        let ties = problem.all_ties();
        let has_kin = |&ty: &usize| !ties[ty].needs.is_empty() || !ties[ty].classes.is_empty();
        let mut types = Vec::from_iter((0..ties.len()).filter(has_kin));
        types.first()?;
        let key = |ty: usize| (&ties[ty].classes, &ties[ty].needs);
        types.sort_by_key(|&ty| key(ty));
        let (mut places, mut start) = (vec![(types.len(), 0..0); ties.len()], 0);
        for kin in types.chunk_by(|&left, &right| key(left) == key(right)) {
            (start..).zip(kin).for_each(|(at, &ty)| places[ty] = (at, start..start + kin.len()));
            start += kin.len();
        }
        Some(Self { present: IndexSet::new(types.len()), types, places })
    }

    pub fn insert(&mut self, ty: usize) {
        self.present.insert(self.places[ty].0);
    }

    pub fn remove(&mut self, ty: usize) {
        self.present.remove(self.places[ty].0);
    }

    /// The kin of `ty` that are left, `from` some item type on.
    pub fn of(&self, ty: usize, from: usize) -> impl Iterator<Item = usize> {
        let Range { start, end } = self.places[ty].1;
        let first = start + self.types[start..end].partition_point(|&it| it < from);
        let places = std::iter::successors(self.present.at_or_after(first), |at| {
            self.present.at_or_after(at + 1)
        });
        places.take_while(move |&at| at < end).map(|at| self.types[at])
    }
}
