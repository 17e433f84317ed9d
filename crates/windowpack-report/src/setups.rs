//! The patterns as they are cut: those that differ only in the names of their items share a number.

use std::cmp::Reverse;

use windowpack_core::Pattern;

use crate::Report;

pub(crate) struct Setup<'a> {
    /// From 1.
    pub number: usize,
    pub group: Option<usize>,
    pub bin: usize,
    pub repeat: u64,
    /// Each with its index in the packing.
    pub patterns: Vec<(usize, &'a Pattern)>,
}

impl<'a> Report<'a> {
    /// By group, then by kind of bin, and then the most repeated first.
    pub(crate) fn setups(&self) -> Vec<Setup<'a>> {
        let all = &self.solution.packing.patterns;
        let setup = |indices: Vec<usize>| Setup {
            number: 0,
            group: self.instance.group_of(&all[indices[0]]),
            bin: all[indices[0]].bin,
            repeat: indices.iter().map(|&it| all[it].repeat).sum(),
            patterns: indices.into_iter().map(|it| (it, &all[it])).collect(),
        };
        let mut setups: Vec<Setup> = self.instance.setups(all).into_iter().map(setup).collect();
        setups.sort_by_key(|it| (it.group, it.bin, Reverse(it.repeat)));
        setups.iter_mut().zip(1..).for_each(|(setup, number)| setup.number = number);
        setups
    }

    /// For each pattern of the packing, the repeat and the number of its set-up. It is empty unless few
    /// patterns were asked for.
    pub(crate) fn setup_of_each(&self) -> Vec<(u64, usize)> {
        let Some(_) = self.solution.pattern_count else { return Vec::new() };
        let mut each = vec![(0, 0); self.solution.packing.patterns.len()];
        for Setup { number, repeat, patterns, .. } in self.setups() {
            patterns.iter().for_each(|&(pattern, _)| each[pattern] = (repeat, number));
        }
        each
    }
}
