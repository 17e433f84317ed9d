//! The units that sizes may have.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use windowpack_core::Quantity;

use Dimension::{Bytes, Length, Processors, Time, Volume, Weight};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Dimension {
    Length,
    Time,
    Weight,
    Bytes,
    Volume,
    Processors,
}

/// A unit's dimension, its symbol, its exact value in millimetres, seconds, grams, bytes, litres or
/// processors, and its other names. Letter case does not matter.
#[rustfmt::skip]
const UNITS: [(Dimension, &str, &str, &str); 51] = [
    (Length, "µm", "0.001", "μm um micron microns"),
    (Length, "mm", "1", "millimeter millimeters millimetre millimetres millimètre millimètres milímetros millimetri мм 毫米 ミリ 밀리미터 ㎜"),
    (Length, "cm", "10", "centimeter centimeters centimetre centimetres centimètre centimètres zentimeter centímetros centimetri см 厘米 公分 センチ 센티미터 ㎝"),
    (Length, "dm", "100", "decimeter decimetre дм"),
    (Length, "m", "1000", "meter meters metre metres mètre mètres metro metros metri mtr mtrs lfm м 米 メートル 미터"),
    (Length, "km", "1e6", "kilometer kilometers kilometre kilometres км 公里"),
    (Length, "\"", "25.4", "'' ” ″ “ ’’ ′′"),
    (Length, "in", "25.4", "ins inch inches zoll pouce pouces pulg pulgadas pollici дюйм 英寸 インチ 인치"),
    (Length, "'", "304.8", "’ ′ ‘"),
    (Length, "ft", "304.8", "foot feet pied pieds 英尺 フィート"),
    (Length, "yd", "914.4", "yds yard yards"),
    (Time, "ns", "1e-9", "nanosecond nanoseconds"),
    (Time, "µs", "1e-6", "μs us microsecond microseconds"),
    (Time, "ms", "0.001", "msec msecs millis millisecond milliseconds мс 毫秒"),
    (Time, "s", "1", "sec secs second seconds sek sekunden secondes segundos seg с сек 秒 초"),
    (Time, "min", "60", "mins minute minutes minuten minutos minuti mn мин 分 分钟 분 m:ss mm:ss min:sec"),
    (Time, "h", "3600", "hr hrs hour hours std stunden heures horas ч 時間 小时 시간 h:mm hh:mm"),
    (Time, "d", "86400", "day days"),
    (Weight, "mg", "0.001", "milligram milligrams мг"),
    (Weight, "g", "1", "gr gm gms gram grams gramm gramme grammes г гр 克"),
    (Weight, "kg", "1000", "kgs kilo kilos kilogram kilograms kilogramm кг 千克 公斤 ㎏"),
    (Weight, "t", "1e6", "tonne tonnes tonnen т 吨"),
    (Weight, "ton", "1e6", "tons"),
    (Weight, "uston", "907184.74", "ustons shortton shorttons"),
    (Weight, "ukton", "1016046.9088", "uktons longton longtons"),
    (Weight, "oz", "28.349523125", "ounce ounces"),
    (Weight, "lb", "453.59237", "lbs pound pounds"),
    (Bytes, "B", "1", "byte bytes octets б"),
    (Bytes, "kB", "1e3", "kilobyte kilobytes кб"),
    (Bytes, "MB", "1e6", "megabyte megabytes мб"),
    (Bytes, "GB", "1e9", "gigabyte gigabytes гб"),
    (Bytes, "TB", "1e12", "terabyte terabytes тб"),
    (Bytes, "PB", "1e15", "petabyte petabytes"),
    (Bytes, "KiB", "1024", "ki kibibyte kibibytes"),
    (Bytes, "MiB", "1048576", "mebibyte mebibytes"),
    (Bytes, "GiB", "1073741824", "gibibyte gibibytes"),
    (Bytes, "TiB", "1099511627776", "tebibyte tebibytes"),
    (Bytes, "PiB", "1125899906842624", "pebibyte pebibytes"),
    (Volume, "ml", "0.001", "cm3 cm³ millilitre millilitres milliliter milliliters мл"),
    (Volume, "l", "1", "dm3 dm³ ltr litre litres liter liters litro litros л"),
    (Volume, "gal", "3.785411784", "gals gallon gallons"),
    (Volume, "usgal", "3.785411784", "usgallon usgallons"),
    (Volume, "ukgal", "4.54609", "ukgallon ukgallons impgal imperialgallon imperialgallons"),
    (Volume, "hl", "100", "hectolitre hectolitres hectoliter hectoliters"),
    (Volume, "m3", "1000", "m³ cbm м3 м³ ㎥"),
    (Volume, "in3", "0.016387064", "in³ cuin"),
    (Volume, "ft3", "28.316846592", "ft³ cuft cft"),
    (Volume, "yd3", "764.554857984", "yd³ cuyd"),
    (Volume, "mm3", "1e-6", "mm³"),
    (Processors, "whole CPUs", "1", "wholecpus"),
    (Processors, "millicores", "0.001", "millicore millicpu mcpu"),
];

/// Names whose letter case matters, and the symbols that they may stand for, the likeliest first.
/// The problem's other units decide. Single letters are bytes as `du -h` and `ls -lh` print them.
const BY_CASE: [(&str, &[&str]); 17] = [
    ("m", &["m", "min"]),
    ("milli", &["ms"]),
    ("k", &["KiB"]),
    ("K", &["KiB"]),
    ("M", &["MiB", "m", "min"]),
    ("G", &["GiB", "g"]),
    ("T", &["TiB", "t"]),
    ("P", &["PiB"]),
    ("Mi", &["MiB"]),
    ("Gi", &["GiB"]),
    ("Ti", &["TiB"]),
    ("Pi", &["PiB"]),
    ("ko", &["kB"]),
    ("Ko", &["kB"]),
    ("Mo", &["MB"]),
    ("Go", &["GB"]),
    ("To", &["TB"]),
];

/// Words that join the next, as in "cu ft" and "short ton".
const PREFIXES: [&str; 8] = ["cu", "us", "uk", "imp", "imperial", "short", "long", "whole"];

/// What Kubernetes means by some of those, for processors and for memory.
const IN_KUBERNETES: [(&str, [&str; 2]); 8] = [
    ("m", ["millicores", "m"]),
    ("milli", ["millicores", "ms"]),
    ("k", ["kB"; 2]),
    ("K", ["kB"; 2]),
    ("M", ["MB"; 2]),
    ("G", ["GB"; 2]),
    ("T", ["TB"; 2]),
    ("P", ["PB"; 2]),
];

static BY_NAME: LazyLock<FxHashMap<String, SizeUnit>> = LazyLock::new(|| {
    let names = (0..).zip(UNITS).flat_map(|(index, (_, symbol, _, names))| {
        names.split(' ').chain([symbol]).map(move |name| (name.to_lowercase(), SizeUnit(index)))
    });
    names.collect()
});

static VALUES: LazyLock<[Quantity; UNITS.len()]> =
    LazyLock::new(|| UNITS.map(|(_, _, value, _)| value.parse().expect("the table holds numbers")));

/// A unit of length, time, weight, volume or bytes, such as `mm`, `min` or `KiB`. `m` stays open between
/// metres and minutes until the problem's other units decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizeUnit(u8);

#[doc(hidden)]
impl SizeUnit {
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.strip_suffix('.').unwrap_or(name);
        if let Some((first, rest)) = name.split_once(' ') {
            let first = first.trim_end_matches('.');
            let is_prefix = PREFIXES.iter().any(|prefix| prefix.eq_ignore_ascii_case(first));
            return is_prefix.then(|| Self::from_name(&format!("{first}{rest}"))).flatten();
        }
        match BY_CASE.iter().position(|&(written, _)| written == name) {
            Some(index) => Some(Self((UNITS.len() + index) as u8)),
            None => BY_NAME.get(name).or_else(|| BY_NAME.get(&name.to_lowercase())).copied(),
        }
    }

    /// The unit with exactly this symbol.
    pub fn of(symbol: &str) -> Self {
        Self(UNITS.iter().position(|&(_, own, ..)| own == symbol).expect("the table has it") as u8)
    }

    /// What it means in a Kubernetes quantity of processors, or else of memory.
    pub fn in_kubernetes(self, is_processors: bool) -> Self {
        let meanings = IN_KUBERNETES.iter().find(|&&(symbol, _)| symbol == self.symbol());
        meanings.map_or(self, |(_, units)| Self::of(units[usize::from(!is_processors)]))
    }

    fn by_case(self) -> Option<(&'static str, &'static [&'static str])> {
        usize::from(self.0).checked_sub(UNITS.len()).map(|index| BY_CASE[index])
    }

    /// The units that it may stand for, the likeliest first.
    pub fn readings(self) -> impl Iterator<Item = Self> {
        let symbols = self.by_case().map(|(_, symbols)| symbols);
        let open = symbols.into_iter().flatten().map(|symbol| Self::of(symbol));
        open.chain(symbols.is_none().then_some(self))
    }

    pub fn reading_in(self, dimension: Dimension) -> Option<Self> {
        self.readings().find(|unit| unit.dimension() == dimension)
    }

    /// The row of its likeliest reading.
    fn row(self) -> usize {
        self.by_case().map_or(self, |(_, symbols)| Self::of(symbols[0])).0.into()
    }

    pub fn dimension(self) -> Dimension {
        UNITS[self.row()].0
    }

    pub fn symbol(self) -> &'static str {
        self.by_case().map_or(UNITS[self.row()].1, |(written, _)| written)
    }

    pub fn value(self) -> &'static Quantity {
        &VALUES[self.row()]
    }

    /// How many of `other` it is.
    pub fn per(self, other: Self) -> Quantity {
        self.value().checked_div(other.value()).expect("no unit is zero")
    }

    /// Whether it is a single letter for bytes, which does not show that it means powers of 1024.
    pub fn is_letter_for_bytes(self) -> bool {
        self.by_case().is_some_and(|(written, _)| written.len() == 1) && self.dimension() == Bytes
    }

    /// The units of bytes, rising: powers of 1024 or of 1000.
    pub fn byte_scale(binary: bool) -> impl DoubleEndedIterator<Item = Self> {
        let units = (0..UNITS.len() as u8).map(Self).filter(|unit| unit.dimension() == Bytes);
        units.filter(move |unit| unit.is_binary() == binary || unit.symbol() == "B")
    }

    /// What a unit that differs by country may be, with its present value first. It is empty for the others.
    pub fn by_country(self) -> &'static [&'static str] {
        match self.symbol() {
            "ton" => &["t", "uston", "ukton"],
            "gal" => &["usgal", "ukgal"],
            _ => &[],
        }
    }

    /// The units that people most often mean in place of this one.
    pub fn usual_kin(self) -> &'static [&'static str] {
        match self.dimension() {
            Length => &["mm", "cm", "m", "in", "ft"],
            Time => &["ms", "s", "min", "h"],
            Weight => &["g", "kg", "t", "lb"],
            Bytes => &["B", "KiB", "MiB", "GiB"],
            Volume => &["l", "m3", "ft3"],
            Processors => &[],
        }
    }

    pub fn is_binary(self) -> bool {
        UNITS[self.row()].1.ends_with("iB")
    }
}

impl FromStr for SizeUnit {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::from_name(name.trim()).ok_or("expected a unit such as mm, in, s, kg or KiB")
    }
}

impl fmt::Display for SizeUnit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.symbol())
    }
}

#[test]
fn no_name_stands_for_two_units() {
    let names: usize = UNITS.iter().map(|(.., names)| names.split(' ').count() + 1).sum();
    assert_eq!(BY_NAME.len(), names);
}
