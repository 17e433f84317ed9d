//! The released names of what is now in `windowpack-fill`. They are types of this crate, since a
//! re-export can be neither deprecated nor followed by cargo-semver-checks.

#![allow(deprecated, missing_docs)]

use windowpack_core::{Budget, Pattern, Problem, Slot};
use windowpack_fill::ItemPool;

#[deprecated(note = "use windowpack_fill::Rule")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    FirstFit,
    Tight,
    Balanced,
    Even,
}

impl Rule {
    fn current(self) -> windowpack_fill::Rule {
        use windowpack_fill::Rule::{Balanced, Even, FirstFit, Tight};
        [FirstFit, Tight, Balanced, Even][self as usize]
    }
}

#[deprecated(note = "use windowpack_fill::ItemPool")]
#[derive(Clone, Debug)]
pub struct Stock<'a>(ItemPool<'a>);

impl<'a> Stock<'a> {
    pub fn new(problem: &'a Problem, counts: &[u64]) -> Self {
        Self(ItemPool::new(problem, counts))
    }

    pub fn of_items(problem: &'a Problem, items: impl IntoIterator<Item = Slot>) -> Self {
        Self(ItemPool::of_items(problem, items))
    }

    pub fn of_bins(problem: &'a Problem, bins: &[Pattern]) -> Self {
        Self(ItemPool::of_bins(problem, bins))
    }

    pub fn counts(&self) -> &[u64] {
        self.0.counts()
    }

    pub fn pack(&mut self, rule: Rule) -> Vec<Pattern> {
        self.0.pack(rule.current(), &mut Budget::default())
    }

    pub fn pack_while(&mut self, rule: Rule, keep_going: &mut dyn FnMut() -> bool) -> Vec<Pattern> {
        self.0.pack_while(rule.current(), &mut Budget::default(), &mut |_| keep_going())
    }

    pub fn top_up(&mut self, bins: Vec<Pattern>, rule: Rule) -> Vec<Pattern> {
        self.0.top_up(bins, rule.current(), &mut Budget::default())
    }
}

impl Extend<Slot> for Stock<'_> {
    fn extend<I: IntoIterator<Item = Slot>>(&mut self, items: I) {
        self.0.extend(items);
    }
}
