//! A solution's fields, in the order of the binary format.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use windowpack_core::{
    GroupSolution, Guarantee, Ledger, Move, Moves, Objective, Offcut, Packing, Pattern,
    PatternCount, Proof,
};
use windowpack_core::{Quantity, ResourceFill, SchemeCase, Slot, Solution, Stage, Status, Stop};
use windowpack_diagnostic::{Result, quoted, text};

use crate::certificate::{self, StoredCertificate};
use crate::values::{Added, Exact, Text};
use crate::versions::{check_version, invalid};

/// The method whose packing stands in for that of a scheme that was stopped.
pub const FALLBACK: &str = "greedy";

/// A float may lose its last digits on its way through JSON.
const FILL_TOLERANCE: f64 = 1e-12;

/// A solution is written in the lowest version that holds it, so that its readers keep working.
pub(crate) fn version_of(solution: &Solution) -> u32 {
    let Solution { packing, groups, offcuts, certificate, .. } = solution;
    let is_plain = solution.objective == Objective::Cost
        && groups.is_empty()
        && offcuts.is_empty()
        && packing.unplaced.is_empty()
        && packing.patterns.iter().all(|pattern| pattern.bin == 0);
    let own = if solution.resources.is_empty() { 2 - u32::from(is_plain) } else { 3 };
    let own = if solution.pattern_count.is_some() { 4 } else { own };
    let own = if solution.moves.is_some() { 6 } else { own };
    own.max(certificate::version_of(certificate))
}

#[derive(Serialize, Deserialize)]
struct StoredSlot {
    item: usize,
    count: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredPattern<const V: u8> {
    repeat: u64,
    items: Vec<StoredSlot>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    bin: Added<V, 2, usize>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    group: Added<V, 2, Text>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    offcut: Added<V, 2, Exact>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    number: Added<V, 6, u64>,
}

#[derive(Serialize, Deserialize)]
struct StoredMove {
    item: usize,
    count: u64,
    from: u64,
    to: Option<u64>,
}

/// `count` follows from the list, and is there for those who read the JSON.
#[derive(Serialize, Deserialize)]
struct StoredMoves {
    count: u64,
    lower_bound: u64,
    list: Vec<StoredMove>,
}

impl StoredMoves {
    fn new(moves: &Moves) -> Self {
        let store = |&Move { slot, from, to, .. }| StoredMove {
            item: slot.item,
            count: slot.count,
            from,
            to,
        };
        Self {
            count: moves.count(),
            lower_bound: moves.lower_bound,
            list: moves.list.iter().map(store).collect(),
        }
    }

    fn load(self) -> Result<Moves> {
        let mut moves = Moves::default();
        moves.list.extend(
            self.list.iter().map(|it| Move::new(Slot::new(it.item, it.count), it.from, it.to)),
        );
        moves.lower_bound = self.lower_bound;
        let is_true = moves.count() == self.count;
        is_true
            .then_some(moves)
            .ok_or_else(|| invalid("the count of the moves is not that of their list"))
    }
}

#[derive(Serialize, Deserialize)]
struct StoredGroup {
    name: Text,
    bin_count: u64,
    cost: Exact,
    lower_bound: Exact,
}

#[derive(Serialize, Deserialize)]
struct StoredStage<const V: u8> {
    name: Text,
    added: f64,
    allowed: f64,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    lemma: Added<V, 5, Text>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    purpose: Added<V, 5, Text>,
}

/// `bound` follows from the others and the lower bound, and is there for those who read the JSON.
#[derive(Serialize, Deserialize)]
struct StoredGuarantee {
    epsilon: Text,
    theorem: Text,
    factor: f64,
    additive: f64,
    bound: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredLedger<const V: u8> {
    case: Text,
    lp_value: f64,
    item_types: u64,
    main_windows: u64,
    stages: Vec<StoredStage<V>>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    guarantee: Added<V, 5, StoredGuarantee>,
}

/// `fill` and `binds` follow from the others, and are there for those who read the JSON.
#[derive(Serialize, Deserialize)]
struct StoredResource {
    name: Text,
    load: Exact,
    capacity: Exact,
    fill: f64,
    binds: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredPatternCount {
    count: u64,
    lower_bound: u64,
}

/// `V` is the version of the binary layout.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored<const JSON: bool, const V: u8> {
    version: u32,
    status: Text,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    objective: Added<V, 2, Text>,
    bin_count: u64,
    cost: Exact,
    lower_bound: Exact,
    proof: Option<Text>,
    stop: Option<Text>,
    first_fit_cost: Option<Exact>,
    fingerprint: Option<Text>,
    patterns: Vec<StoredPattern<V>>,
    #[serde(default)]
    rejected: Vec<StoredSlot>,
    #[serde(default)]
    skipped: Vec<StoredSlot>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    unplaced: Added<V, 2, Vec<StoredSlot>>,
    certificate: StoredCertificate<V>,
    #[serde(skip_serializing_if = "is_omitted::<JSON, V>")]
    scheme: Option<StoredLedger<V>>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    groups: Added<V, 2, Vec<StoredGroup>>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    resources: Added<V, 3, Vec<StoredResource>>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    pattern_count: Added<V, 4, StoredPatternCount>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    fallback: Added<V, 5, Text>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    moves: Added<V, 6, StoredMoves>,
    /// No binary layout has it.
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    setting: Added<V, { u8::MAX }, [u32; 3]>,
}

fn is_omitted<const JSON: bool, const V: u8>(ledger: &Option<StoredLedger<V>>) -> bool {
    JSON && ledger.is_none()
}

fn text(text: &str) -> Text {
    Text(text.to_owned())
}

fn exact(value: &Quantity) -> Exact {
    Exact(value.clone())
}

fn store_slots(slots: &[Slot]) -> Vec<StoredSlot> {
    slots.iter().map(|it| StoredSlot { item: it.item, count: it.count }).collect()
}

fn load_slots(slots: Vec<StoredSlot>) -> Vec<Slot> {
    slots.into_iter().map(|it| Slot::new(it.item, it.count)).collect()
}

fn named<T>(name: &Text, from_name: impl Fn(&str) -> Option<T>) -> Result<T> {
    from_name(&name.0).ok_or_else(|| invalid(text!("the value {} is unknown", quoted(&name.0))))
}

impl<const V: u8> StoredLedger<V> {
    fn new(ledger: &Ledger, lower_bound: &Quantity) -> Self {
        let unless_empty = |words: &str| Added((!words.is_empty()).then(|| text(words)));
        let stage = |stage: &Stage| StoredStage {
            name: text(&stage.name),
            added: stage.added,
            allowed: stage.allowed,
            lemma: unless_empty(&stage.lemma),
            purpose: unless_empty(&stage.purpose),
        };
        let guarantee = |guarantee: &Guarantee| StoredGuarantee {
            epsilon: Text(format!("1/{}", guarantee.inverse_epsilon)),
            theorem: text(&guarantee.theorem),
            factor: guarantee.factor,
            additive: guarantee.additive,
            bound: guarantee.bound(lower_bound.to_f64()),
        };
        let &Ledger { lp_value, item_types, main_windows, .. } = ledger;
        Self {
            case: text(ledger.case.name()),
            lp_value,
            item_types,
            main_windows,
            stages: ledger.stages.iter().map(stage).collect(),
            guarantee: Added(ledger.guarantee.as_ref().map(guarantee)),
        }
    }

    fn load(self) -> Result<Ledger> {
        let words =
            |Added(words): Added<V, 5, Text>| words.map_or(String::new(), |Text(words)| words);
        let stage = |StoredStage { name, added, allowed, lemma, purpose }| {
            Stage::new(name.0, added, allowed).explained(words(lemma), words(purpose))
        };
        let case = named(&self.case, SchemeCase::from_name)?;
        let mut ledger = Ledger::new(case, self.lp_value, self.item_types, self.main_windows);
        ledger.stages = self.stages.into_iter().map(stage).collect();
        if let Some(StoredGuarantee { epsilon, theorem, factor, additive, .. }) = self.guarantee.0 {
            let inverse = named(&epsilon, |epsilon| epsilon.strip_prefix("1/")?.parse().ok())?;
            ledger.guarantee = Some(Guarantee::new(inverse, theorem.0, factor, additive));
        }
        Ok(ledger)
    }
}

impl<const JSON: bool, const V: u8> Stored<JSON, V> {
    pub fn new(solution: &Solution) -> Self {
        let Solution { packing, groups, .. } = solution;
        let version = if JSON { version_of(solution) } else { V.into() };
        let pattern = |(index, it): (usize, &Pattern)| StoredPattern {
            repeat: it.repeat,
            items: store_slots(&it.items),
            bin: Added((version > 1).then_some(it.bin)),
            group: Added(None),
            offcut: Added(None),
            number: Added(packing.numbers.get(index).copied()),
        };
        let mut patterns: Vec<_> = packing.patterns.iter().enumerate().map(pattern).collect();
        for (group, index) in
            groups.iter().flat_map(|group| group.patterns.iter().map(move |&it| (group, it)))
        {
            if let Some(pattern) = patterns.get_mut(index) {
                pattern.group.0 = Some(text(&group.name));
            }
        }
        for offcut in &solution.offcuts {
            if let Some(pattern) = patterns.get_mut(offcut.pattern) {
                pattern.offcut.0 = Some(exact(&offcut.length));
            }
        }
        let group = |it: &GroupSolution| StoredGroup {
            name: text(&it.name),
            bin_count: it.bin_count,
            cost: exact(&it.cost),
            lower_bound: exact(&it.lower_bound),
        };
        let binding = ResourceFill::binding(&solution.resources);
        let resource = |(index, it): (usize, &ResourceFill)| StoredResource {
            name: text(&it.name),
            load: exact(&it.load),
            capacity: exact(&it.capacity),
            fill: it.load.share_of(&it.capacity),
            binds: binding == Some(index),
        };
        Self {
            version,
            status: text(solution.status.name()),
            objective: Added(
                Some(solution.objective)
                    .filter(|&it| it != Objective::Cost)
                    .map(|it| text(it.name())),
            ),
            bin_count: solution.bin_count,
            cost: exact(&solution.cost),
            lower_bound: exact(&solution.lower_bound),
            proof: Some(text(solution.proof.name())),
            stop: Some(text(solution.stop.name())),
            first_fit_cost: solution.first_fit_cost.as_ref().map(exact),
            fingerprint: solution.fingerprint.map(|hash| Text(format!("{hash:016x}"))),
            patterns,
            rejected: store_slots(&packing.rejected),
            skipped: store_slots(&packing.skipped),
            unplaced: Added((version > 1).then(|| store_slots(&packing.unplaced))),
            certificate: StoredCertificate::new(&solution.certificate),
            scheme: solution.scheme.as_ref().map(|it| StoredLedger::new(it, &solution.lower_bound)),
            groups: Added::list(groups.iter().map(group).collect()),
            resources: Added::list(solution.resources.iter().enumerate().map(resource).collect()),
            pattern_count: Added(
                solution
                    .pattern_count
                    .map(|it| StoredPatternCount { count: it.count, lower_bound: it.lower_bound }),
            ),
            fallback: Added(solution.is_fallback.then(|| text(FALLBACK))),
            moves: Added(solution.moves.as_ref().map(StoredMoves::new)),
            setting: Added(solution.setting.0.filter(|_| JSON)),
        }
    }

    pub fn load(self) -> Result<Solution> {
        check_version(self.version)?;
        let groups = load_groups(self.groups.0.unwrap_or_default(), &self.patterns)?;
        let offcuts = self.patterns.iter().enumerate();
        let offcuts = offcuts
            .filter_map(|(index, it)| Some(Offcut::new(index, it.offcut.0.as_ref()?.0.clone())));
        let (offcuts, numbers) =
            (offcuts.collect(), self.patterns.iter().filter_map(|it| it.number.0).collect());
        let pattern = |it: StoredPattern<V>| {
            Pattern::new(it.repeat, load_slots(it.items)).in_bin(it.bin.0.unwrap_or(0))
        };
        let patterns = self.patterns.into_iter().map(pattern);
        let mut packing = Packing::new(patterns.collect(), load_slots(self.rejected));
        (packing.skipped, packing.numbers) = (load_slots(self.skipped), numbers);
        packing.unplaced = load_slots(self.unplaced.0.unwrap_or_default());
        let certificate = self.certificate.load()?;

        let stop = self.stop.map_or(Ok(Stop::Finished), |it| named(&it, Stop::from_name))?;
        let mut solution =
            Solution::new(packing, self.cost.0, self.lower_bound.0, certificate, stop);
        // The claims are kept as stored, for the checker to judge.
        solution.bin_count = self.bin_count;
        solution.status = named(&self.status, Status::from_name)?;
        solution.proof =
            self.proof.map_or(Ok(Proof::Certificate), |it| named(&it, Proof::from_name))?;
        solution.objective =
            self.objective.0.map_or(Ok(Objective::Cost), |it| named(&it, Objective::from_name))?;
        solution.first_fit_cost = self.first_fit_cost.map(|cost| cost.0);
        solution.fingerprint = self
            .fingerprint
            .map(|it| named(&it, |hex| u64::from_str_radix(hex, 16).ok()))
            .transpose()?;
        solution.scheme = self.scheme.map(StoredLedger::load).transpose()?;
        solution.is_fallback = self.fallback.0.is_some();
        solution.setting.0 = self.setting.0;
        solution.moves = self.moves.0.map(StoredMoves::load).transpose()?;
        solution.resources = load_resources(self.resources.0.unwrap_or_default())?;
        solution.pattern_count =
            self.pattern_count.0.map(|it| PatternCount::new(it.count, it.lower_bound));
        (solution.groups, solution.offcuts) = (groups, offcuts);
        Ok(solution)
    }
}

/// The checker confirms the loads and the capacities, so what follows from those is confirmed here.
fn load_resources(stored: Vec<StoredResource>) -> Result<Vec<ResourceFill>> {
    let fill = |it: &StoredResource| {
        ResourceFill::new(it.name.0.clone(), it.load.0.clone(), it.capacity.0.clone())
    };
    let fills = Vec::from_iter(stored.iter().map(fill));
    let binding = ResourceFill::binding(&fills);
    let is_true = |index: usize, it: &StoredResource| {
        (it.fill - it.load.0.share_of(&it.capacity.0)).abs() <= FILL_TOLERANCE
            && it.binds == (binding == Some(index))
    };
    match stored.iter().enumerate().find(|(index, it)| !is_true(*index, it)) {
        Some((_, it)) => Err(invalid(text!(
            "the fill of {}, or whether it binds, does not follow from the loads",
            quoted(&it.name.0)
        ))),
        None => Ok(fills),
    }
}

fn load_groups<const V: u8>(
    stored: Vec<StoredGroup>,
    patterns: &[StoredPattern<V>],
) -> Result<Vec<GroupSolution>> {
    let index_of: HashMap<String, usize> =
        stored.iter().map(|it| it.name.0.clone()).zip(0..).collect();
    let group =
        |it: StoredGroup| GroupSolution::new(it.name.0, it.bin_count, it.cost.0, it.lower_bound.0);
    let mut groups: Vec<_> = stored.into_iter().map(group).collect();
    for (index, pattern) in patterns.iter().enumerate() {
        if let Some(name) = &pattern.group.0 {
            groups[named(name, |name| index_of.get(name).copied())?].patterns.push(index);
        }
    }
    Ok(groups)
}
