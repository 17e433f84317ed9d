//! Which of the listed names holds the test that a timing is for.
//!
//! Runners spell one test in many ways: `tests/test_a.py::TestB::test_c` in a list, `tests.test_a.TestB` in a
//! report, and with the whole path on the build machine. So both sides are cut into parts, and a name holds a
//! timing if its parts are the timing's first ones. One of the two may have more folders in front.

use rustc_hash::FxHashMap;
use windowpack_table::is_source_extension;

/// A name in parts, without the extension of its file.
struct Parts<'a> {
    parts: Vec<&'a str>,
    /// That extension, and the number of parts before it.
    file: Option<(&'a str, usize)>,
    /// So many parts come before the name of a case, and so may be folders or packages.
    path: usize,
}

impl<'a> Parts<'a> {
    fn new(name: &'a str) -> Self {
        let cut = |text: &'a str| {
            text.split(['/', '\\', '.', ':', '$', '+', '#', '[', '(']).filter(|it| !it.is_empty())
        };
        let (path, case) = name.split_at(
            name.find([':', '#', '['])
                .filter(|&it| it > 1)
                .or(name.find("::"))
                .unwrap_or(name.len()),
        );
        let file = path.rsplit_once('.').filter(|(_, extension)| is_source_extension(extension));
        let mut parts: Vec<&str> = cut(file.map_or(path, |(stem, _)| stem)).collect();
        let path = parts.len();
        parts.extend(cut(case));
        Self { parts, file: file.map(|(_, extension)| (extension, path)), path }
    }
}

/// How a name holds a timing. The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    has_other_root: bool,
    /// Whether the timing is for a part of it.
    is_within: bool,
}

pub(super) struct Matcher<'a> {
    exact: FxHashMap<&'a str, usize>,
    names: Vec<Parts<'a>>,
    /// The parts of each name from each of its folders on, with that name and the folders left out.
    endings: FxHashMap<Vec<&'a str>, Vec<(usize, usize)>>,
}

impl<'a> Matcher<'a> {
    pub fn new(names: &[&'a str]) -> Self {
        let exact = names.iter().copied().zip(0..).collect();
        let (names, mut endings) = (
            Vec::from_iter(names.iter().map(|it| Parts::new(it))),
            FxHashMap::<_, Vec<_>>::default(),
        );
        for (index, name) in names.iter().enumerate() {
            for skipped in 0..name.path {
                endings.entry(name.parts[skipped..].to_vec()).or_default().push((index, skipped));
            }
        }
        Self { exact, names, endings }
    }

    /// The name that has most parts in common with one of the `spellings` of a timing, unless several do.
    /// Of spellings that fit equally, the first counts.
    pub fn find(&self, spellings: &[&str]) -> Option<(usize, Fit)> {
        if let Some(&name) = spellings.iter().find_map(|it| self.exact.get(it)) {
            return Some((name, Fit { has_other_root: false, is_within: false }));
        }
        let mut found = Vec::new();
        for (spelling, timing) in spellings.iter().map(|it| Parts::new(it)).enumerate() {
            let runs = (0..timing.path)
                .flat_map(|start| (start + 1..=timing.parts.len()).map(move |end| (start, end)));
            for (start, end) in runs {
                let names = self.endings.get(&timing.parts[start..end]).into_iter().flatten();
                for &(name, skipped) in names.filter(|(_, skipped)| start == 0 || *skipped == 0) {
                    let files = self.names[name].file.zip(timing.file);
                    let is_same_file =
                        files.is_none_or(|((ending, depth), (timed, timed_depth))| {
                            ending == timed && depth + start == timed_depth + skipped
                        });
                    let fit = Fit {
                        has_other_root: start + skipped > 0,
                        is_within: end < timing.parts.len(),
                    };
                    found.extend(is_same_file.then_some((
                        (usize::MAX - (end - start), fit.has_other_root, spelling),
                        name,
                        fit,
                    )));
                }
            }
        }
        let &(rank, name, fit) = found.iter().min()?;
        found.iter().all(|&(own, other, _)| own > rank || other == name).then_some((name, fit))
    }
}
