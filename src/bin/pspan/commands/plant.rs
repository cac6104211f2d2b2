//! `pspan plant`.

/// The arguments of `pspan plant`.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &crate::context::Context) -> pspan::Result<()> {
    Err(pspan::Error::Settings("plant is not built yet".into()))
}
