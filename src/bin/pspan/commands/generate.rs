//! `pspan generate`.

/// The arguments of `pspan generate`.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &crate::context::Context) -> pspan::Result<()> {
    Err(pspan::Error::Settings("generate is not built yet".into()))
}
