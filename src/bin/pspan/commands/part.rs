//! `pspan part`.

/// The arguments of `pspan part`.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &crate::context::Context) -> pspan::Result<()> {
    Err(pspan::Error::Settings("part is not built yet".into()))
}
