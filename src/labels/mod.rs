//! Labels as people type them: similar spellings, and maps that merge them.
//!
//! A [`LabelTable`] holds the groups that the rules propose, or that a [`LabelMap`] asks for, and
//! gives the [`Labels`](crate::net::Labels) to mine with.
//!
//! ```
//! use pspan::collection::Collection;
//! use pspan::labels::LabelTable;
//! use pspan::mine::{Options, count};
//! use pspan::net::{Labels, Net};
//! use pspan::{Control, MinSupport};
//!
//! let nets: [Net; 2] = ["Check invoice(-in,+out)".parse()?, "check the invoices(-in,+out)".parse()?];
//! let (collection, control) = (Collection::from_nets(&nets)?, Control::default());
//! let table = LabelTable::similar(&collection, &Labels::default(), &[], &control)?;
//!
//! let mut options = Options::new(MinSupport::nets(2));
//! options.labels = table.labels();
//! assert_eq!((table.merged(), count(&collection, &options, &control)?.patterns), (1, 1));
//! # Ok::<(), pspan::Error>(())
//! ```

mod cells;
mod count;
mod hints;
mod holders;
mod map;
mod misses;
mod notes;
mod sheet;
mod similar;
mod table;

pub(crate) use cells::{quoted, text_cell};
#[doc(hidden)]
pub use hints::{has_generated_places, has_labelled_transitions, has_similar_labels};
pub(crate) use holders::{explain_absence, nets_with};
pub use map::LabelMap;
#[doc(hidden)]
pub use misses::explain_misses;
pub(crate) use sheet::Sheet;
pub use table::{LabelGroup, LabelTable, Spelling};

pub use crate::net::label_options::LabelOptions;
