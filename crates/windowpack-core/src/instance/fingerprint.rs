//! Hashes that tell problems apart. They guard against mix-ups, and no verdict rests on them.

use super::Instance;
use super::placement::{Placement, label};
use crate::quantity::{Quantity, Repr};

const START: u64 = 0xcbf2_9ce4_8422_2325;

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x100_0000_01b3)
}

fn mix_quantity(hash: u64, quantity: &Quantity) -> u64 {
    match &quantity.0 {
        Repr::Decimal { digits, exponent } => mix(mix(hash, *digits), *exponent as u64),
        Repr::Ratio(_) => mix_text(hash, &quantity.to_string()),
    }
}

fn mix_text(hash: u64, text: &str) -> u64 {
    text.bytes().map(u64::from).fold(hash, mix)
}

/// Hashes of what a [fingerprint](Instance::fingerprint) leaves out. They only explain why a solution is
/// refuted, so they take no part in comparing solutions, and only JSON keeps them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Setting(#[doc(hidden)] pub Option<[u32; 3]>);

impl PartialEq for Setting {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// How an instance differs from the one that a solution was made for, beside its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Difference {
    /// The kinds of bin, or their capacities, costs, counts, groups, offers, trims or reserve.
    Bins,
    /// Only the order of those kinds.
    OrderOfBins,
    /// Another option, such as the kerf or the count limit.
    Options,
}

impl Setting {
    /// How `instance` differs, if it does and this is known.
    pub fn difference(&self, instance: &Instance) -> Option<Difference> {
        let pairs = self.0?.into_iter().zip(instance.setting().0?);
        let mut kinds = pairs.zip([Difference::Bins, Difference::OrderOfBins, Difference::Options]);
        kinds.find(|((own, theirs), _)| own != theirs).map(|(_, kind)| kind)
    }
}

impl Instance {
    /// A hash of the rows and placement rules that tells instances apart. Stored solutions hold it, so it never
    /// changes. It guards against mix-ups, not against forgery.
    pub fn fingerprint(&self) -> u64 {
        let of_rows = self.items.iter().fold(START, |hash, item| {
            let hash = mix(item.sizes.iter().fold(hash, mix_quantity), item.count);
            item.penalty().map_or(hash, |penalty| mix_quantity(hash, penalty))
        });
        let with_rules = self.placement.words().fold(of_rows, mix);
        self.speeds().into_iter().flatten().fold(with_rules, mix_quantity)
    }

    /// The hashes of its bins and options.
    pub fn setting(&self) -> Setting {
        let of_bin = |(index, bin): (usize, &crate::Bin)| {
            let figures = bin.capacities.iter().chain([&bin.cost]).fold(START, mix_quantity);
            let texts = self.needs().iter().map(|it| it.of_bin(index)).chain(bin.group());
            mix(
                texts.fold(figures, |hash, text| mix_text(mix(hash, 0), text)),
                bin.count.unwrap_or(u64::MAX),
            )
        };
        let bins = Vec::from_iter(self.bins.iter().enumerate().map(of_bin));
        let numbers =
            [self.max_items, self.bin_count(), self.bin_multiple(), Some(self.oversize as u64)];
        let groups = (0..).map_while(|item| Some(self.groups.of(item)? as u64));
        let options =
            numbers.into_iter().map(Option::unwrap_or_default).chain(groups).fold(START, mix);
        let options = [&self.kerf].into_iter().chain(&self.min_offcut).fold(options, mix_quantity);
        let in_any_order = bins.iter().map(|&it| mix(it, it >> 32)).fold(0, u64::wrapping_add);
        let hashes = [in_any_order, bins.into_iter().fold(START, mix), options];
        Setting(Some(hashes.map(|hash| (hash ^ hash >> 32) as u32)))
    }
}

impl Placement {
    /// What the rules about items add to a fingerprint. Without any it is nothing.
    fn words(&self) -> impl Iterator<Item = u64> {
        let labels =
            [&self.together, &self.apart].into_iter().zip(0..).flat_map(|(labels, rule)| {
                (0..labels.item_count()).filter_map(move |it| Some([rule, it, label(labels, it)?]))
            });
        let conflicts = self.conflicts.iter().map(|&(a, b)| [2, a, b]);
        let pins =
            self.pins.iter().enumerate().filter_map(|(it, &pin)| Some([3, it, pin? as usize]));
        let limits = [&self.max_labels, &self.max_per_label].into_iter().zip(4..).flat_map(
            |(limits, rule)| {
                limits.iter().flat_map(move |limit| {
                    let labels = (0..limit.labels.item_count())
                        .map(|it| label(&limit.labels, it).map_or(0, |it| it as u64 + 1));
                    [rule, limit.most()].into_iter().chain(labels)
                })
            },
        );
        let needs = self.needs.iter().flat_map(|need| {
            (0..need.wanted.len()).map(|it| mix_text(6, need.of_item(it).unwrap_or("")))
        });
        labels
            .chain(conflicts)
            .chain(pins)
            .flatten()
            .map(|word| word as u64)
            .chain(limits)
            .chain(needs)
    }
}
