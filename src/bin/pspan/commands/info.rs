//! `pspan info`.

use std::collections::BTreeMap;

use indicatif::HumanCount;
use pspan::Result;
use pspan::collection::Totals;
use pspan::net::Class;

use crate::context::{Context, nets_used};
use crate::destination::Destination;
use crate::options::InputArgs;

const EXAMPLES: &str = "\
An edge of a net graph is a pair of transitions that share a place. A net may be in several classes.

Examples:
  pspan info models/
  pspan info reservoir --json | jq .nets";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct InfoCommand {
    #[command(flatten)]
    input: InputArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: InfoCommand, context: &Context) -> Result<()> {
    let collection = context.open(&args.input)?;
    let totals = collection.totals(&context.control)?;
    Destination::stdout()?.deliver(if args.json { json(&totals) } else { table(&totals) })?;
    context.conclude(format_args!("summed up {}", nets_used(&collection)));
    Ok(())
}

#[derive(serde::Serialize)]
struct Json {
    nets: u64,
    places: u64,
    transitions: u64,
    arcs: u64,
    edges: u64,
    mean_arcs: f64,
    mean_edges: f64,
    nets_with: BTreeMap<&'static str, u64>,
    classes: BTreeMap<&'static str, u64>,
}

fn json(totals: &Totals) -> String {
    let &Totals { nets, places, transitions, arcs, edges, .. } = totals;
    let mean_arcs = per_net(arcs, totals);
    let mean_edges = per_net(edges, totals);
    let classes = totals.classes.iter().map(|&(class, nets)| (class.name(), nets)).collect();
    let nets_with = features(totals).into_iter().map(|(key, _, nets)| (key, nets)).collect();
    let json = Json { nets, places, transitions, arcs, edges, mean_arcs, mean_edges, nets_with, classes };
    serde_json::to_string(&json).expect("numbers and names always serialise") + "\n"
}

fn table(totals: &Totals) -> String {
    let row = |name: &str, total: &str, share: &str| format!("{name:<16}{total:>15}{share:>14}").trim_end().to_owned();
    let count = |number| HumanCount(number).to_string();
    let mut rows = vec![row("", "total", "mean per net"), row("nets", &count(totals.nets), "")];
    let sums = [
        ("places", totals.places),
        ("transitions", totals.transitions),
        ("arcs", totals.arcs),
        ("net-graph edges", totals.edges),
    ];
    rows.extend(sums.map(|(name, sum)| row(name, &count(sum), &format!("{:.1}", per_net(sum, totals)))));
    let share = |name, nets| row(name, &count(nets), &format!("{:.1}%", 100.0 * per_net(nets, totals)));
    rows.extend([String::new(), row("nets with", "nets", "share")]);
    rows.extend(features(totals).map(|(_, name, nets)| share(name, nets)));
    rows.extend([String::new(), row("class", "nets", "share")]);
    // That class holds nets without an inhibitor arc too, and would read as a count of those with one.
    for &(class, nets) in totals.classes.iter().filter(|(class, _)| *class != Class::Inhibitor) {
        rows.push(format!("{}  {}", share(class.name(), nets), class.description()));
    }
    rows.join("\n") + "\n"
}

/// For each, its key in JSON, its name in the table, and the nets that have it.
fn features(totals: &Totals) -> [(&'static str, &'static str, u64); 5] {
    [
        ("weights", "weights above 1", totals.with_weights),
        ("capacities", "capacities", totals.with_capacities),
        ("inhibitor_arcs", "inhibitor arcs", totals.with_inhibitor_arcs),
        ("reset_arcs", "reset arcs", totals.with_reset_arcs),
        ("read_arcs", "read arcs", totals.with_read_arcs),
    ]
}

fn per_net(sum: u64, totals: &Totals) -> f64 {
    sum as f64 / totals.nets.max(1) as f64
}
