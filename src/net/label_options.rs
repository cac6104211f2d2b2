//! The options that choose and rewrite labels. A result carries them, so that a search can count what was counted.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use strum::EnumString;

use crate::Error;
use crate::util::is_hidden;

/// The nodes whose labels must agree for two subnets to match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_mode)]
#[non_exhaustive]
pub enum LabelMode {
    /// Transitions and places.
    #[default]
    All,
    /// Transitions alone.
    Transitions,
    /// Places alone.
    Places,
    /// Neither: only the structure counts.
    None,
}

fn unknown_mode(_: &str) -> Error {
    Error::Settings("choose all, transitions, places or none".into())
}

/// What the species and reactions of an SBML model are labelled by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, strum::Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Error, parse_err_fn = unknown_labels)]
#[non_exhaustive]
pub enum SbmlLabels {
    /// Their `name`, or else their `id`.
    #[default]
    Names,
    /// Their `id`.
    Ids,
    /// Like [`Names`](Self::Names), but a species is `name [compartment]`.
    Compartments,
}

fn unknown_labels(_: &str) -> Error {
    Error::Settings("choose one of names, ids, compartments".into())
}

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
    /// The [checksum](crate::labels::LabelMap::checksum) of the map.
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
    #[doc(hidden)]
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
