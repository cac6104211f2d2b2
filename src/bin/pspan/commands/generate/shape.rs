//! The options of the paper's random nets.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pspan::Result;
use pspan::generate::Shape;
use pspan::net::Class;

#[derive(clap::Args)]
#[command(next_help_heading = "The paper's nets")]
pub struct ShapeArgs {
    /// The most transitions of a net
    #[arg(long, value_name = "U", required = true)]
    transitions: Option<u32>,
    /// The most places of a transition
    #[arg(long, value_name = "H", required = true)]
    degree: Option<u32>,
    /// Give every net exactly U transitions
    #[arg(long)]
    fixed_transitions: bool,
    /// Give every transition exactly H places
    #[arg(long)]
    fixed_degree: bool,
    /// The number of different transition labels
    #[arg(long, value_name = "A", default_value_t = Shape::DEFAULT_LABELS)]
    transition_labels: u32,
    /// The number of different place labels
    #[arg(long, value_name = "B", default_value_t = Shape::DEFAULT_LABELS)]
    place_labels: u32,
    /// The class of the nets; ce is pure condition/event nets, and pt has weights and capacities
    #[arg(long, default_value_t, value_parser = class_parser())]
    class: Class,
}

fn class_parser() -> impl TypedValueParser<Value = Class> {
    PossibleValuesParser::new(Class::ALL.iter().map(|class| class.name())).try_map(|name| name.parse())
}

impl ShapeArgs {
    pub fn shape(&self) -> Result<Shape> {
        let mut shape = Shape::new(self.transitions.unwrap_or(0), self.degree.unwrap_or(0));
        shape.fixed_transitions = self.fixed_transitions;
        shape.fixed_degree = self.fixed_degree;
        shape.transition_labels = self.transition_labels;
        shape.place_labels = self.place_labels;
        shape.class = self.class;
        shape.validate().map(|()| shape)
    }
}
