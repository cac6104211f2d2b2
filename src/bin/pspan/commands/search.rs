//! `pspan search`.

/// The arguments of `pspan search`.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &crate::context::Context) -> pspan::Result<()> {
    Err(pspan::Error::Settings("search is not built yet".into()))
}
