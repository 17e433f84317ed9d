//! A report's parts: one for each group, or one for all.

use rustc_hash::FxHashMap;
use windowpack_core::{GroupSolution, Pattern, Slot};

use crate::Report;

/// What programs call the lists of [`Report::left_out`].
pub(crate) const LEFT_OUT: [&str; 3] = ["unplaced", "rejected", "skipped"];
/// What people do.
pub(crate) const LEFT_OUT_IN_WORDS: [&str; 3] =
    ["missing", "left out at a cost", "left out as too large"];

/// A pattern with the number of its first bin.
pub(crate) type Numbered<'a> = (u64, &'a Pattern);

pub(crate) struct Part<'a> {
    pub group: Option<&'a GroupSolution>,
    /// The most repeated first.
    pub patterns: Vec<Numbered<'a>>,
    /// Where few patterns were asked for: by a pattern's first bin, the repeat and the number of its set-up.
    setups: FxHashMap<u64, (u64, usize)>,
    /// The items that are in no bin, under their headings.
    pub left_out: Vec<(&'static str, Vec<Slot>)>,
    /// Whether people know the bins by their numbers, from an earlier plan.
    keeps_numbers: bool,
}

impl<'a> Part<'a> {
    /// Such as "pattern 3: ", if the set-ups have numbers.
    pub fn setup_label(&self, first_bin: u64) -> String {
        self.setups
            .get(&first_bin)
            .map(|(_, setup)| format!("pattern {setup}: "))
            .unwrap_or_default()
    }

    /// The `most` repeated patterns, by their kind of bin or their numbers, and the others.
    pub fn split(&self, most: usize) -> (Vec<Numbered<'a>>, &[Numbered<'a>]) {
        let (shown, omitted) = self.patterns.split_at(self.patterns.len().min(most));
        let mut shown = shown.to_vec();
        shown.sort_by_key(
            |(first, pattern)| if self.keeps_numbers { *first } else { pattern.bin as u64 },
        );
        (shown, omitted)
    }
}

impl<'a> Report<'a> {
    pub(crate) fn numbered_patterns(&self) -> impl Iterator<Item = Numbered<'a>> + use<'a> {
        self.instance.numbered(&self.solution.packing)
    }

    pub(crate) fn left_out(&self) -> [&'a [Slot]; 3] {
        let packing = &self.solution.packing;
        [&packing.unplaced, &packing.rejected, &packing.skipped]
    }

    pub(crate) fn parts(&self) -> Vec<Part<'a>> {
        let groups = &self.solution.groups;
        let part = |index| Part {
            group: groups.get(index),
            patterns: Vec::new(),
            setups: FxHashMap::default(),
            left_out: Vec::new(),
            keeps_numbers: self.solution.moves.is_some() && self.solution.pattern_count.is_none(),
        };
        let mut parts: Vec<Part> = (0..groups.len().max(1)).map(part).collect();
        let part_of = |slot: &Slot| {
            self.instance.groups().of(slot.item).filter(|&it| it < groups.len()).unwrap_or(0)
        };
        let mut setups = self.setup_of_each().into_iter();
        for numbered in self.numbered_patterns() {
            let part = &mut parts[numbered.1.items.first().map_or(0, part_of)];
            part.patterns.push(numbered);
            part.setups.extend(setups.next().map(|setup| (numbered.0, setup)));
        }
        for (heading, slots) in LEFT_OUT.into_iter().zip(self.left_out()) {
            for slot in slots {
                let lists = &mut parts[part_of(slot)].left_out;
                match lists.last_mut().filter(|list| list.0 == heading) {
                    Some((_, list)) => list.push(*slot),
                    None => lists.push((heading, vec![*slot])),
                }
            }
        }
        for Part { patterns, setups, .. } in &mut parts {
            patterns.sort_by_key(|(first_bin, pattern)| {
                let (repeat, setup) = setups.get(first_bin).copied().unwrap_or((pattern.repeat, 0));
                (std::cmp::Reverse(repeat), setup)
            });
        }
        parts
    }
}

/// How many patterns each of `parts` may show, if all together should show about `most`.
pub(crate) fn patterns_per_part(parts: &[Part], most: usize) -> usize {
    let total: usize = parts.iter().map(|part| part.patterns.len()).sum();
    if total <= most { most } else { most.div_ceil(parts.len()) }
}
