//! A search, which the page can watch and stop. `page/host.ts` is the other side.

use std::sync::Arc;
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;
use windowpack::{Cancel, Options, Progress};
use windowpack_io::internal::{Job, cost_in_words};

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

/// The stored plan if it holds for the job, and else a new one.
fn plan_for(request: &str) -> Result<Plan, Thrown> {
    let SearchRequest { job, seconds, bin, stored } =
        serde_json::from_str(request).map_err(thrown)?;
    let input = Job::parse(&job).and_then(|job| job.read(&Default::default()).input);
    let input = Arc::new(input.map_err(json)?);
    if let Some(plan) = stored.and_then(|stored| Plan::restore(&input, &bin, stored)) {
        return Ok(plan);
    }
    let (own, noun) = (input.clone(), bin.clone());
    let tell = move |Progress { cost, lower_bound, .. }: &Progress| {
        let in_words = |cost| cost_in_words(&own.instance, &own.notation, cost, &noun);
        progress(&in_words(cost), &in_words(lower_bound));
    };
    let limit = Duration::from_secs(seconds);
    let options = Options::default().threads(1).time_limit(limit).proof(true);
    let options = options.observer(tell).cancel(Cancel::asking(is_stopped));
    let solution = windowpack::solve(&input.instance, &options).map_err(thrown)?;
    Plan::confirm(&input, &bin, solution)
}
