//! How single values are stored.

use std::fmt;

use serde::de::{Error as _, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use windowpack_core::{Quantity, Step};
use windowpack_diagnostic::quoted;

/// Text that is borrowed before it is copied, so that a false length allocates nothing.
#[derive(Serialize)]
#[serde(transparent)]
pub(crate) struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Copier;
        impl Visitor<'_> for Copier {
            type Value = Text;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a string")
            }

            fn visit_str<E>(self, text: &str) -> Result<Text, E> {
                Ok(Text(text.to_owned()))
            }
        }
        deserializer.deserialize_str(Copier)
    }
}

/// In JSON a number with all its digits, or a string such as "1/3" where they never end.
pub(crate) struct Exact(pub Quantity);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && self.0.is_decimal() {
            return RawValue::from_string(self.0.to_string())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer);
        }
        serializer.serialize_str(&self.0.to_string())
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = if deserializer.is_human_readable() {
            <&RawValue>::deserialize(deserializer)?.get().trim_matches('"').to_owned()
        } else {
            Text::deserialize(deserializer)?.0
        };
        text.parse()
            .map(Self)
            .map_err(|error| D::Error::custom(format!("{} {error}", quoted(&text).render())))
    }
}

/// A field that the version `SINCE` added. JSON has it only where it is present, and the binary format
/// of the version `V` has a place for it only from then on. JSON goes by the layout of version 1.
pub(crate) struct Added<const V: u8, const SINCE: u8, T>(pub Option<T>);

impl<const V: u8, const SINCE: u8, T> Added<V, SINCE, T> {
    pub fn is_omitted(&self) -> bool {
        V < SINCE && self.0.is_none()
    }
}

impl<const V: u8, const SINCE: u8, T> Added<V, SINCE, Vec<T>> {
    /// An empty list is absent.
    pub fn list(values: Vec<T>) -> Self {
        Self(Some(values).filter(|values| !values.is_empty()))
    }
}

impl<const V: u8, const SINCE: u8, T> Default for Added<V, SINCE, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<const V: u8, const SINCE: u8, T: Serialize> Serialize for Added<V, SINCE, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de, const V: u8, const SINCE: u8, T: Deserialize<'de>> Deserialize<'de>
    for Added<V, SINCE, T>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if V >= SINCE || deserializer.is_human_readable() {
            Option::deserialize(deserializer).map(Self)
        } else {
            Ok(Self(None))
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredStep {
    size: u64,
    price: u64,
}

impl From<&Step> for StoredStep {
    fn from(step: &Step) -> Self {
        Self { size: step.size, price: step.price }
    }
}

impl From<&StoredStep> for Step {
    fn from(step: &StoredStep) -> Self {
        Self::new(step.size, step.price)
    }
}
