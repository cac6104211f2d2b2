//! `pspan summarize`.

use pspan::{Error, Result};

use crate::context::Context;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Context) -> Result<()> {
    Err(Error::Settings("this command is not built yet".into()))
}
