//! The BPMN diagrams behind a report's nets, as geometry for its scripts to draw whole or in part.

use foldhash::HashMap;
use serde_json::{Value, json};

use super::embed::embedded;
use crate::collection::{Collection, Directory};
use crate::formats::layout::{Element, Layout, Plane};
use crate::input::layouts;
use crate::net::{Net, Text};
use crate::output::escape::visible;
use crate::pattern::Occurrence;
use crate::{Control, Result};

/// By the names of their nets.
#[derive(Default)]
pub(super) struct Diagrams(HashMap<Text, DrawnDiagram>);

struct DrawnDiagram {
    line: String,
    /// The positions of the transitions that it shows, or that are silent and need not be seen.
    shown: HashMap<Text, usize>,
}

impl Diagrams {
    /// Of those of the `ranks` whose files are at hand and have a layout.
    pub fn read(ranks: &[usize], collection: &Collection, directory: &Directory, control: &Control) -> Result<Self> {
        let names: Vec<_> = ranks.iter().map(|&rank| directory.name(rank).as_str()).collect();
        let diagram = |name: &str, layout| {
            let net = directory.net(directory.rank_of(&name.into())?);
            DrawnDiagram::of(&layout, &net).map(|diagram| (net.name, diagram))
        };
        let diagrams = layouts::read(&names, &collection.report().diagram_inputs, control, diagram)?;
        Ok(Self(diagrams.into_iter().flatten().collect()))
    }

    /// A line of JSON.
    pub fn line(&self, name: &Text) -> Option<&str> {
        self.0.get(name).map(|diagram| diagram.line.as_str())
    }

    /// What the scripts need to cut an occurrence from its diagram, if that shows all of it.
    pub fn excerpt(&self, found: &Occurrence) -> Option<Value> {
        let shown = &self.0.get(&found.name)?.shown;
        let transitions: Vec<_> = found.transitions.iter().map(|id| shown.get(id)).collect::<Option<_>>()?;
        Some(json!({ "net": visible(&found.name), "transitions": transitions }))
    }
}

/// The transitions that an element stands for.
#[derive(Clone, Copy, Default)]
struct Meaning {
    own: Option<usize>,
    /// The gateway that an activity's conditional flows imply.
    implied: Option<usize>,
}

impl DrawnDiagram {
    /// `None` if the layout lacks most of the net.
    fn of(layout: &Layout, net: &Net) -> Option<Self> {
        let elements = layout.planes.iter().flat_map(|plane| &plane.elements);
        let mut meanings: HashMap<&str, Meaning> = elements.map(|one| (one.id.as_str(), Meaning::default())).collect();
        let (mut shown, mut placed) = (HashMap::default(), 0);
        for (at, transition) in net.transitions.iter().enumerate() {
            let id = transition.id.as_str();
            if let Some(meaning) = meanings.get_mut(id) {
                meaning.own = Some(at);
                placed += 1;
            } else if let Some(meaning) = id.rsplit_once('#').and_then(|(id, _)| meanings.get_mut(id)) {
                meaning.implied = Some(at);
            } else if !transition.label.is_empty() {
                continue;
            }
            shown.insert(transition.id.clone(), at);
        }
        let planes = layout.planes.iter().map(|plane| describe(plane, &meanings));
        (2 * placed >= net.transitions.len()).then(|| Self { line: embedded(&planes.collect()), shown })
    }
}

/// The name, and a row for each element in the order that `diagramOf` in the scripts reads.
fn describe(plane: &Plane, meanings: &HashMap<&str, Meaning>) -> Value {
    let (shapes, edges): (Vec<_>, Vec<_>) = plane.elements.iter().partition(|element| element.bounds.is_some());
    let positions: HashMap<_, _> =
        shapes.iter().map(|&shape| &shape.id).zip(0usize..).filter(|(id, _)| !id.is_empty()).collect();
    // Some tools measure in inches.
    let extent = plane.elements.iter().filter_map(|one| one.bounds).map(|[.., width, _]| width).fold(0.0, f64::max);
    let scale = if extent < 20.0 { 100.0 } else { 1.0 };
    let rounded = |numbers: &[f64]| numbers.iter().map(|number| (number * scale).round() as i64).collect::<Vec<_>>();
    let row = |element: &Element| {
        let Meaning { own, implied } = meanings[element.id.as_str()];
        let lines = element.name.split(['\n', '\r']).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        let lines: Vec<_> = lines.filter(|line| !line.is_empty()).map(|line| visible(&line).into_owned()).collect();
        let mut row = vec![
            json!(element.kind),
            json!(element.bounds.map_or_else(|| rounded(element.waypoints.as_flattened()), |bounds| rounded(&bounds))),
            json!(positions.get(&element.source)),
            json!(positions.get(&element.target)),
            json!(own),
            json!((!lines.is_empty()).then(|| lines.join("\n"))),
            json!(element.label.filter(|_| !lines.is_empty()).map(|bounds| rounded(&bounds))),
            json!((!element.markers.is_empty()).then_some(&element.markers)),
            json!(implied),
        ];
        while row.pop_if(|cell| cell.is_null()).is_some() {}
        row
    };
    let [shapes, edges] = [shapes, edges].map(|elements| elements.into_iter().map(row).collect::<Vec<_>>());
    json!({ "name": visible(&plane.name), "shapes": shapes, "edges": edges })
}
