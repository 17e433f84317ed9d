//! A certificate's fields, in the order of the binary format.

use serde::{Deserialize, Serialize};
use windowpack_core::{Certificate, PriceList, Rate, Step};
use windowpack_diagnostic::Result;

use crate::proof::Nodes;
use crate::values::{Added, Exact, StoredStep};
use crate::versions::check_version;

#[derive(Serialize, Deserialize)]
struct StoredRate {
    price: u64,
    cost: u64,
}

/// `Group` is what stands for each group's own certificate. Those have no groups in turn.
#[derive(Serialize, Deserialize)]
pub(crate) struct Fields<const V: u8, Group> {
    bound: Exact,
    version: u32,
    size_unit: Exact,
    cost_unit: Exact,
    bin_price: u64,
    volume_price: u64,
    item_price: u64,
    steps: Vec<StoredStep>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    rate: Added<V, 2, StoredRate>,
    #[serde(default = "Added::default", skip_serializing_if = "Added::is_omitted")]
    groups: Added<V, 2, Vec<Group>>,
    #[serde(default, skip_serializing_if = "Added::is_omitted")]
    nodes: Added<V, 3, Nodes>,
}

pub(crate) type StoredCertificate<const V: u8> = Fields<V, Fields<V, u8>>;

pub(crate) fn version_of(certificate: &Certificate) -> u32 {
    if certificate.groups.iter().chain([certificate]).any(|it| !it.nodes.is_empty()) {
        return 3;
    }
    if certificate.groups.is_empty() && certificate.prices.rate.is_none() { 1 } else { 2 }
}

impl<const V: u8, Group> Fields<V, Group> {
    fn with_groups(certificate: &Certificate, groups: Vec<Group>) -> Self {
        let prices = &certificate.prices;
        Self {
            bound: Exact(certificate.bound.clone()),
            version: version_of(certificate),
            size_unit: Exact(certificate.size_unit.clone()),
            cost_unit: Exact(certificate.cost_unit.clone()),
            bin_price: prices.bin_price,
            volume_price: prices.volume_price,
            item_price: prices.item_price,
            steps: prices.steps.iter().map(StoredStep::from).collect(),
            rate: Added(prices.rate.map(|it| StoredRate { price: it.price, cost: it.cost })),
            groups: Added::list(groups),
            nodes: Added((!certificate.nodes.is_empty()).then(|| Nodes(certificate.nodes.clone()))),
        }
    }

    /// The certificate without its groups' own, and those.
    fn split(self) -> Result<(Certificate, Vec<Group>)> {
        check_version(self.version)?;
        let steps = self.steps.iter().map(Step::from).collect();
        let mut prices = PriceList::new(self.bin_price, self.volume_price, self.item_price, steps);
        prices.rate = self.rate.0.map(|it| Rate::new(it.price, it.cost));
        let mut certificate =
            Certificate::new(self.bound.0, self.size_unit.0, self.cost_unit.0, prices);
        certificate.nodes = self.nodes.0.map_or(Vec::new(), |it| it.0);
        Ok((certificate, self.groups.0.unwrap_or_default()))
    }
}

impl<const V: u8> StoredCertificate<V> {
    pub fn new(certificate: &Certificate) -> Self {
        let groups = certificate.groups.iter().map(|it| Fields::with_groups(it, Vec::new()));
        Self::with_groups(certificate, groups.collect())
    }

    pub fn load(self) -> Result<Certificate> {
        let (mut certificate, groups) = self.split()?;
        certificate.groups =
            groups.into_iter().map(|it| Ok(it.split()?.0)).collect::<Result<_>>()?;
        Ok(certificate)
    }
}
