//! The two formats that keep a whole solution: JSON, and bincode behind a magic number.
//!
//! Stored files must load for good. The binary form follows the order of the fields below, so any
//! change to them needs a new version, read beside the old one.

use std::fmt;
use std::io::{self, Write};

use serde::de::{Error as _, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use windowpack_core::{Certificate, Ledger, Packing, Pattern, PriceList, Proof, Quantity};
use windowpack_core::{SchemeCase, Slot, Solution, Stage, Status, Step, Stop};

use crate::error::{ReadError, Result, quoted};
use crate::read::text;

const MAGIC: &[u8; 8] = b"\x89WPK\r\n\x1a\n";
const VERSION: u32 = 1;
const MAX_DECODED_BYTES: usize = 1 << 31;

/// Text that is borrowed before it is copied, so that a false length allocates nothing.
#[derive(Serialize)]
#[serde(transparent)]
struct Text(String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Copier;
        impl Visitor<'_> for Copier {
            type Value = Text;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a string")
            }

            fn visit_str<E>(self, text: &str) -> std::result::Result<Text, E> {
                Ok(Text(text.to_owned()))
            }
        }
        deserializer.deserialize_str(Copier)
    }
}

/// In JSON a number with all its digits, or a string such as "1/3" where they never end.
struct Exact(Quantity);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && self.0.is_decimal() {
            return RawValue::from_string(self.0.to_string())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer);
        }
        serializer.serialize_str(&self.0.to_string())
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let text = if deserializer.is_human_readable() {
            <&RawValue>::deserialize(deserializer)?.get().trim_matches('"').to_owned()
        } else {
            Text::deserialize(deserializer)?.0
        };
        text.parse()
            .map(Self)
            .map_err(|error| D::Error::custom(format!("{} {error}", quoted(&text))))
    }
}

#[derive(Serialize, Deserialize)]
struct StoredSlot {
    item: usize,
    count: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredPattern {
    repeat: u64,
    items: Vec<StoredSlot>,
}

#[derive(Serialize, Deserialize)]
struct StoredStep {
    size: u64,
    price: u64,
}

#[derive(Serialize, Deserialize)]
struct StoredCertificate {
    bound: Exact,
    version: u32,
    size_unit: Exact,
    cost_unit: Exact,
    bin_price: u64,
    volume_price: u64,
    item_price: u64,
    steps: Vec<StoredStep>,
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
struct Stored<const JSON: bool> {
    version: u32,
    status: Text,
    bin_count: u64,
    cost: Exact,
    lower_bound: Exact,
    proof: Option<Text>,
    stop: Option<Text>,
    first_fit_cost: Option<Exact>,
    fingerprint: Option<Text>,
    patterns: Vec<StoredPattern>,
    #[serde(default)]
    rejected: Vec<StoredSlot>,
    #[serde(default)]
    skipped: Vec<StoredSlot>,
    certificate: StoredCertificate,
    #[serde(skip_serializing_if = "is_omitted::<JSON>")]
    scheme: Option<StoredLedger>,
}

fn is_omitted<const JSON: bool>(ledger: &Option<StoredLedger>) -> bool {
    JSON && ledger.is_none()
}

fn invalid(cause: impl fmt::Display) -> Box<ReadError> {
    ReadError::new(
        format!("this is not a valid solution: {cause}"),
        "give a file written with --format json or --format binary",
    )
}

fn check_version(version: u32) -> Result<()> {
    let newer = || {
        ReadError::new(
            format!("the format version is {version}, and this program reads {VERSION}"),
            "use a newer windowpack",
        )
    };
    (version == VERSION).then_some(()).ok_or_else(newer)
}

fn named<T>(name: &Text, from_name: fn(&str) -> Option<T>) -> Result<T> {
    from_name(&name.0).ok_or_else(|| invalid(format!("the value {} is unknown", quoted(&name.0))))
}

impl<const JSON: bool> Stored<JSON> {
    fn new(solution: &Solution) -> Self {
        let (text, exact) =
            (|text: &str| Text(text.to_owned()), |value: &Quantity| Exact(value.clone()));
        let slots = |slots: &[Slot]| {
            slots.iter().map(|it| StoredSlot { item: it.item, count: it.count }).collect()
        };
        let Solution { packing, certificate, .. } = solution;
        Self {
            version: VERSION,
            status: text(solution.status.name()),
            bin_count: solution.bin_count,
            cost: exact(&solution.cost),
            lower_bound: exact(&solution.lower_bound),
            proof: Some(text(solution.proof.name())),
            stop: Some(text(solution.stop.name())),
            first_fit_cost: solution.first_fit_cost.as_ref().map(exact),
            fingerprint: solution.fingerprint.map(|hash| Text(format!("{hash:016x}"))),
            patterns: packing
                .patterns
                .iter()
                .map(|it| StoredPattern { repeat: it.repeat, items: slots(&it.items) })
                .collect(),
            rejected: slots(&packing.rejected),
            skipped: slots(&packing.skipped),
            certificate: StoredCertificate {
                bound: exact(&certificate.bound),
                version: VERSION,
                size_unit: exact(&certificate.size_unit),
                cost_unit: exact(&certificate.cost_unit),
                bin_price: certificate.prices.bin_price,
                volume_price: certificate.prices.volume_price,
                item_price: certificate.prices.item_price,
                steps: certificate
                    .prices
                    .steps
                    .iter()
                    .map(|it| StoredStep { size: it.size, price: it.price })
                    .collect(),
            },
            scheme: solution.scheme.as_ref().map(|ledger| StoredLedger {
                case: text(ledger.case.name()),
                lp_value: ledger.lp_value,
                item_types: ledger.item_types,
                main_windows: ledger.main_windows,
                stages: ledger
                    .stages
                    .iter()
                    .map(|it| StoredStage {
                        name: text(&it.name),
                        added: it.added,
                        allowed: it.allowed,
                    })
                    .collect(),
            }),
        }
    }

    fn into_solution(self) -> Result<Solution> {
        let slots = |slots: Vec<StoredSlot>| {
            slots.into_iter().map(|it| Slot::new(it.item, it.count)).collect()
        };
        let patterns = self.patterns.into_iter().map(|it| Pattern::new(it.repeat, slots(it.items)));
        let mut packing = Packing::new(patterns.collect(), slots(self.rejected));
        packing.skipped = slots(self.skipped);

        let stored = self.certificate;
        [self.version, stored.version].into_iter().try_for_each(check_version)?;
        let steps = stored.steps.iter().map(|it| Step::new(it.size, it.price)).collect();
        let prices =
            PriceList::new(stored.bin_price, stored.volume_price, stored.item_price, steps);
        let certificate =
            Certificate::new(stored.bound.0, stored.size_unit.0, stored.cost_unit.0, prices);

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
        if let Some(stored) = self.scheme {
            let mut ledger = Ledger::new(
                named(&stored.case, SchemeCase::from_name)?,
                stored.lp_value,
                stored.item_types,
                stored.main_windows,
            );
            ledger.stages = stored
                .stages
                .into_iter()
                .map(|it| Stage::new(it.name.0, it.added, it.allowed))
                .collect();
            solution.scheme = Some(ledger);
        }
        Ok(solution)
    }
}

fn binary_config() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<MAX_DECODED_BYTES>()
}

pub(crate) fn write_json(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Stored::<true>::new(solution))?;
    writeln!(out)
}

pub(crate) fn write_binary(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let body = bincode::serde::encode_to_vec(Stored::<false>::new(solution), binary_config());
    out.write_all(MAGIC)?;
    out.write_all(&body.map_err(io::Error::other)?)
}

/// Reads a solution in the JSON or the binary format. `name` stands in messages.
pub fn read_solution(bytes: &[u8], name: &str) -> Result<Solution> {
    bytes
        .strip_prefix(MAGIC)
        .map_or_else(|| read_json(bytes), read_binary)
        .map_err(|error| error.in_file(name))
}

fn read_binary(body: &[u8]) -> Result<Solution> {
    check_version(
        bincode::serde::borrow_decode_from_slice(body, binary_config()).map_err(invalid)?.0,
    )?;
    let decoded =
        bincode::serde::borrow_decode_from_slice::<Stored<false>, _>(body, binary_config());
    let (stored, length) =
        decoded.map_err(|error| invalid(format!("it is cut short or damaged ({error})")))?;
    if length < body.len() {
        return Err(invalid("other data follows it"));
    }
    stored.into_solution()
}

fn read_json(bytes: &[u8]) -> Result<Solution> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let text = text::decode(bytes, None, &mut Vec::new())
        .map_err(|_| invalid("it is neither JSON nor in the binary format"))?;
    match serde_json::from_str::<Stored<true>>(&text) {
        Ok(stored) => stored.into_solution(),
        Err(error) => {
            // A later version may differ in any way, and should be named as the cause.
            serde_json::from_str::<Versioned>(&text)
                .map_or(Ok(()), |it| check_version(it.version))?;
            Err(invalid(error))
        }
    }
}
