//! Turns a layout into SVG.

use std::fmt::{self, Display, Write};

use super::caption::{self, FONT_SIZE, LINE_HEIGHT};
use super::figure::{DrawnNode, Figure, NodeShape};
use super::grid::{Grid, RADIUS};
use super::rows::{RowLayout, RowWrap};
use crate::net::{ArcKind, Net};
use crate::output::escape::{Xml, visible};
use crate::output::numbers::counted;

const INK: &str = "#1d2733";
const LINE: &str = "#5d6b7c";
const BOX: &str = r##"fill="#e7effc" stroke="#2f62b8""##;
const ARROW: f32 = 7.0;
const BEND: f32 = 6.0;

pub(super) fn write(
    net: &Net,
    figure: &Figure<'_>,
    grid: &Grid,
    layout: &RowLayout,
    is_markable: bool,
    out: &mut String,
) -> fmt::Result {
    let mut painter = Painter { figure, grid, layout, layers: Layers::default() };
    painter.links()?;
    let hooks = if is_markable { hooks(figure) } else { Vec::new() };
    for (slot, node) in figure.nodes.iter().enumerate() {
        painter.node(slot, node, hooks.get(slot).map_or("", String::as_str))?;
    }
    let Layers { lines, dashes, arrows, shapes, texts } = painter.layers;
    open(net, layout.size, out)?;
    for (path, style) in [(lines, ""), (dashes, r#" stroke-dasharray="4 3""#)] {
        if !path.is_empty() {
            write!(out, r#"<path fill="none" stroke="{LINE}" stroke-width="1.2"{style} d="{path}"/>"#)?;
        }
    }
    write!(out, r#"<path fill="{LINE}" d="{arrows}"/>"#)?;
    write!(out, r##"<g fill="#fff" stroke="{INK}" stroke-width="1.3">{shapes}</g>{texts}</svg>"##)
}

/// For each node, the attribute by which a script finds it.
fn hooks(figure: &Figure<'_>) -> Vec<String> {
    let mut touches = vec![Vec::new(); figure.nodes.len()];
    for (one, other) in figure.edges.iter().flat_map(|edge| [(edge.left, edge.right), (edge.right, edge.left)]) {
        touches[one].extend(figure.nodes[other].transition.map(|transition| transition.to_string()));
    }
    let hook = |(node, touches): (&DrawnNode<'_>, Vec<String>)| match node.transition {
        Some(transition) => format!(r#" data-transition="{transition}""#),
        None if touches.is_empty() => String::new(),
        None => format!(r#" data-touches="{}""#, touches.join(" ")),
    };
    figure.nodes.iter().zip(touches).map(hook).collect()
}

/// A picture of the reason why there is no drawing.
pub(super) fn apology(reason: &str, net: &Net, out: &mut String) -> fmt::Result {
    let text = format!("{reason}: {}", census(net));
    let width = caption::width(&text) + 20.0;
    open(net, (width, 40.0), out)?;
    write!(out, r#"<text x="{}" y="24">{text}</text></svg>"#, n(width / 2.0))
}

fn census(net: &Net) -> String {
    let [transitions, places, arcs] = [net.transitions.len(), net.places.len(), net.arcs.len()].map(|n| n as u64);
    format!("{}, {} and {}", counted(transitions, "transition"), counted(places, "place"), counted(arcs, "arc"))
}

fn open(net: &Net, size: (f32, f32), out: &mut String) -> fmt::Result {
    let (width, height) = (size.0.ceil(), size.1.ceil());
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    write!(out, r#"viewBox="0 0 {width} {height}" role="img" aria-label="Petri net of {}" "#, census(net))?;
    write!(out, r#"font-family="Arial,Helvetica,'Liberation Sans',sans-serif" font-size="{FONT_SIZE}" "#)?;
    out.push_str(r#"text-rendering="geometricPrecision" "#);
    write!(out, r##"text-anchor="middle" fill="{INK}"><path fill="#fff" d="M0 0H{width}V{height}H0z"/>"##)
}

/// A coordinate, to one decimal.
fn n(value: f32) -> impl Display {
    let tenths = (value * 10.0).round() as i64;
    // A drawing is mostly these, so each is put together from its end and written at once.
    fmt::from_fn(move |f| {
        let mut text = [b'-'; 24];
        let mut start = text.len();
        let mut rest = tenths.unsigned_abs();
        if !rest.is_multiple_of(10) {
            start -= 2;
            text[start..].copy_from_slice(&[b'.', b'0' + (rest % 10) as u8]);
        }
        loop {
            rest /= 10;
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            if rest < 10 {
                break;
            }
        }
        f.write_str(str::from_utf8(&text[start - usize::from(tenths < 0)..]).map_err(|_| fmt::Error)?)
    })
}

/// The parts of the document, from back to front. The first three are path data.
#[derive(Default)]
struct Layers {
    lines: String,
    dashes: String,
    arrows: String,
    shapes: String,
    texts: String,
}

struct Painter<'a> {
    figure: &'a Figure<'a>,
    grid: &'a Grid,
    layout: &'a RowLayout,
    layers: Layers,
}

impl Painter<'_> {
    fn node(&mut self, slot: usize, node: &DrawnNode<'_>, hook: &str) -> fmt::Result {
        let (x, y) = self.layout.centre(self.grid, slot);
        let (half_width, half_height) = self.grid.slots[slot].half_size;
        let Layers { shapes, texts, .. } = &mut self.layers;
        if node.shape.is_round() {
            write!(shapes, r#"<circle cx="{}" cy="{}" r="{}"{hook}/>"#, n(x), n(y), n(RADIUS))?;
        } else {
            let (left, top, width, height) = (x - half_width, y - half_height, 2.0 * half_width, 2.0 * half_height);
            write!(shapes, r#"<rect x="{}" y="{}" width="{}" height="{}" "#, n(left), n(top), n(width), n(height))?;
            match node.shape {
                NodeShape::Silent => write!(shapes, r#"fill="{INK}"{hook}/>"#)?,
                _ => write!(shapes, r#"rx="3" {BOX}{hook}/>"#)?,
            }
        }
        if node.shape == NodeShape::Pile {
            write!(shapes, r#"<circle cx="{}" cy="{}" r="{}"/>"#, n(x), n(y), RADIUS - 3.5)?;
        }

        if node.caption.is_cut {
            write!(texts, "<g><title>{}</title>", Xml(&visible(node.label)))?;
        }
        let top = if node.shape.is_round() { y + RADIUS + 2.0 } else { y - node.caption.height() / 2.0 };
        for (index, line) in node.caption.lines.iter().enumerate() {
            let baseline = top + index as f32 * LINE_HEIGHT + 11.0;
            write!(texts, r#"<text x="{}" y="{}">{}</text>"#, n(x), n(baseline), Xml(line))?;
        }
        texts.write_str(if node.caption.is_cut { "</g>" } else { "" })
    }

    /// Draws each link once, going on through passing slots without lifting the pen.
    fn links(&mut self) -> fmt::Result {
        let grid = self.grid;
        let mut is_drawn = vec![false; grid.links.len()];
        for first in (0..grid.columns.len()).flat_map(|column| grid.links_after(column)) {
            if is_drawn[first] {
                continue;
            }
            let (x, y) = self.end(first, grid.links[first].left, -1.0)?;
            let mut path = format!("M{} {}", n(x), n(y));
            let (mut last, mut next) = (first, Some(first));
            while let Some(link) = next {
                is_drawn[link] = true;
                self.cross_gap(link, &mut path)?;
                let slot = grid.links[link].right;
                let onward = grid.slots[slot].right_links.iter().copied().find(|&link| !is_drawn[link]);
                (last, next) = (link, onward.filter(|_| !grid.is_node(slot)));
            }
            write!(path, "H{}", n(self.end(last, grid.links[last].right, 1.0)?.0))?;
            let is_read = grid.links[first].kind == ArcKind::Read;
            if is_read { &mut self.layers.dashes } else { &mut self.layers.lines }.push_str(&path);
        }
        Ok(())
    }

    fn cross_gap(&self, link: usize, path: &mut String) -> fmt::Result {
        let (Self { grid, layout, .. }, edge) = (self, &self.grid.links[link]);
        let (x0, y0) =
            (layout.columns[grid.slots[edge.left].column].1, layout.heights[edge.left] + layout.ports[link].0);
        let (x1, y1) =
            (layout.columns[grid.slots[edge.right].column].0, layout.heights[edge.right] + layout.ports[link].1);
        if let Some(RowWrap { right, level, left }) = layout.detours[link] {
            write!(path, "H{}q{BEND} 0 {BEND} {BEND}V{}", n(right - BEND), n(level - BEND))?;
            write!(path, "q0 {BEND} -{BEND} {BEND}H{}q-{BEND} 0 -{BEND} {BEND}", n(left + BEND))?;
            write!(path, "V{}q0 {BEND} {BEND} {BEND}", n(y1 - BEND))
        } else if (y1 - y0).abs() > 0.05 {
            write!(path, "H{0}C{1} {2} {1} {4} {3} {4}", n(x0), n((x0 + x1) / 2.0), n(y0), n(x1), n(y1))
        } else {
            Ok(())
        }
    }

    /// Draws the head and the weight where `link` meets `slot`, and returns where its line stops.
    /// `inward` is 1 if the slot is the link's right end, and -1 if it is the left.
    fn end(&mut self, link: usize, slot: usize, inward: f32) -> Result<(f32, f32), fmt::Error> {
        let (edge, ports) = (&self.grid.links[link], self.layout.ports[link]);
        let port = if inward > 0.0 { ports.1 } else { ports.0 };
        let (centre, y) = self.layout.centre(self.grid, slot);
        let y = y + port;
        let Some(node) = self.figure.nodes.get(slot) else {
            return Ok((centre, y));
        };
        let is_place = node.shape.is_round();
        let border = if is_place { (RADIUS * RADIUS - port * port).sqrt() } else { self.grid.slots[slot].half_size.0 };
        let back = |distance: f32| centre - inward * (border + 0.6 + distance);

        let Layers { arrows, shapes, texts, .. } = &mut self.layers;
        if !is_place && edge.weight > 1 {
            let weight = edge.weight.to_string();
            let x = back(ARROW + 5.0 + caption::width(&weight) / 2.0);
            write!(texts, r#"<text x="{}" y="{}" font-weight="bold">{weight}</text>"#, n(x), n(y - 4.0))?;
        }
        let heads = match edge.kind {
            ArcKind::Output => u8::from(is_place),
            _ if is_place => 0,
            ArcKind::Input => 1,
            ArcKind::Reset => 2,
            ArcKind::Read => 0,
            ArcKind::Inhibitor => {
                write!(shapes, r#"<circle cx="{}" cy="{}" r="3.5"/>"#, n(back(4.0)), n(y))?;
                0
            }
        };
        for head in 0..heads {
            write!(arrows, "M{} {}l{} -3.2v6.4z", n(back(5.0 * f32::from(head))), n(y), n(-inward * ARROW))?;
        }
        Ok((back(if heads > 0 { ARROW - 1.0 } else { 0.0 }), y))
    }
}
