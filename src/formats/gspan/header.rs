//! Where a graph begins.

use super::split_word;

/// The line that starts a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GraphHeader {
    /// `t # 0`, `t 0` or `t`.
    Plain,
    /// Also GraMi's `# t 0`, which is a comment in other files.
    Commented,
    /// Also any line that starts with `#`, if vertices follow it.
    Bare,
}

impl GraphHeader {
    /// The headers of a text whose first statement is a vertex, if it is one of graphs. `comments` precede `body`.
    pub(in crate::formats) fn among(comments: &str, body: &str) -> Option<Self> {
        if comments.lines().any(|line| Self::Commented.id(line).is_some()) {
            return Some(Self::Commented);
        }
        // Wavefront's meshes start with `#` and `v` too, but have coordinates and faces.
        let has_id = split_word(split_word(body).1).0.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_expected = |tag: &str| matches!(tag, "" | "v" | "e" | "u") || tag.starts_with(['#', '%', '/']);
        let mut tags = body.lines().map(|line| split_word(line).0);
        let is_graph =
            tags.clone().all(is_expected) || tags.clone().any(|tag| tag == "e") && !tags.any(|tag| tag == "t");
        (has_id && is_graph && comments.lines().any(|line| Self::Bare.id(line).is_some())).then_some(Self::Bare)
    }

    /// The id of the graph that `line` starts, if it starts one.
    pub(super) fn id(self, line: &str) -> Option<&str> {
        let id_after_t = |line| match split_word(line) {
            ("t", rest) => Some(split_word(rest.trim_ascii_start().trim_start_matches('#')).0),
            _ => None,
        };
        match (self, line.trim_ascii_start().strip_prefix('#')) {
            (_, None) => id_after_t(line),
            (Self::Plain, Some(_)) => None,
            (Self::Commented, Some(comment)) => id_after_t(comment).filter(|id| id.parse::<i64>().is_ok()),
            (Self::Bare, Some(comment)) => Some(comment.trim_ascii()),
        }
    }

    /// The start of the last graph that is not the first. A file of one graph is never cut, because its net is
    /// named differently.
    pub(in crate::formats) fn last_boundary(self, bytes: &[u8]) -> Option<usize> {
        let mut end = memchr::memrchr(b'\n', bytes)?;
        let mut has_vertices = false;
        let starts = memchr::memrchr_iter(b'\n', &bytes[..end]).map(|end| end + 1).chain([0]);
        let mut graphs = starts.filter(|&start| {
            let line = String::from_utf8_lossy(&bytes[start..std::mem::replace(&mut end, start)]);
            has_vertices |= split_word(&line).0 == "v";
            let is_header = self.id(&line).is_some_and(|id| id != "-1");
            is_header && (std::mem::take(&mut has_vertices) || self != Self::Bare)
        });
        graphs.next().filter(|_| graphs.next().is_some())
    }
}
