//! The `pspan` command.

fn main() {}
