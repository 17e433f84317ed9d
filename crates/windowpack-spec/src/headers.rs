//! What a header says: the role of its column, and its unit.

use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use windowpack_diagnostic::Table;
use windowpack_units::costs::without_rate;
use windowpack_units::money::currency_in;
use windowpack_units::{Dimension, Measure, SizeUnit};

use crate::role::Role;
use crate::vocabulary::NO_UNITS;
use crate::vocabulary::{AREAS, BESIDE_RESOURCES, BIN_HEADERS, FEES, FILLERS, HEADERS, IN_STOCK};
use crate::vocabulary::{LISTS, MEASURES, RESOURCES, Strength, TALLIES, TOTAL_LABELS, TOTALS_OF};

/// A longer text is a sentence or a name.
const MAX_WORDS: usize = 4;
const MAX_BYTES: usize = 200;
/// A word ends a compound such as "Zuschnittlänge" only with this many letters, and this many
/// before it. So "flange" does not end in the word "Länge".
const MIN_ENDING: usize = 5;
const MIN_BEGINNING: usize = 3;
const MAX_UNIT_LETTERS: usize = 10;
const MAX_BARE_UNIT_LETTERS: usize = 4;
/// Units that are everyday words too. Only brackets or "in" make them units.
const ALSO_WORDS: [&str; 5] = ["min", "us", "ins", "std", "second"];

/// How well a header names a role. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    pub strength: Strength,
    /// Whether there are other words, as in "num_tokens" but not in "Length (mm)".
    pub is_compound: bool,
}

struct Entry {
    word: String,
    role: Role,
    strength: Strength,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let entries = HEADERS.iter().flat_map(|&(role, strength, words)| {
        words.split(' ').map(move |word| Entry { word: squeezed(word), role, strength })
    });
    entries.collect()
});

/// `text` in lower case, without accents or anything but letters and digits.
fn squeezed(text: &str) -> String {
    if text.bytes().all(|it| it.is_ascii_alphanumeric()) {
        return text.to_ascii_lowercase();
    }
    let letters = text.nfkd().filter(|it| it.is_alphanumeric() && !is_combining_mark(*it));
    letters
        .flat_map(char::to_lowercase)
        .collect::<String>()
        .replace('ß', "ss")
        .replace('ł', "l")
        .replace('ı', "i")
}

fn is_east_asian(letter: char) -> bool {
    matches!(letter, '\u{1100}'..='\u{11ff}' | '\u{2e80}'..='\u{d7ff}')
}

/// The words of `text`, parted also where the script changes and inside "sizeMB".
fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut run in text
        .split(|it: char| !it.is_alphanumeric() && !is_combining_mark(it))
        .filter(|run| !run.is_empty())
    {
        let boundary = |run: &str| {
            let mut pairs = run.chars().zip(run.char_indices().skip(1));
            let found = pairs.find(|&(before, (at, next))| {
                is_east_asian(before) != is_east_asian(next)
                    || at >= 3 && before.is_lowercase() && next.is_uppercase()
            });
            found.map(|(_, (at, _))| at)
        };
        while let Some(at) = boundary(run) {
            words.push(&run[..at]);
            run = &run[at..];
        }
        words.push(run);
    }
    words
}

/// The text before a bracket, and that within it.
fn split_bracket(header: &str) -> (&str, Option<&str>) {
    match header.split_once(['(', '[', '（', '【', '［']) {
        Some((before, rest)) => (before, rest.split([')', ']', '）', '】', '］']).next()),
        None => (header, None),
    }
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| squeezed(it) == word)
}

/// The words of `header` before any bracket, as they are compared. A sentence has none.
fn plain_words(header: &str) -> Vec<String> {
    let text = Some(split_bracket(header).0).filter(|it| it.len() <= MAX_BYTES);
    // The letters of an abbreviation such as "G.W." are one word.
    let text = text.unwrap_or("").replace(".W", "W").replace(".w", "w");
    words(&text).into_iter().map(squeezed).collect()
}

/// Whether two tables mean the same by these headers, as by "Grade" and "Steel grade", whatever their units.
pub fn are_alike(header: &str, other: &str) -> bool {
    let [own, other] = [header, other].map(plain_words);
    let is_end = |short: &[String], long: &[String]| short.len() == 1 && long.ends_with(short);
    !own.is_empty()
        && (own.concat() == other.concat() || is_end(&own, &other) || is_end(&other, &own))
}

/// The word in a header's brackets or after its measure, as in "weight_cwt", if that may be a unit which is not known.
pub fn unknown_unit(header: &str) -> Option<&str> {
    let after_measure = || match words(header)[..] {
        [measure, word]
            if word.len() <= MAX_BARE_UNIT_LETTERS && is_word_for(Role::Size, measure) =>
        {
            Some(word)
        }
        _ => None,
    };
    let word = split_bracket(header).1.or_else(after_measure)?.trim();
    let is_word = (2..=MAX_UNIT_LETTERS).contains(&word.chars().count())
        && words(word).len() <= 2
        && word.starts_with(char::is_alphabetic);
    let is_known = unit(header).is_some()
        || !roles(word).is_empty()
        || has_word(word, NO_UNITS)
        || words(word).into_iter().all(|part| SizeUnit::from_name(part).is_some());
    (is_word && !is_known).then_some(word)
}

fn is_in_or_plural(list: &str, word: &str) -> bool {
    is_in(list, word) || word.strip_suffix('s').is_some_and(|it| it.len() > 1 && is_in(list, it))
}

/// Whether some word of `header` is in `list`.
pub fn has_word(header: &str, list: &str) -> bool {
    plain_words(header).iter().any(|word| is_in_or_plural(list, word))
}

/// Whether all words of `header` are in `list`, or are numbers.
pub fn has_only(header: &str, list: &str) -> bool {
    plain_words(header)
        .iter()
        .all(|word| is_in_or_plural(list, word) || word.parse::<u64>().is_ok())
}

/// What a header such as "page_count" or "No. of bars" counts.
pub fn tallied(header: &str) -> Option<String> {
    let (tallies, mut others): (Vec<_>, Vec<_>) =
        plain_words(header).into_iter().partition(|word| is_in(TALLIES, word));
    others.retain(|word| word != "of");
    let has_sure_word = others.iter().any(|word| is_word_for(Role::Count, word));
    (!tallies.is_empty() && !others.is_empty() && !has_sure_word).then(|| others.join(" "))
}

/// What the sizes under `header` may measure, by its unit or else its words. Empty if it does not say.
pub fn dimensions(header: &str) -> Vec<Dimension> {
    let by_word = MEASURES.iter().find(|(words, _)| has_word(header, words));
    let by_word = by_word.map_or(&[][..], |(_, dimensions)| dimensions);
    unit(header).map_or(by_word.to_vec(), |unit| unit.readings().map(SizeUnit::dimension).collect())
}

impl Entry {
    fn is(&self, word: &str) -> bool {
        self.word == word || word.strip_suffix('s') == Some(&self.word) && self.word.len() > 1
    }

    /// Whether it is a part of `word`, in a language that joins its words.
    fn is_within(&self, word: &str) -> bool {
        if self.word.starts_with(is_east_asian) {
            return self.word.chars().count() > 1
                && word.contains(&self.word)
                && (self.strength != Strength::Weak
                    || word.ends_with(&self.word) && self.role == Role::Count);
        }
        let beginning = word.strip_suffix(&self.word).map_or(0, str::len);
        self.role == Role::Size
            && self.strength != Strength::Weak
            && self.word.len() >= MIN_ENDING
            && beginning >= MIN_BEGINNING
    }
}

/// The roles that `header` may name.
fn roles(header: &str) -> Vec<(Role, Rank)> {
    // A demand or a quantity in kilograms is a size.
    let is_load = || {
        unit(header)
            .is_some_and(|it| matches!(it.dimension(), Dimension::Weight | Dimension::Volume))
    };
    let own = |(role, rank): (Role, Rank)| match role {
        Role::Count if is_load() => {
            (Role::Size, Rank { strength: rank.strength.max(Strength::Second), ..rank })
        }
        _ => (role, rank),
    };
    roles_by_words(header).into_iter().map(own).collect()
}

fn roles_by_words(header: &str) -> Vec<(Role, Rank)> {
    if header.len() > MAX_BYTES {
        return Vec::new();
    }
    let text = split_bracket(header).0;
    let whole = squeezed(text);
    let exact = ENTRIES.iter().filter(|entry| entry.is(&whole));
    let exact: Vec<_> =
        exact.map(|it| (it.role, Rank { strength: it.strength, is_compound: false })).collect();
    if !exact.is_empty() {
        return exact;
    }
    // "mm" or "(seconds)" alone heads sizes too.
    let is_unit = words(text).len() <= 1
        && unit(header).is_some()
        && (whole.is_empty() || SizeUnit::from_name(&whole).is_some());
    let as_unit =
        is_unit.then_some((Role::Size, Rank { strength: Strength::Weak, is_compound: false }));
    as_unit.or_else(|| role_among_words(text)).into_iter().collect()
}

fn role_among_words(text: &str) -> Option<(Role, Rank)> {
    let written = words(text);
    let words: Vec<String> = written.iter().map(|word| squeezed(word)).collect();
    let stands_alone = |role: Role| {
        let fillers = FILLERS.iter().find(|(own, _)| *own == role).map_or("", |(_, words)| words);
        words.iter().zip(&written).all(|(word, written)| {
            is_in(fillers, word)
                || role == Role::Size && SizeUnit::from_name(written).is_some()
                || ENTRIES
                    .iter()
                    .any(|entry| entry.role == role && (entry.is(word) || entry.is_within(word)))
        })
    };
    let strength = |role: Role| {
        let found = ENTRIES.iter().filter(|entry| {
            entry.role == role && words.iter().any(|it| entry.is(it) || entry.is_within(it))
        });
        found
            .map(|entry| entry.strength)
            .min()
            .filter(|&it| it != Strength::Weak || stands_alone(role))
    };
    let by_priority = [Role::Penalty, Role::Size, Role::Count, Role::Group, Role::Name, Role::Unit];
    let (role, strength) = by_priority
        .into_iter()
        .filter(|_| words.len() <= MAX_WORDS)
        .find_map(|role| Some((role, strength(role)?)))?;
    // A count of tokens or bytes is a size.
    let role = if role == Role::Count && words.iter().any(|it| is_in("token byte", it)) {
        Role::Size
    } else {
        role
    };
    let is_total = role == Role::Size
        && TOTALS_OF
            .split(' ')
            .any(|total| words.iter().any(|it| it.starts_with(&squeezed(total))));
    Some((
        role,
        Rank {
            strength: if is_total { strength.max(Strength::Second) } else { strength },
            is_compound: true,
        },
    ))
}

/// The roles that `header` may name in this `table`.
pub fn roles_in(table: Table, header: &str) -> Vec<(Role, Rank)> {
    let for_bins = (table == Table::Stock).then(|| roles_for_bins(header)).flatten();
    for_bins.unwrap_or_else(|| roles(header))
}

pub fn rank(table: Table, header: &str, role: Role) -> Option<Rank> {
    roles_in(table, header)
        .into_iter()
        .filter_map(|(own, rank)| (own == role).then_some(rank))
        .min()
}

/// `None` where `header` means what it does for items.
fn roles_for_bins(header: &str) -> Option<Vec<(Role, Rank)>> {
    let text = split_bracket(header).0;
    let words: Vec<String> = words(text).into_iter().map(squeezed).collect();
    let has = |list: &str| words.len() <= MAX_WORDS && words.iter().any(|it| is_in(list, it));
    let (has_currency, has_rate) = (currency_in(header).is_some(), rate(header).is_some());
    let is_price = |list| has_rate && has_word(without_rate(text).0, list);
    let names = |&(role, words): &(Role, _)| has(words) || role == Role::Penalty && is_price(words);
    if let Some((role, _)) = BIN_HEADERS.into_iter().find(names) {
        // The price of a whole bar beats that of a metre.
        let strength =
            if has_rate && role == Role::Penalty { Strength::Second } else { Strength::Strong };
        let rank = Rank { strength, is_compound: words.len() > 1 };
        return Some(Vec::from_iter((!has(TOTALS_OF)).then_some((role, rank))));
    }
    let weak = Rank { strength: Strength::Weak, is_compound: false };
    if has(FEES) && has_currency || has_rate && (has_currency || has(FEES)) {
        return Some(vec![(Role::Penalty, weak)]);
    }
    let is_count = is_in(IN_STOCK, &squeezed(text))
        || has(IN_STOCK) && words.iter().any(|it| is_word_for(Role::Count, it));
    is_count.then(|| vec![(Role::Count, weak)])
}

/// The amount that a header of costs says they are for, as in "price/m", "EUR per foot" or "Meterpreis".
pub fn rate(header: &str) -> Option<Measure> {
    let first = plain_words(header).into_iter().next().unwrap_or_default();
    let by_the_metre = ["meter", "metre"].iter().any(|it| first.starts_with(it))
        && first.len() < header.len()
        || first.starts_with("meterp");
    without_rate(header)
        .1
        .or(without_rate(&words(header).join(" ")).1)
        .or(by_the_metre.then(|| "1 m".parse().ok()).flatten())
}

/// Whether `text` speaks of an area or a volume of timber, as "per sq ft" does.
pub fn is_area(text: &str) -> bool {
    has_word(text, AREAS)
}

/// Whether a header of costs has an area, or a unit that `is_harmless` does not excuse, as in "price (kg)".
pub fn hints_at_rate(header: &str, is_harmless: impl Fn(SizeUnit) -> bool) -> bool {
    let mut words = words(header).into_iter().skip(1).filter(|word| *word != "in");
    words.any(|it| is_area(it) || SizeUnit::from_name(it).is_some_and(|it| !is_harmless(it)))
}

/// Whether `header` is just a word for `role`.
pub fn is_word_for(role: Role, header: &str) -> bool {
    rank(Table::Items, header, role).is_some_and(|rank| !rank.is_compound)
}

/// Whether `header` is just a word for the capacity of a bin, such as "length" or "capacity".
pub fn is_word_for_bins(header: &str) -> bool {
    rank(Table::Stock, header, Role::Size).is_some() && !has_word(header, LISTS)
}

/// The place of `header` among the words for its role, where the first is preferred.
pub fn preference(header: &str) -> usize {
    let word = squeezed(split_bracket(header).0);
    ENTRIES.iter().position(|entry| entry.word == word).unwrap_or(usize::MAX)
}

/// Whether `header` is a usual name for a sequence's tokens.
pub fn names_tokens(header: &str) -> bool {
    LISTS.split(' ').any(|list| squeezed(header).ends_with(&squeezed(list)))
}

/// The unit in a cell such as `mm`, `(mm)` or `in mm`.
pub fn unit_in_cell(cell: &str) -> Option<SizeUnit> {
    let (before, within) = split_bracket(cell);
    let name: String = within.filter(|_| before.trim().is_empty()).unwrap_or(cell).nfkc().collect();
    let name = name.trim();
    let name = ["in ", "en ", "в "].iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name);
    // A time such as 1:02:30 needs no unit from its header.
    SizeUnit::from_name(if name.ends_with("h:mm:ss") { "s" } else { name })
}

/// The unit that `header` names, as in "Length (mm)", "size_kb" or "Länge in m".
pub fn unit(header: &str) -> Option<SizeUnit> {
    // In "Length (L)" the letter is no litre.
    let is_other = || MEASURES.iter().any(|(words, _)| has_word(header, words));
    named_unit(header).filter(|unit| unit.dimension() != Dimension::Volume || !is_other())
}

/// The resource that `header` names, in a form that is the same for "vCPUs" and "cpu_request".
pub fn resource_key(header: &str) -> String {
    let named = RESOURCES.iter().filter(|(_, words)| has_word(header, words));
    let usual: Vec<&str> = named.map(|&(key, _)| key).collect();
    if !usual.is_empty() {
        return usual.join(" ");
    }
    let mut words = plain_words(header);
    words.retain(|word| !is_in_or_plural(BESIDE_RESOURCES, word));
    let unit = unit(header);
    words.retain(|word| unit.is_none() || SizeUnit::from_name(word).is_none());
    match unit.map(SizeUnit::dimension) {
        _ if !words.is_empty() => {
            words.iter().map(|it| it.strip_suffix('s').unwrap_or(it)).collect::<Vec<_>>().join(" ")
        }
        Some(Dimension::Weight) => "weight".into(),
        Some(Dimension::Volume) => "volume".into(),
        _ => header.trim().to_lowercase(),
    }
}

/// Whether `header` names one of the usual resources, or one that has only a number.
pub fn names_resource(header: &str) -> bool {
    let key = resource_key(header);
    RESOURCES.iter().any(|&(usual, _)| usual == key)
        || key.parse::<u8>().is_ok() && has_word(header, "resource")
}

/// Whether `header` names CPUs or GPUs.
pub fn names_processors(header: &str) -> bool {
    ["cpu", "gpu"].contains(&&*resource_key(header))
}

fn named_unit(header: &str) -> Option<SizeUnit> {
    let (before, within) = split_bracket(header);
    if let Some(unit) = within.and_then(unit_in_cell) {
        return Some(unit);
    }
    let text = within.map_or(before.to_owned(), |within| format!("{before} {within}"));
    let words = words(&text);
    // "Length (ft-in)" and "Size (100 MB)" name no one unit.
    let mut named =
        words.iter().enumerate().filter(|(index, word)| **word != "in" || index + 1 == words.len());
    let (index, word) = named.rfind(|(_, word)| SizeUnit::from_name(word).is_some())?;
    if named.any(|(_, word)| {
        SizeUnit::from_name(word).is_some() || word.starts_with(|it: char| it.is_ascii_digit())
    }) {
        return None;
    }
    let unit = SizeUnit::from_name(word)?;
    let is_set_off = |mark: &&str| text.trim_end().ends_with(&format!("{mark}{word}"));
    let is_sure = if ALSO_WORDS.contains(&word.to_lowercase().as_str()) {
        is_set_off(&" in ")
            || ["dur", "time", "dauer"].iter().any(|it| squeezed(before).contains(it)) && index > 0
    } else if word.len() == 1 {
        [" in ", " en ", "_", "/", ", "].iter().any(is_set_off)
    } else {
        index + 1 == words.len() || unit.dimension() == Dimension::Bytes
    };
    is_sure.then_some(unit)
}

/// By their first two bytes in either case of ASCII, whether a label of totals starts so.
static LABEL_STARTS: [[bool; 32]; 32] = {
    let (mut starts, mut index) = ([[false; 32]; 32], 0);
    while index < TOTAL_LABELS.len() {
        let label = TOTAL_LABELS[index].as_bytes();
        starts[label[0] as usize % 32][label[1] as usize % 32] |= label[0].is_ascii();
        index += 1;
    }
    starts
};

/// Whether `label` starts or ends with a word for a total, as "Order total" and "Zwischensumme" do.
pub fn mentions_total(label: &str) -> bool {
    let label = label.to_lowercase();
    let words = Vec::from_iter(label.trim_end_matches(':').split_whitespace());
    let is_total = |word: &&str| {
        TOTAL_LABELS.contains(word) || word.starts_with("gesamt") || word.ends_with("summe")
    };
    words.first().into_iter().chain(words.last()).any(is_total)
}

/// Whether `cell` labels a row that sums others.
#[inline]
pub fn is_total(cell: &str) -> bool {
    // This runs for every row, so it rules most of them out by their first letters.
    let &[first, second, ..] = cell.as_bytes() else { return false };
    let may_start = first.is_ascii_alphabetic()
        && LABEL_STARTS[usize::from(first % 32)][usize::from(second % 32)];
    (may_start || !first.is_ascii()) && is_label_of_total(cell)
}

fn is_label_of_total(cell: &str) -> bool {
    let label = cell.split(['(', ':', '：']).next().unwrap_or("").trim_end().to_lowercase();
    let of_column = |(first, rest): (&str, &str)| {
        TOTAL_LABELS.contains(&first) && roles(rest).iter().any(|(_, rank)| !rank.is_compound)
    };
    TOTAL_LABELS.contains(&label.as_str()) || label.split_once(' ').is_some_and(of_column)
}
