//! Finding the rows in a JSON document, by one rule: they are its only collection.
//!
//! A collection is a list, a map from name to number, a map from name to object, or lists side by side
//! as columns. Of several, the one that names sizes is taken, and else the one with records.

use std::cmp::Reverse;

use serde_json::value::RawValue;
use windowpack_units::number::is_number;

use super::values::{Member, cell, first_element, is_list, is_object, members};
use crate::reader::{Field, Request, dotted, same_header};

/// The rows may lie this many objects deep. The limit is needed since each level is parsed again.
const MAX_DEPTH: usize = 6;
/// An object with more keys is a map of names, even if one of them is "size".
const MAX_RECORD_KEYS: usize = 32;
/// Keys and collections named in one message.
pub(super) const MAX_LISTED: usize = 20;
/// The members of a map that show whether its objects are alike.
const COMPARED: usize = 20;
const SETTINGS: [&str; 5] = ["capacity", "kerf", "bincost", "maxitems", "bincount"];

pub(super) enum Rows<'a> {
    List(&'a RawValue),
    /// A single row.
    Record(&'a RawValue),
    Numbers(Vec<Member<'a>>),
    Objects(Vec<Member<'a>>),
    /// Each column is a list or, as pandas writes it, a map from the row's label to its value.
    Columns(Vec<Member<'a>>),
}

/// How surely a collection holds the items.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Merit {
    Doubtful,
    Numbers,
    Records,
    /// Its key, or a key of its rows, is a word for sizes.
    Sizes,
    /// It is called "items", or an option leads to it.
    Named,
}

pub(super) struct Collection<'a> {
    pub rows: Rows<'a>,
    pub path: String,
    pub merit: Merit,
    /// The number of a map's rows.
    pub length: usize,
    depth: usize,
    /// The settings and the other keys of the objects around it.
    pub settings: Vec<Member<'a>>,
    pub ignored: Vec<String>,
}

impl Collection<'_> {
    /// The best is greatest. Among equals, the outermost list goes first, and then the largest map.
    pub fn rank(&self) -> impl Ord + use<> {
        let is_list = match &self.rows {
            Rows::List(list) => first_element(list).is_some(),
            rows => matches!(rows, Rows::Columns(_)),
        };
        (self.merit, is_list.then_some(Reverse(self.depth)), self.length)
    }

    /// What `--size-column` takes to choose it.
    pub fn choice(&self, search: &Search) -> Option<String> {
        let sizes = |members: &[Member]| {
            members.iter().map(|it| it.key.clone()).find(|it| search.names_sizes(it))
        };
        let key = match &self.rows {
            Rows::Columns(members) => sizes(members),
            Rows::Record(record) => sizes(&members(record)),
            _ => search.request.size_column.map(String::from),
        };
        Some(key.map_or(self.path.clone(), |key| dotted(&self.path, &key)))
            .filter(|it| !it.is_empty())
    }
}

pub(super) struct Search<'o> {
    pub request: &'o Request<'o>,
    /// Whether the file is one of JSON Lines, whose objects are records.
    pub is_lines: bool,
}

/// A key as settings are compared.
pub(super) fn plain_key(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', '_', ' '], "")
}

fn holds_records(list: &RawValue) -> bool {
    matches!(first_element(list), Some('{' | '['))
}

impl Search<'_> {
    fn names_sizes(&self, key: &str) -> bool {
        match self.request.size_column {
            Some(choice) => {
                choice.split(['.', ',']).any(|part| same_header(part, key))
                    || same_header(choice, key)
            }
            None => {
                let mut resources = self.request.resources.iter();
                self.request.scorer.fit(key, Field::Size).is_some()
                    || resources.any(|(name, _)| same_header(name, key))
            }
        }
    }

    fn has_size_key(&self, record: &RawValue, depth: usize) -> bool {
        members(record).iter().any(|Member { key, value }| {
            self.names_sizes(key)
                || depth > 0 && is_object(value) && self.has_size_key(value, depth - 1)
        })
    }

    /// An object's settings, and its other members.
    fn part<'a>(&self, object: &'a RawValue) -> (Vec<Member<'a>>, Vec<Member<'a>>) {
        let members = members(object);
        let has = |name: &str| members.iter().any(|it| it.key.trim().eq_ignore_ascii_case(name));
        let (has_capacity, has_items) = (has("capacity"), has("items"));
        let lists = members.iter().filter(|it| is_list(it.value)).count();
        let has_more = has_items || lists > 1;
        members.into_iter().partition(|Member { key, value }| {
            // Otherwise "bins" is the list of items, or something that a program has noted.
            let is_stock = || {
                is_list(value) && has_more && (!has_capacity || first_element(value) == Some('{'))
            };
            let key = plain_key(key);
            !self.request.is_stock
                && (SETTINGS.contains(&key.as_str())
                    || key == "bins" && is_stock()
                    || key == "trim" && !is_list(value) && (has_items || lists > 0)
                    || key == "speeds" && is_list(value) && has_items
                    || key == "conflicts"
                        && is_list(value)
                        && (has_items || has_more && holds_records(value)))
        })
    }

    /// The collections in `object`, which lies at `path`. There is always one, though it may have no merit.
    pub fn within<'a>(
        &self,
        object: &'a RawValue,
        path: &str,
        depth: usize,
    ) -> Vec<Collection<'a>> {
        let (settings, rest) = self.part(object);
        let keys_but = |is_used: &dyn Fn(&Member) -> bool| -> Vec<String> {
            rest.iter()
                .filter(|it| !is_used(it))
                .take(MAX_LISTED)
                .map(|it| dotted(path, &it.key))
                .collect()
        };
        let own = |rows, merit, length, ignored| Collection {
            rows,
            path: path.to_owned(),
            merit,
            length,
            depth,
            settings: Vec::new(),
            ignored,
        };
        let is_items = |it: &Member| !self.request.is_stock && plain_key(&it.key) == "items";
        let has_items = rest.iter().any(is_items);
        let (lists, objects): (Vec<Member>, Vec<Member>) = rest
            .iter()
            .filter(|it| is_list(it.value) || is_object(it.value))
            .cloned()
            .partition(|it| is_list(it.value));
        let is_record = !has_items && self.is_record(&rest, lists.is_empty());

        let mut found = Vec::new();
        if is_record {
            let merit = if !lists.is_empty() {
                Merit::Sizes
            } else if depth == 0 {
                Merit::Numbers
            } else {
                Merit::Doubtful
            };
            found.push(own(Rows::Record(object), merit, 2, Vec::new()));
        } else if !has_items {
            if let Some(merit) = self.as_columns(&lists) {
                found.push(own(
                    Rows::Columns(lists.clone()),
                    merit,
                    0,
                    keys_but(&|it| is_list(it.value)),
                ));
            } else if let Some((rows, merit)) = self.as_map_of_objects(&objects) {
                found.push(own(rows, merit, objects.len(), keys_but(&|it| is_object(it.value))));
            }
        }
        let is_taken = |member: &Member| match found.first().map(|it| &it.rows) {
            Some(Rows::Record(_)) => self.is_lines || !lists.is_empty(),
            Some(Rows::Columns(columns)) if is_list(columns[0].value) => {
                is_list(member.value) && first_element(member.value) != Some('{')
            }
            Some(_) => is_object(member.value),
            None => has_items && !is_items(member) && self.request.size_column.is_none(),
        };
        let open: Vec<&Member> = rest
            .iter()
            .filter(|it| {
                (is_list(it.value) || is_object(it.value) || is_items(it)) && !is_taken(it)
            })
            .collect();
        for member in open {
            let (ignored, mut inner) = (
                keys_but(&|it| it.key == member.key),
                self.of_member(member, is_items(member), path, depth + 1),
            );
            inner.iter_mut().for_each(|it| it.ignored.extend(ignored.iter().cloned()));
            found.append(&mut inner);
        }

        let numbers =
            rest.iter().filter(|it| !is_list(it.value) && is_number(&cell(it.value).text)).count();
        let is_flat = lists.is_empty() && objects.is_empty();
        let are_most = numbers > 2 * objects.len().max(1)
            || numbers > 0 && found.iter().all(|it| it.merit == Merit::Doubtful);
        if found.is_empty() || !is_record && !has_items && lists.is_empty() && are_most {
            let merit = match numbers {
                _ if !is_flat && numbers > 0 && depth == 0 => Merit::Numbers,
                _ if 2 * numbers <= rest.len() => Merit::Doubtful,
                _ if is_flat && self.names_sizes(path.rsplit('.').next().unwrap_or("")) => {
                    Merit::Sizes
                }
                1 => Merit::Doubtful,
                _ => Merit::Numbers,
            };
            // A few numbers that stand beside objects more likely describe them than are items.
            found.push(own(
                Rows::Numbers(rest.clone()),
                merit,
                if is_flat { numbers } else { numbers / 2 },
                Vec::new(),
            ));
        }
        found.iter_mut().for_each(|it| drop(it.settings.splice(..0, settings.iter().cloned())));
        found
    }

    fn of_member<'a>(
        &self,
        Member { key, value }: &Member<'a>,
        is_items: bool,
        parent: &str,
        depth: usize,
    ) -> Vec<Collection<'a>> {
        let path = dotted(parent, key);
        let new = |rows, merit| Collection {
            rows,
            path: path.clone(),
            merit,
            length: 0,
            depth,
            settings: Vec::new(),
            ignored: Vec::new(),
        };
        let mut found = if !is_object(value) {
            vec![new(Rows::List(value), self.merit_of_list(key, value))]
        } else if is_items
            && members(value).iter().all(|it| !is_list(it.value) && !is_object(it.value))
        {
            vec![new(Rows::Numbers(members(value)), Merit::Named)]
        } else if depth <= MAX_DEPTH {
            self.within(value, &path, depth)
        } else {
            Vec::new()
        };
        let choice = self.request.size_column.unwrap_or("");
        let is_chosen =
            choice.strip_prefix(&path).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
        for collection in found.iter_mut().filter(|it| it.path == path && (is_chosen || is_items)) {
            collection.merit = Merit::Named;
        }
        found
    }

    fn merit_of_list(&self, key: &str, list: &RawValue) -> Merit {
        let first =
            serde_json::Deserializer::from_str(&list.get()[1..]).into_iter::<&RawValue>().next();
        match first.and_then(Result::ok) {
            Some(record) if is_object(record) && self.has_size_key(record, 2) => Merit::Sizes,
            Some(word) if word.get().starts_with('"') && !is_number(&cell(word).text) => {
                Merit::Doubtful
            }
            _ if self.names_sizes(key) => Merit::Sizes,
            Some(record)
                if is_object(record)
                    && !record.get().contains(|it: char| it.is_ascii_digit() || it == '[') =>
            {
                Merit::Doubtful
            }
            _ if holds_records(list) => Merit::Records,
            _ => Merit::Numbers,
        }
    }

    /// Whether an object is one row: it has a size, or the tokens of a sequence.
    fn is_record(&self, members: &[Member], has_no_lists: bool) -> bool {
        // {"tokens": [5, 3]} alone is a list of sizes.
        let is_sequence = |Member { key, value }: &Member| {
            is_list(value)
                && first_element(value) != Some('[')
                && self.request.scorer.names_tokens(key)
                && (self.is_lines || key.to_lowercase().ends_with("ids"))
        };
        let is_size = |Member { key, value }: &Member| {
            let rank = self.request.scorer.fit(key, Field::Size);
            !is_object(value) && rank.is_some_and(|it| it.is_alone && it.is_sure)
        };
        members.len() <= MAX_RECORD_KEYS
            && (members.iter().any(is_sequence) || has_no_lists && members.iter().any(is_size))
    }

    fn as_columns(&self, lists: &[Member]) -> Option<Merit> {
        let is_sizes = |Member { key, value: list }: &Member| {
            self.names_sizes(key) && (!holds_records(list) || self.request.scorer.names_tokens(key))
        };
        let has_sizes = lists
            .iter()
            .any(|it| is_sizes(it) && (lists.len() > 1 || first_element(it.value) == Some('[')));
        let are_flat = lists.len() > 1 && !lists.iter().any(|it| holds_records(it.value));
        let has_numbers = || {
            lists.iter().any(|it| {
                self.merit_of_list("", it.value) == Merit::Numbers
                    && first_element(it.value).is_some()
            })
        };
        has_sizes.then_some(Merit::Sizes).or((are_flat && has_numbers()).then_some(Merit::Numbers))
    }

    /// Objects are the rows of a map if they have mostly the same keys.
    fn as_map_of_objects<'a>(&self, objects: &[Member<'a>]) -> Option<(Rows<'a>, Merit)> {
        let compared: Vec<Vec<Member>> =
            objects.iter().take(COMPARED).map(|it| members(it.value)).collect();
        let (first, most) = (compared.first()?, compared.iter().map(Vec::len).max()?);
        let others: Vec<rustc_hash::FxHashSet<&str>> =
            compared.iter().map(|it| it.iter().map(|it| it.key.as_str()).collect()).collect();
        let shared = first
            .iter()
            .filter(|it| others.iter().all(|keys| keys.contains(it.key.as_str())))
            .count();
        let is_flat = |it: &Member| !is_list(it.value) && !is_object(it.value);
        let are_flat = compared.iter().flatten().all(is_flat);
        let has_sizes = most <= MAX_RECORD_KEYS
            && first.iter().any(|it| !is_list(it.value) && self.names_sizes(&it.key));
        match objects.len() {
            _ if shared == 0 || 2 * shared < most => None,
            1 => (has_sizes && are_flat && !self.names_sizes(&objects[0].key) && first.len() <= 3)
                .then(|| (Rows::Objects(objects.to_vec()), Merit::Numbers)),
            _ if are_flat
                && shared == most
                && !has_sizes
                && objects.iter().any(|it| self.names_sizes(&it.key)) =>
            {
                Some((Rows::Columns(objects.to_vec()), Merit::Sizes))
            }
            _ if has_sizes
                || self.has_size_key(objects[0].value, 2)
                    && !objects[0].value.get().contains('[') =>
            {
                Some((Rows::Objects(objects.to_vec()), Merit::Sizes))
            }
            _ => (!objects.iter().any(|it| it.value.get().contains('[')))
                .then(|| (Rows::Objects(objects.to_vec()), Merit::Records)),
        }
    }
}
