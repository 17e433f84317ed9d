//! A solution's fields, in the order of the binary format.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use windowpack_core::{Certificate, GroupSolution, Ledger, Packing, Pattern, PriceList, Proof};
use windowpack_core::{Quantity, SchemeCase, Slot, Solution, Stage, Status, Step, Stop};

use super::values::{Added, Exact, Text};
use super::{check_version, invalid};
use crate::error::{Result, quoted};

#[derive(Serialize, Deserialize)]
struct StoredSlot {
    item: usize,
    count: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredPattern<const V2: bool> {
    repeat: u64,
    items: Vec<StoredSlot>,
    /// The index of the kind of bin, of which there is one.
    #[serde(default, skip_serializing_if = "Added::is_absent")]
    bin: Added<V2, usize>,
    #[serde(default, skip_serializing_if = "Added::is_absent")]
    group: Added<V2, Option<Text>>,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    size: u64,
    price: u64,
}

/// `Group` is what stands for each group's own certificate. Those have no groups in turn.
#[derive(Serialize, Deserialize)]
struct StoredCertificate<const V2: bool, Group> {
    bound: Exact,
    version: u32,
    size_unit: Exact,
    cost_unit: Exact,
    bin_price: u64,
    volume_price: u64,
    item_price: u64,
    steps: Vec<StoredStep>,
    #[serde(default = "Added::default", skip_serializing_if = "Added::is_absent")]
    groups: Added<V2, Vec<Group>>,
}

type GroupCertificate = StoredCertificate<false, ()>;

#[derive(Serialize, Deserialize)]
struct StoredGroup {
    name: Text,
    bin_count: u64,
    cost: Exact,
    lower_bound: Exact,
}

#[derive(Serialize, Deserialize)]
struct StoredStage {
    name: Text,
    added: f64,
    allowed: f64,
}

#[derive(Serialize, Deserialize)]
struct StoredLedger {
    case: Text,
    lp_value: f64,
    item_types: u64,
    main_windows: u64,
    stages: Vec<StoredStage>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stored<const JSON: bool, const V2: bool> {
    version: u32,
    status: Text,
    bin_count: u64,
    cost: Exact,
    lower_bound: Exact,
    proof: Option<Text>,
    stop: Option<Text>,
    first_fit_cost: Option<Exact>,
    fingerprint: Option<Text>,
    patterns: Vec<StoredPattern<V2>>,
    #[serde(default)]
    rejected: Vec<StoredSlot>,
    #[serde(default)]
    skipped: Vec<StoredSlot>,
    certificate: StoredCertificate<V2, GroupCertificate>,
    #[serde(skip_serializing_if = "is_omitted::<JSON>")]
    scheme: Option<StoredLedger>,
    #[serde(default, skip_serializing_if = "Added::is_absent")]
    groups: Added<V2, Vec<StoredGroup>>,
}

fn is_omitted<const JSON: bool>(ledger: &Option<StoredLedger>) -> bool {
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
    from_name(&name.0).ok_or_else(|| invalid(format!("the value {} is unknown", quoted(&name.0))))
}

impl<const V2: bool, Group> StoredCertificate<V2, Group> {
    fn new(certificate: &Certificate, store_group: fn(&Certificate) -> Group) -> Self {
        let prices = &certificate.prices;
        Self {
            bound: exact(&certificate.bound),
            version: if V2 { 2 } else { 1 },
            size_unit: exact(&certificate.size_unit),
            cost_unit: exact(&certificate.cost_unit),
            bin_price: prices.bin_price,
            volume_price: prices.volume_price,
            item_price: prices.item_price,
            steps: prices
                .steps
                .iter()
                .map(|it| StoredStep { size: it.size, price: it.price })
                .collect(),
            groups: Added::new(|| certificate.groups.iter().map(store_group).collect()),
        }
    }

    /// The certificate without its groups' own, and those.
    fn load(self) -> Result<(Certificate, Vec<Group>)> {
        check_version(self.version)?;
        let steps = self.steps.iter().map(|it| Step::new(it.size, it.price)).collect();
        let prices = PriceList::new(self.bin_price, self.volume_price, self.item_price, steps);
        let certificate =
            Certificate::new(self.bound.0, self.size_unit.0, self.cost_unit.0, prices);
        Ok((certificate, self.groups.0.unwrap_or_default()))
    }
}

impl StoredLedger {
    fn new(ledger: &Ledger) -> Self {
        let stage =
            |it: &Stage| StoredStage { name: text(&it.name), added: it.added, allowed: it.allowed };
        let &Ledger { lp_value, item_types, main_windows, .. } = ledger;
        Self {
            case: text(ledger.case.name()),
            lp_value,
            item_types,
            main_windows,
            stages: ledger.stages.iter().map(stage).collect(),
        }
    }

    fn load(self) -> Result<Ledger> {
        let case = named(&self.case, SchemeCase::from_name)?;
        let mut ledger = Ledger::new(case, self.lp_value, self.item_types, self.main_windows);
        ledger.stages =
            self.stages.into_iter().map(|it| Stage::new(it.name.0, it.added, it.allowed)).collect();
        Ok(ledger)
    }
}

impl<const JSON: bool, const V2: bool> Stored<JSON, V2> {
    pub fn new(solution: &Solution) -> Self {
        let Solution { packing, groups, .. } = solution;
        let pattern = |it: &Pattern| StoredPattern {
            repeat: it.repeat,
            items: store_slots(&it.items),
            bin: Added::new(|| 0),
            group: Added::new(|| None),
        };
        let mut patterns: Vec<_> = packing.patterns.iter().map(pattern).collect();
        for (group, index) in
            groups.iter().flat_map(|group| group.patterns.iter().map(move |&it| (group, it)))
        {
            if let Some(pattern) = patterns.get_mut(index) {
                pattern.group = Added::new(|| Some(text(&group.name)));
            }
        }
        let group = |it: &GroupSolution| StoredGroup {
            name: text(&it.name),
            bin_count: it.bin_count,
            cost: exact(&it.cost),
            lower_bound: exact(&it.lower_bound),
        };
        Self {
            version: if V2 { 2 } else { 1 },
            status: text(solution.status.name()),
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
            certificate: StoredCertificate::new(&solution.certificate, |it| {
                GroupCertificate::new(it, |_| ())
            }),
            scheme: solution.scheme.as_ref().map(StoredLedger::new),
            groups: Added::new(|| groups.iter().map(group).collect()),
        }
    }

    pub fn load(self) -> Result<Solution> {
        check_version(self.version)?;
        let groups = load_groups(self.groups.0.unwrap_or_default(), &self.patterns)?;
        let patterns =
            self.patterns.into_iter().map(|it| Pattern::new(it.repeat, load_slots(it.items)));
        let mut packing = Packing::new(patterns.collect(), load_slots(self.rejected));
        packing.skipped = load_slots(self.skipped);
        let (mut certificate, of_groups) = self.certificate.load()?;
        certificate.groups =
            of_groups.into_iter().map(|it| Ok(it.load()?.0)).collect::<Result<_>>()?;

        let stop = self.stop.map_or(Ok(Stop::Finished), |it| named(&it, Stop::from_name))?;
        let mut solution =
            Solution::new(packing, self.cost.0, self.lower_bound.0, certificate, stop);
        // The claims are kept as stored, for the checker to judge.
        solution.bin_count = self.bin_count;
        solution.status = named(&self.status, Status::from_name)?;
        solution.proof =
            self.proof.map_or(Ok(Proof::Certificate), |it| named(&it, Proof::from_name))?;
        solution.first_fit_cost = self.first_fit_cost.map(|cost| cost.0);
        solution.fingerprint = self
            .fingerprint
            .map(|it| named(&it, |hex| u64::from_str_radix(hex, 16).ok()))
            .transpose()?;
        solution.scheme = self.scheme.map(StoredLedger::load).transpose()?;
        solution.groups = groups;
        Ok(solution)
    }
}

fn load_groups<const V2: bool>(
    stored: Vec<StoredGroup>,
    patterns: &[StoredPattern<V2>],
) -> Result<Vec<GroupSolution>> {
    let index_of: FxHashMap<String, usize> =
        stored.iter().map(|it| it.name.0.clone()).zip(0..).collect();
    let group =
        |it: StoredGroup| GroupSolution::new(it.name.0, it.bin_count, it.cost.0, it.lower_bound.0);
    let mut groups: Vec<_> = stored.into_iter().map(group).collect();
    for (index, pattern) in patterns.iter().enumerate() {
        if let Some(bin @ 1..) = pattern.bin.0 {
            return Err(invalid(format!(
                "pattern {index} names bin {bin}, but there is one kind of bin"
            )));
        }
        if let Some(Some(name)) = &pattern.group.0 {
            groups[named(name, |name| index_of.get(name).copied())?].patterns.push(index);
        }
    }
    Ok(groups)
}
