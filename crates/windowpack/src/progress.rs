//! Telling an observer of the whole run, while each group has a search of its own.

use std::sync::{Mutex, PoisonError};

use windowpack_core::Reduction;

use crate::options::Observer;
use crate::{Progress, Quantity};

pub(crate) struct Totals<'a> {
    observer: &'a Observer,
    state: Mutex<State>,
}

struct State {
    parts: Vec<Option<Progress>>,
    /// Parts that have not reported yet. Until all have, the sum is no packing's cost.
    silent: usize,
    sum: Progress,
}

const NOTHING: Progress = Progress { cost: Quantity::ZERO, lower_bound: Quantity::ZERO };

impl<'a> Totals<'a> {
    pub fn new(observer: &'a Observer, parts: usize) -> Self {
        Self {
            observer,
            state: Mutex::new(State { parts: vec![None; parts], silent: parts, sum: NOTHING }),
        }
    }

    pub fn report(&self, part: usize, reduction: &Reduction, cost: u128, bound: u128) {
        let new = Progress { cost: reduction.to_cost(cost), lower_bound: reduction.to_cost(bound) };
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let old = state.parts[part].replace(new.clone());
        state.silent -= usize::from(old.is_none());
        let old = old.unwrap_or(NOTHING);
        state.sum = Progress {
            cost: (&state.sum.cost + &new.cost).saturating_sub(&old.cost),
            lower_bound: (&state.sum.lower_bound + &new.lower_bound)
                .saturating_sub(&old.lower_bound),
        };
        if state.silent == 0 {
            (self.observer)(&state.sum);
        }
    }
}
