//! Labels, broken into lines and measured without a font at hand.

use unicode_width::UnicodeWidthChar;

use crate::output::escape::visible;

pub(super) const FONT_SIZE: f32 = 12.0;
pub(super) const LINE_HEIGHT: f32 = 14.0;

const WRAP_WIDTH: f32 = 84.0;
/// A single word may stick out this far before it is broken.
const WORD_WIDTH: f32 = 132.0;
const MAX_LINES: usize = 5;

#[derive(Default)]
pub(super) struct Caption {
    pub lines: Vec<String>,
    /// The label did not fit, and ends in an ellipsis.
    pub is_cut: bool,
}

impl Caption {
    pub fn of(label: &str) -> Self {
        let label = visible(label);
        let wrap_width = (width(&label) / 3.0).clamp(WRAP_WIDTH, WORD_WIDTH);
        let mut lines: Vec<String> = Vec::new();
        for piece in label.split_inclusive([' ', '_', '-', '/', ':', '.', '#']).flat_map(break_long_word) {
            let is_full = lines.len() == MAX_LINES;
            match lines.last_mut() {
                Some(line) if width(line) + width(piece.trim_end()) <= wrap_width => line.push_str(piece),
                Some(line) if is_full => {
                    line.push('…');
                    return Self::trimmed(lines, true);
                }
                _ => lines.push(piece.into()),
            }
        }
        Self::trimmed(lines, false)
    }

    fn trimmed(mut lines: Vec<String>, is_cut: bool) -> Self {
        lines.iter_mut().for_each(|line| line.truncate(line.trim_end().len()));
        Self { lines, is_cut }
    }

    pub fn width(&self) -> f32 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f32::max)
    }

    pub fn height(&self) -> f32 {
        self.lines.len() as f32 * LINE_HEIGHT
    }
}

fn break_long_word(word: &str) -> impl Iterator<Item = &str> {
    let mut used = 0.0;
    word.split_inclusive(move |character| {
        used += advance(character);
        let is_full = used > WORD_WIDTH;
        if is_full {
            used = 0.0;
        }
        is_full
    })
}

/// A slight overestimate for Arial and the fonts that share its metrics.
pub(super) fn width(text: &str) -> f32 {
    text.chars().map(advance).sum()
}

fn advance(character: char) -> f32 {
    let ems = match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '!' | '\'' | '|' | '/' | '\\' => 0.29,
        'r' | '-' | '(' | ')' | '[' | ']' | '{' | '}' | '"' => 0.36,
        'm' | 'w' | 'M' | 'W' | '@' | '%' | '…' => 1.0,
        'A'..='Z' | '&' => 0.76,
        ' '..='~' => 0.58,
        _ => match character.width() {
            Some(0) => 0.0,
            Some(1) if character.is_lowercase() => 0.7,
            Some(1) => 0.95,
            _ => 1.25,
        },
    };
    ems * FONT_SIZE
}
