//! Draws a net from left to right, in layers.
//!
//! The steps are Sugiyama's: [`figure`] decides what is shown, [`grid`] puts it in columns,
//! [`crossings`] orders each column, [`heights`] straightens the lines, [`rows`] wraps a long
//! drawing like text, and [`paint`] writes it. Each does a fixed number of passes, so that a
//! report can draw thousands of patterns and a hub cannot stall it.

mod caption;
mod crossings;
mod figure;
mod grid;
mod heights;
mod paint;
mod rows;

use std::fmt;

use crate::net::Net;
use figure::Figure;
use grid::Grid;

/// Draws `net` as a self-contained SVG document on one line.
///
/// It has no ids and no style sheet, so any number of them can share a web page.
/// A net too large to make out gives a picture of a sentence that says so.
///
/// ```
/// let net: pspan::net::Net = "assemble(-2*wheel,-frame,+bike)".parse()?;
/// assert!(pspan::output::svg(&net).contains(">assemble</text>"));
/// # Ok::<(), pspan::Error>(())
/// ```
pub fn svg(net: &Net) -> String {
    super::to_string(|out| write(net, out))
}

fn write(net: &Net, out: &mut String) -> fmt::Result {
    let Some((figure, mut grid)) = Figure::of(net).and_then(|figure| Grid::of(&figure).map(|grid| (figure, grid)))
    else {
        return paint::too_large(net, out);
    };
    crossings::reduce(&mut grid);
    paint::write(net, &figure, &grid, &rows::lay_out(&grid), out)
}
