//! The label options that a result was found with. It carries them, so that a search can count what was counted.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::is_hidden;
use crate::formats::SbmlLabels;
use crate::net::LabelMode;

/// The field `label_options` of a result. It is displayed as that JSON object, which leaves out the defaults.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LabelOptions {
    /// What labelled the nodes of SBML files.
    #[serde(skip_serializing_if = "is_default", serialize_with = "as_name", deserialize_with = "from_name")]
    pub sbml_labels: SbmlLabels,
    /// The nodes whose labels counted.
    #[serde(skip_serializing_if = "is_default", serialize_with = "as_name", deserialize_with = "from_name")]
    pub labels: LabelMode,
    /// Each regular expression with its replacement, in order.
    #[serde(skip_serializing_if = "is_default")]
    pub relabel: Vec<[String; 2]>,
    /// Whether labels were lower-cased.
    #[serde(skip_serializing_if = "is_default")]
    pub ignore_case: bool,
    /// The [checksum](super::LabelMap::checksum) of the map.
    #[serde(skip_serializing_if = "is_default")]
    pub label_map: Option<String>,
    /// Whether similar labels were merged.
    #[serde(skip_serializing_if = "is_default")]
    pub similar_labels: bool,
}

impl LabelOptions {
    /// Whether labels were taken as they are.
    pub fn is_empty(&self) -> bool {
        is_default(self)
    }

    /// Whether a second use could change a label again.
    pub fn rewrites(&self) -> bool {
        !self.relabel.is_empty() || self.label_map.is_some()
    }
}

impl Display for LabelOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let json = serde_json::to_string(self).map_err(|_| fmt::Error)?;
        // JSON allows some characters that XML cannot hold, or that a terminal would obey.
        json.chars().try_for_each(|character| match character {
            _ if is_hidden(character) => write!(f, "\\u{:04x}", u32::from(character)),
            _ => character.fmt(f),
        })
    }
}

impl FromStr for LabelOptions {
    type Err = String;

    fn from_str(json: &str) -> Result<Self, String> {
        serde_json::from_str(json).map_err(|error| format!("these are not label options of this pspan: {error}"))
    }
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn as_name<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn from_name<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
}
