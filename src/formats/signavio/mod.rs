//! Signavio's JSON of a BPMN 2.0 diagram. `shapes` reads one, and `table` the rows of a CSV file of them.

pub(super) mod shapes;
pub(super) mod stencils;
pub(super) mod table;

use self::table::{Columns, Row};
use super::caveat::Caveat;
use super::fault::{Fault, Quoted};
use super::outcome::PassageOutcome;
use super::passage::Passage;

pub(super) fn read(passage: Passage) -> PassageOutcome {
    PassageOutcome::of_model(|outcome| shapes::read(passage, outcome))
}

pub(super) fn read_table(passage: Passage, columns: Columns, outcome: &mut PassageOutcome) {
    table::each_row(passage, columns, |row| match row {
        Ok(row) => add_row(passage, &row, outcome),
        Err(fault) => outcome.faults.push(fault),
    });
}

/// A row without a net is passed over, also in a file that was given as an input.
fn add_row(passage: Passage, row: &Row, outcome: &mut PassageOutcome) {
    let in_row = |fault: Fault| Fault::new(row.offset, format!("the model {}: {}", Quoted(row.id), fault.into_cause()));
    if row.namespace.contains("stencilset")
        && let Some(case) = shapes::other_notation(row.namespace)
    {
        return outcome.note(Caveat::OtherNotation, || in_row(case));
    }
    let model = read(Passage { text: row.json, file: &row.net_name(passage.file), ..passage });
    outcome.nets.extend(model.nets);
    outcome.faults.extend(model.faults.into_iter().map(in_row));
    for (caveat, count, case) in model.caveats.into_iter().chain(model.no_net.map(|(caveat, case)| (caveat, 1, case))) {
        outcome.note_many(caveat, count, || in_row(case));
    }
}
