//! Parting a line at its spaces without tearing a number from its unit.

use windowpack_units::number::has_unit;

/// As in `7 ft 3 1/2 in`.
const MAX_WORDS: usize = 5;

/// The part of `line` from the start of `first` to the end of `last`, both slices of it.
pub(crate) fn span<'a>(line: &'a str, first: &str, last: &str) -> &'a str {
    let offset = |word: &str| word.as_ptr() as usize - line.as_ptr() as usize;
    &line[offset(first)..offset(last) + last.len()]
}

/// The words of `line`, where `900 mm` and `7' 3 1/2"` are one each.
pub(crate) fn with_units(line: &str) -> Vec<&str> {
    let all: Vec<&str> = line.split_whitespace().collect();
    let (mut rest, mut words) = (&all[..], Vec::new());
    while let [first, others @ ..] = rest {
        // "4 900 mm" may be a count and a size, and so may "5' 3".
        let is_plain = |word: &str| word.bytes().all(|it| it.is_ascii_digit());
        let groups_thousands = is_plain(first)
            && others.first().is_some_and(|it| {
                it.starts_with(|it: char| it.is_ascii_digit()) && !it.contains('/')
            });
        let reach =
            if first.starts_with(|it: char| it.is_numeric() || it == '.') && !groups_thousands {
                MAX_WORDS - 1
            } else {
                0
            };
        let joined = others.iter().take(reach).rposition(|last| {
            let text = span(line, first, last);
            !last.ends_with(|it: char| it.is_ascii_digit())
                && !text.contains('\t')
                && has_unit(text)
        });
        let length = joined.map_or(1, |position| position + 2);
        words.push(span(line, first, rest[length - 1]));
        rest = &rest[length..];
    }
    words
}
