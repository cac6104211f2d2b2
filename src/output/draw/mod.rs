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

use super::to_string;
use crate::net::Net;
use figure::Figure;
use grid::Grid;

/// Draws `net` as a self-contained SVG document on one line.
///
/// It has no ids and no style sheet, so any number of them can share a web page.
/// A net too large to make out, or one with an arc to no node, gives a picture of a sentence that says so.
///
/// ```
/// let net: pspan::net::Net = "assemble(-2*wheel,-frame,+bike)".parse()?;
/// assert!(pspan::output::svg(&net).contains(">assemble</text>"));
/// # Ok::<(), pspan::Error>(())
/// ```
pub fn svg(net: &Net) -> String {
    if net.validate().is_err() {
        return to_string(|out| paint::apology("Not a well-formed net", net, out));
    }
    draw(net, false).unwrap_or_else(|| to_string(|out| paint::apology("Too large to draw", net, out)))
}

/// A drawing whose transitions bear their position, and whose places those of the transitions that touch them.
/// `None` if the net is too large.
pub(super) fn markable_svg(net: &Net) -> Option<String> {
    draw(net, true)
}

fn draw(net: &Net, is_markable: bool) -> Option<String> {
    let figure = Figure::of(net)?;
    let mut grid = Grid::of(&figure)?;
    crossings::reduce(&mut grid);
    Some(to_string(|out| paint::write(net, &figure, &grid, &rows::lay_out(&grid), is_markable, out)))
}
