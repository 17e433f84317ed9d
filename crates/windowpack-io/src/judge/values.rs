//! What the values of a column show, whatever its header says.

use windowpack_spec::vocabulary::{REBAR, ROLLED, YES_NO};
use windowpack_table::row::{DATE, SAMPLE_ROWS};
use windowpack_units::{SizeUnit, number};

/// Two figures that were rounded for a table may differ by this share.
const ROUNDING: f64 = 0.005;
const MAX_RUNS: f64 = 10.0;
const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec";
const TIMES: [char; 4] = ['x', '×', '*', 'х'];

/// One column's cells in the first rows of a table. Their numbers are rough, and only give evidence.
pub(super) struct Values<'a> {
    pub cells: Vec<&'a str>,
    pub numbers: Vec<Option<Rough>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Rough {
    pub value: f64,
    pub unit: Option<SizeUnit>,
}

impl<'a> Values<'a> {
    pub fn new(cells: Vec<&'a str>) -> Self {
        let rough = |cell: &&str| {
            number::parse(cell)
                .ok()
                .map(|it| Rough { value: it.value.to_f64(), unit: it.style.unit })
        };
        Self { numbers: cells.iter().map(rough).collect(), cells }
    }

    pub fn filled(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells.iter().copied().filter(|cell| !cell.is_empty())
    }

    /// This many cells tell numbers from words. Among more cells, some name would look like a number.
    pub fn first(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.filled().take(SAMPLE_ROWS)
    }

    /// The number of each row, if all have one.
    pub fn all_numbers(&self) -> Option<Vec<f64>> {
        self.numbers.iter().map(|it| Some(it.as_ref()?.value)).collect()
    }

    /// The same, if all are whole numbers that are written as such, and not as codes like `07`.
    pub fn whole_numbers(&self) -> Option<Vec<f64>> {
        let is_code =
            |cell: &str| cell.len() > 1 && cell.starts_with('0') && !cell.starts_with("0.");
        let is_whole =
            self.numbers.iter().flatten().all(|it| it.value.fract() == 0.0 && it.unit.is_none());
        self.all_numbers().filter(|_| is_whole && !self.filled().any(is_code))
    }

    /// Whether at least `share` of the rows pass `test`.
    pub fn mostly(&self, share: f64, test: impl Fn(&str) -> bool) -> bool {
        let passing = self.filled().filter(|cell| test(cell)).count();
        passing > 0 && passing as f64 >= share * self.cells.len() as f64
    }

    /// The different cells in order of appearance, in any letter case.
    pub fn distinct(&self) -> Vec<&'a str> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.filled().filter(|cell| seen.insert(cell.to_lowercase())).collect()
    }

    /// Whether several rows have one and the same whole number, and the rest 0, as a number of runs would be.
    pub fn is_constant_but_for_zeros(&self) -> bool {
        let numbers = self.whole_numbers().into_iter().flatten();
        let numbers = Vec::from_iter(numbers.filter(|&number| number > 0.0));
        numbers.len() > 2 && numbers.iter().all(|&number| number == numbers[0] && number < MAX_RUNS)
    }

    pub fn is_zero(&self) -> bool {
        self.numbers.iter().all(|it| it.is_some_and(|it| it.value == 0.0))
    }

    /// Whether they rise in equal steps, as row numbers do. A pair counts only if it starts a numbering.
    pub fn counts_up(&self) -> bool {
        self.whole_numbers().is_some_and(|numbers| match numbers[..] {
            [] => false,
            [first] => first <= 1.0,
            [first, second] => first <= 1.0 && second == first + 1.0,
            [first, second, ..] => {
                second > first && numbers.windows(2).all(|it| it[1] - it[0] == second - first)
            }
        })
    }

    /// Whether each is above the one before, or each below.
    pub fn is_sorted(&self) -> bool {
        self.all_numbers()
            .is_some_and(|it| it.is_sorted_by(|a, b| a < b) || it.is_sorted_by(|a, b| a > b))
    }

    /// Whether they are mostly words: no numbers, dates or switches.
    pub fn is_text(&self) -> bool {
        let is_word =
            |cell: &&str| !number::is_number(cell) && !is_date(cell) && switch(cell).is_none();
        2 * self.first().filter(is_word).count() > self.first().count()
    }

    /// Whether these are `other`'s numbers in another unit.
    pub fn is_proportional_to(&self, other: &Self) -> bool {
        self.all_numbers().zip(other.all_numbers()).is_some_and(|(own, other)| {
            let [own_sum, other_sum] = [&own, &other].map(|it| it.iter().sum::<f64>());
            own.iter().zip(other).all(|(own, other)| is_near(own * other_sum, other * own_sum))
        })
    }

    /// Whether each is the product of the two beside it, and not just since one of those is always 1.
    pub fn is_product_of(&self, factors: [&Self; 2]) -> bool {
        let is_trivial = |it: &&Self| it.numbers.iter().flatten().all(|it| it.value <= 1.0);
        let mut rows = self.numbers.iter().zip(&factors[0].numbers).zip(&factors[1].numbers);
        self.numbers.len() > 1
            && rows.all(
                |row| matches!(row, ((Some(it), Some(a)), Some(b)) if is_near(it.value, a.value * b.value)),
            )
            && !factors.iter().any(is_trivial)
    }
}

fn is_near(left: f64, right: f64) -> bool {
    (left - right).abs() <= ROUNDING * left.max(right)
}

/// Whether `cell` says yes, if it says yes or no.
pub(crate) fn switch(cell: &str) -> Option<bool> {
    let word = (cell.len() <= "falsch".len()).then(|| cell.to_lowercase())?;
    YES_NO.iter().position(|list| list.split(' ').any(|it| it == word)).map(|side| side == 0)
}

/// Such as `2026-03-01`, `1.3.2026`, `12:30` or `1 Mar 2026`.
pub(super) fn is_date(cell: &str) -> bool {
    let runs: Vec<&str> =
        cell.split(|it: char| !it.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
    let has_year = runs.iter().any(|it| it.len() == 4 && ["19", "20"].contains(&&it[..2]));
    let is_spelled = has_year && runs.len() == 2 && cell.split([' ', '-']).count() == 3;
    let is_in_digits = cell.starts_with(|it: char| it.is_ascii_digit())
        && (runs.len() >= 3 && cell.matches(['-', '/', '.']).count() >= 2 || cell.contains(':'))
        && !cell.contains(TIMES);
    let has_month = cell
        .split([' ', '-', ',', '.'])
        .any(|word| MONTHS.split(' ').any(|it| it.eq_ignore_ascii_case(word)));
    is_spelled || has_month && !runs.is_empty() || is_in_digits || cell == DATE
}

/// The cross-section that `cell` names, such as `50x50x3`, `2 x 8`, `IPE 200` or `H25`.
pub(super) fn cross_section(cell: &str) -> Option<String> {
    let text = cell.to_lowercase().replace("mm", "").replace(['"', '\''], "");
    let words: Vec<&str> =
        text.split([' ', '_', '-', '(', ')']).filter(|it| !it.is_empty()).collect();
    let is_figure = |it: char| it.is_ascii_digit() || ".,/".contains(it);
    let joined = words.iter().fold(String::new(), |text, word| {
        let is_joined = text.ends_with(TIMES) || word.starts_with(TIMES);
        text + if is_joined { "" } else { " " } + word
    });
    let mut runs = joined.split(|it: char| !is_figure(it) && !TIMES.contains(&it));
    let has_sides = |run: &&str| {
        let sides = run.split(TIMES).filter(|it| it.contains(|it: char| it.is_ascii_digit()));
        sides.count() > 1 && !run.starts_with("0x")
    };
    let named = (0..words.len()).find_map(|index| {
        let word = words[index];
        let (prefix, digits) =
            word.split_at(word.find(|it: char| it.is_ascii_digit()).unwrap_or(word.len()));
        let size: u32 =
            if digits.is_empty() { words.get(index + 1)? } else { digits }.parse().ok()?;
        let is_in = |list: &str| list.split(' ').any(|it| it == prefix);
        let (marks, diameters) = REBAR;
        let is_rebar = is_in(marks) && diameters.contains(&size) && words.len() == 1;
        (is_in(ROLLED) || is_rebar).then(|| format!("{prefix}{size}"))
    });
    runs.find(has_sides).map(|it| it.trim_matches(TIMES).replace(TIMES, "x")).or(named)
}
