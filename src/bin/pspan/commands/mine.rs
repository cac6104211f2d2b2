//! `pspan mine`.

/// The arguments of `pspan mine`.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &crate::context::Context) -> pspan::Result<()> {
    Err(pspan::Error::Settings("mine is not built yet".into()))
}
