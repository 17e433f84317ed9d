//! A search, which the page can watch and stop. `page/host.ts` is the other side.

use std::sync::Arc;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;
use windowpack::{Cancel, Options, Progress};
use windowpack_io::internal::{Job, Words, cost_in_words};

use crate::messages::{SearchRequest, Thrown, json, thrown};
use crate::plan::Plan;

#[wasm_bindgen(raw_module = "../page/host")]
extern "C" {
    fn request() -> String;
    fn deliver(plan: Plan);
    fn refuse(fault: String);
    fn progress(cost: &str, bound: &str);
    #[wasm_bindgen(js_name = isPollDue)]
    fn is_poll_due() -> bool;
    /// It may suspend the module, and so must need no conversions: those would be JavaScript in between.
    fn poll();
    #[wasm_bindgen(js_name = wasStopped)]
    fn was_stopped() -> bool;
}

fn is_stopped() -> bool {
    if !is_poll_due() {
        return false;
    }
    poll();
    was_stopped()
}

/// Answers the host's request. For the same reason as `poll`, it has neither parameters nor a result.
#[wasm_bindgen]
pub fn solve() {
    plan_for(&request()).map_or_else(refuse, deliver);
}

/// The better of a new plan and the stored one, if that holds for the job.
fn plan_for(request: &str) -> Result<Plan, Thrown> {
    let SearchRequest { job, seconds, stored, again } =
        serde_json::from_str(request).map_err(thrown)?;
    let input = Job::parse(&job).and_then(|job| job.read(&Default::default()).input);
    let input = Arc::new(input.map_err(json)?);
    let mut earlier = stored.and_then(|stored| Plan::restore(&input, stored));
    if let Some(plan) = earlier.take_if(|plan| !again || plan.is_proved()) {
        return Ok(plan);
    }
    let (own, words, kept) =
        (input.clone(), Words::of_input(&input), earlier.as_ref().and_then(Plan::cost));
    let tell = move |Progress { cost, lower_bound, .. }: &Progress| {
        let in_words = |cost| cost_in_words(&own.instance, &own.notation, cost, words);
        progress(
            &in_words(kept.as_ref().map_or(cost, |kept| kept.min(cost))),
            &in_words(lower_bound),
        );
    };
    let limit = Duration::from_secs(seconds);
    let options = Options::default().threads(1).time_limit(limit).proof(true);
    let options = options.observer(tell).cancel(Cancel::asking(is_stopped));
    let solution = windowpack::solve(&input.instance, &options).map_err(thrown)?;
    Ok(Plan::confirm(&input, solution)?.or_better(earlier))
}
