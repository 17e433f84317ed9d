//! How to solve.

use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use windowpack_core::{Cancel, Quantity};
use windowpack_search::{Phase, Phases};

use crate::error::Error;

/// As long as a person will wait at a prompt, and enough to prove nearly every benchmark.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(10);

/// The algorithm.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Heuristics, column generation and exact search, until a proof, the gap or the time limit.
    #[default]
    Auto,
    /// Epstein and Levin's approximation schemes, with their guarantee.
    Scheme,
    /// The best of the O(n log n) heuristics.
    Greedy,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "auto" => Ok(Self::Auto),
            "scheme" => Ok(Self::Scheme),
            "greedy" => Ok(Self::Greedy),
            _ => Err(Error::BadOption { expected: "auto, scheme or greedy" }),
        }
    }
}

/// The simplex code behind [`Method::Auto`]. The schemes always use HiGHS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LpEngine {
    /// A built-in dense simplex for small programs and HiGHS for large ones.
    #[default]
    Auto,
    /// HiGHS for every program.
    Highs,
}

impl FromStr for LpEngine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "auto" => Ok(Self::Auto),
            "highs" => Ok(Self::Highs),
            _ => Err(Error::BadOption { expected: "auto or highs" }),
        }
    }
}

/// The precision of [`Method::Scheme`]: 1/N for a whole N from 3 to a million. Default: 1/5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Epsilon(pub(crate) u32);

impl Epsilon {
    /// 1/`n`.
    pub fn one_in(n: u32) -> Result<Self, Error> {
        let expected = "1/N for a whole N from 3 to 1000000, such as 1/5 or 0.2";
        (3..=1_000_000).contains(&n).then_some(Self(n)).ok_or(Error::BadOption { expected })
    }
}

impl Default for Epsilon {
    fn default() -> Self {
        Self(5)
    }
}

/// Parses `1/5` or `0.2`. The float nearest to 1/N, printed in full, stands for 1/N.
impl FromStr for Epsilon {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let value = text.parse::<Quantity>().map_or(0.0, |it| it.to_f64());
        let n = value.recip().round();
        Self::one_in(if n.recip() == value { n as u32 } else { 0 })
    }
}

/// The share of the cost by which the lower bound may fall short when a run stops. Default: 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gap(pub(crate) f64);

impl Gap {
    /// A gap of `share`, from 0 to below 1.
    pub fn new(share: f64) -> Result<Self, Error> {
        let expected = "a percentage such as 0.1%, or a fraction below 1 such as 0.001";
        (0.0..1.0).contains(&share).then_some(Self(share)).ok_or(Error::BadOption { expected })
    }
}

/// Parses `0.1%` or `0.001`.
impl FromStr for Gap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (number, whole) =
            text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
        Self::new(number.trim().parse().unwrap_or(f64::NAN) / whole)
    }
}

/// The state of a run, as told to an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best packing so far.
    pub cost: Quantity,
    /// The best lower bound so far.
    pub lower_bound: Quantity,
}

pub(crate) type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Options for [`solve`](crate::solve).
///
/// The same instance, options and seed give the same solution, on any number of threads, unless
/// the time limit or a cancellation ends the run.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) epsilon: Epsilon,
    pub(crate) gap: Option<Gap>,
    pub(crate) seed: u64,
    pub(crate) work_limit: Option<u64>,
    pub(crate) lp_engine: LpEngine,
    pub(crate) proof: bool,
    pub(crate) few_patterns: bool,
    pub(crate) phases: Phases,
    pub(crate) cancel: Cancel,
    pub(crate) observer: Option<Observer>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) threads: usize,
}

impl std::fmt::Debug for Options {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let without: Vec<_> = Phase::ALL.iter().filter(|&&it| !self.phases.contains(it)).collect();
        out.debug_struct("Options")
            .field("method", &self.method)
            .field("epsilon", &self.epsilon)
            .field("gap", &self.gap)
            .field("time_limit", &self.effective_time_limit())
            .field("work_limit", &self.work_limit)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("lp_engine", &self.lp_engine)
            .field("without", &without)
            .field("proof", &self.proof)
            .field("few_patterns", &self.few_patterns)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// Chooses the algorithm. Default: [`Method::Auto`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the precision of the schemes.
    pub fn epsilon(self, epsilon: Epsilon) -> Self {
        Self { epsilon, ..self }
    }

    /// Stops once the lower bound is this near to the cost. Default: 0, except that balancing sizes of
    /// more than seven digits stops at 0.01%, and gets little more work once within 0.5%.
    pub fn gap(self, gap: Gap) -> Self {
        Self { gap: Some(gap), ..self }
    }

    /// Limits the time; [`Duration::MAX`] lifts the limit. Default: 10 s, but none for
    /// [`Method::Scheme`] or with a work limit.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Limits the search by a repeatable count of work, of which a billion takes about a second.
    /// Default: none.
    pub fn work_limit(self, work: u64) -> Self {
        Self { work_limit: Some(work), ..self }
    }

    /// Turns the time limit, as set so far or by default, into a work limit of a billion for each second.
    /// Every machine then gives the same solution.
    pub fn repeatable(self) -> Self {
        let work = self.effective_time_limit().and_then(|it| u64::try_from(it.as_nanos()).ok());
        let work_limit = work.into_iter().chain(self.work_limit).min();
        Self { work_limit, time_limit: Some(Duration::MAX), ..self }
    }

    /// Limits the threads, of which each group uses at most two. Default: 0, for as many as there are.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Seeds the random choices. Default: 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Chooses the simplex code. Default: [`LpEngine::Auto`].
    pub fn lp_engine(self, lp_engine: LpEngine) -> Self {
        Self { lp_engine, ..self }
    }

    /// Switches a phase of [`Method::Auto`] off, to measure what it is worth. Packings stay feasible
    /// and bounds stay valid.
    pub fn without(self, phase: Phase) -> Self {
        Self { phases: self.phases.without(phase), ..self }
    }

    /// Gives the solution a `search_proof`, by which [`check_strictly`](crate::check_strictly) confirms
    /// all that it claims. It changes no result. Default: off.
    pub fn proof(self, proof: bool) -> Self {
        Self { proof, ..self }
    }

    /// Keeps the cost, the bound and the proof, and then looks for the fewest distinct patterns that cut the
    /// same items. The solution gets a `pattern_count`. Default: off.
    ///
    /// This takes up to a second, or two for several groups. A tenth of the time limit is kept for it. It gets a
    /// work limit once more, or a tenth of it if the search for the cost has used it up.
    pub fn few_patterns(self, few_patterns: bool) -> Self {
        Self { few_patterns, ..self }
    }

    /// Ends the run early, with its best packing, once `cancel` is triggered.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Calls `observer`, on the thread that solves, whenever the cost or the bound improves.
    pub fn observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    pub(crate) fn effective_time_limit(&self) -> Option<Duration> {
        let by_default = self.method != Method::Scheme && self.work_limit.is_none();
        self.time_limit.or(by_default.then_some(DEFAULT_TIME_LIMIT))
    }

    pub(crate) fn effective_threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }
}
