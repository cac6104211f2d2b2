//! How a BPMN diagram looks: what the translation to a net ignores, and a report draws and compares.
//!
//! Nothing depends on a layout, so what is missing or makes no sense in one is left out and is no error.

mod interchange;
mod signavio;

use super::signavio::table::each_row;
use super::{InputFormat, Passage};
use crate::net::Text;

/// The most shapes and points of one diagram.
const MOST_PARTS: usize = 20_000;

/// A diagram, and maybe one more plane for each collapsed subprocess.
pub(crate) struct Layout {
    /// There are none if nothing is drawn, or too much.
    pub planes: Vec<Plane>,
    /// All elements, drawn or not, in any order.
    pub model: Vec<Element>,
}

pub(crate) struct Plane {
    pub name: Text,
    pub elements: Vec<Element>,
}

/// A shape or an edge, in the words of BPMN's XML whatever the file's format.
#[derive(Clone, Default)]
pub(crate) struct Element {
    pub id: Text,
    /// Such as `userTask` or `messageFlow`.
    pub kind: Text,
    pub name: Text,
    /// An event's definitions, such as `timer`, and whatever else changes its look, such as `loop` or `expanded`.
    pub markers: Vec<Text>,
    /// An edge has none.
    pub bounds: Option<Bounds>,
    pub waypoints: Vec<Point>,
    pub label: Option<Bounds>,
    /// The id of an edge's source, or of a boundary event's activity.
    pub source: Text,
    pub target: Text,
    /// The text of a flow's condition.
    pub condition: Text,
    /// The names of the lanes that it lies in.
    pub lanes: Vec<Text>,
}

pub(crate) type Point = [f64; 2];
/// Left, top, width and height.
pub(crate) type Bounds = [f64; 4];

/// Passes on the layout of each diagram in a passage whose net has a name that is `wanted`.
pub(crate) fn read(
    format: InputFormat,
    passage: Passage,
    wanted: impl Fn(&str) -> bool,
    mut keep: impl FnMut(&str, Layout),
) {
    let mut consider = |name: &str, layout: &dyn Fn() -> Option<Layout>| {
        if wanted(name)
            && let Some(layout) = layout()
        {
            keep(name, layout);
        }
    };
    match format {
        InputFormat::Bpmn => consider(passage.file, &|| interchange::read(passage).ok()),
        InputFormat::Signavio => consider(passage.file, &|| signavio::read(passage.text)),
        InputFormat::SignavioTable(columns) => each_row(passage, columns, |row| {
            if let Ok(row) = row {
                consider(&row.net_name(passage.file), &|| signavio::read(row.json));
            }
        }),
        _ => {}
    }
}

impl Layout {
    fn of(planes: Vec<Plane>, model: Vec<Element>) -> Self {
        let parts: usize = planes.iter().flat_map(|plane| &plane.elements).map(|one| 1 + one.waypoints.len()).sum();
        Self { planes: if parts <= MOST_PARTS { planes } else { Vec::new() }, model }
    }
}

impl Element {
    fn mark_if(&mut self, applies: bool, marker: &str) {
        self.markers.extend(applies.then(|| marker.into()));
    }
}

fn is_coordinate(number: &f64) -> bool {
    number.abs() < 1e7
}
