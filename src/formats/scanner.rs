//! The tokens of the keyword formats: LoLA, Woflan, Tina and APT.

use std::borrow::Cow;

use super::fault::{Fault, Parsed, Quoted};

/// Which closing mark ends a comment.
#[derive(Clone, Copy)]
pub(super) enum CommentEnd {
    First,
    /// The last on the line of the first.
    LastOnLine,
}

impl CommentEnd {
    /// What follows the comment that `text` is inside of.
    pub fn after<'a>(self, text: &'a str, close: &str) -> Option<&'a str> {
        let rest = text.split_once(close)?.1;
        let last = match self {
            Self::First => None,
            Self::LastOnLine => rest.split('\n').next()?.rfind(close),
        };
        Some(last.map_or(rest, |last| &rest[last + close.len()..]))
    }
}

/// What sets a format's tokens apart.
pub(super) struct Syntax {
    /// Pairs of opening and closing marks. A comment starts only where a token could.
    comments: &'static [(&'static str, &'static str)],
    /// For comments in braces.
    braces_end: CommentEnd,
    ends_word: [bool; 256],
}

impl Syntax {
    /// Words end at white space and at any of the ASCII `punctuation`.
    pub const fn new(comments: &'static [(&'static str, &'static str)], punctuation: &[u8]) -> Self {
        let mut ends_word = [false; 256];
        let mut index = 0;
        while index <= b' ' as usize {
            ends_word[index] = true;
            index += 1;
        }
        index = 0;
        while index < punctuation.len() {
            ends_word[punctuation[index] as usize] = true;
            index += 1;
        }
        Self { comments, braces_end: CommentEnd::First, ends_word }
    }

    pub const fn with_braces_ending_at(self, braces_end: CommentEnd) -> Self {
        Self { braces_end, ..self }
    }
}

/// A cursor that always rests on the next token.
pub(super) struct Scanner<'a> {
    text: &'a str,
    syntax: &'static Syntax,
    offset: usize,
    previous_end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, syntax: &'static Syntax) -> Parsed<Self> {
        let mut scanner = Self { text, syntax, offset: 0, previous_end: 0 };
        scanner.advance(0)?;
        Ok(scanner)
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn is_done(&self) -> bool {
        self.offset == self.text.len()
    }

    /// The blanks and comments before the next token.
    pub fn gap(&self) -> &'a str {
        &self.text[self.previous_end..self.offset]
    }

    fn advance(&mut self, length: usize) -> Parsed<()> {
        self.previous_end = self.offset + length;
        let mut rest = &self.text[self.previous_end..];
        loop {
            rest = rest.trim_start();
            self.offset = self.text.len() - rest.len();
            let first = rest.as_bytes().first();
            let opens = |open: &str| open.as_bytes().first() == first && rest.starts_with(open);
            let Some(&(open, close)) = self.syntax.comments.iter().find(|(open, _)| opens(open)) else { return Ok(()) };
            let end = if open == "{" { self.syntax.braces_end } else { CommentEnd::First };
            rest = match end.after(&rest[open.len()..], close) {
                Some(rest) => rest,
                None if close == "\n" => "",
                None => return Err(Fault::new(self.offset, "the file is cut off: a comment is not closed")),
            };
        }
    }

    /// The next word, which is empty at punctuation and at the end.
    pub fn peek_word(&self) -> &'a str {
        let rest = self.rest();
        let ends = |byte: u8| self.syntax.ends_word[usize::from(byte)];
        let ascii = rest.bytes().position(|byte| ends(byte) || !byte.is_ascii()).unwrap_or(rest.len());
        // Text that was pasted from a page has no-break spaces.
        let more = rest[ascii..].find(|c: char| if c.is_ascii() { ends(c as u8) } else { c.is_whitespace() });
        &rest[..more.map_or(rest.len(), |more| ascii + more)]
    }

    /// Takes a word. `what` says what it was to be.
    pub fn word(&mut self, what: &str) -> Parsed<&'a str> {
        match self.peek_word() {
            "" => Err(self.expected(what)),
            word => self.advance(word.len()).map(|()| word),
        }
    }

    /// Takes `keyword` if it is the next word.
    pub fn keyword(&mut self, keyword: &str) -> Parsed<bool> {
        if self.peek_word() == keyword { self.advance(keyword.len()).map(|()| true) } else { Ok(false) }
    }

    pub fn expect_keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.keyword(keyword)? { Ok(()) } else { Err(self.expected(&format!("`{keyword}`"))) }
    }

    /// Takes the punctuation `mark` if it comes next.
    pub fn mark(&mut self, mark: &str) -> Parsed<bool> {
        if self.rest().starts_with(mark) { self.advance(mark.len()).map(|()| true) } else { Ok(false) }
    }

    pub fn expect_mark(&mut self, mark: &str) -> Parsed<()> {
        if self.mark(mark)? { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Takes a word or a quoted name. Within quotes, a backslash protects any character of `escaped`.
    pub fn name(&mut self, what: &str, [open, close]: [u8; 2], escaped: &[u8]) -> Parsed<Cow<'a, str>> {
        let rest = self.rest();
        if rest.as_bytes().first() != Some(&open) {
            return self.word(what).map(Cow::from);
        }
        let (mut unescaped, mut start, mut from) = (String::new(), 1, 1);
        while let Some(found) = memchr::memchr2(close, b'\\', &rest.as_bytes()[from..]).map(|found| from + found) {
            from = found + 1;
            if rest.as_bytes()[found] == close {
                self.advance(from)?;
                let last = &rest[start..found];
                return Ok(if start == 1 { last.into() } else { (unescaped + last).into() });
            }
            if rest.as_bytes().get(from).is_some_and(|next| escaped.contains(next)) {
                unescaped.push_str(&rest[start..found]);
                (start, from) = (from, from + 1);
            }
        }
        let goes_on = rest.trim_end().contains('\n');
        let cause = if goes_on { "a quote is not closed" } else { "a quote is not closed, or the file is cut off" };
        Err(Fault::new(self.offset, cause))
    }

    /// The fault of finding something else than `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Fault {
        match self.rest().split_whitespace().next() {
            Some(found) => Fault::new(self.offset, format!("expected {what}, found {}", Quoted(found))),
            None => Fault::new(self.previous_end, format!("the file is cut off: expected {what}")),
        }
    }
}
