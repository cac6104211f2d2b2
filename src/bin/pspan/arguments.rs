//! The command line, which `pspan @FILE` takes from a file. The system limits the length of a real one.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::sync::LazyLock;

use clap::error::ErrorKind;

static ARGUMENTS: LazyLock<Result<Vec<OsString>, String>> = LazyLock::new(|| {
    let given: Vec<_> = std::env::args_os().collect();
    let [program, only] = &given[..] else { return Ok(given) };
    let Some(path) = only.as_bytes().strip_prefix(b"@").map(OsStr::from_bytes) else { return Ok(given) };
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}\n", path.display()))?;
    let words = bytes.strip_suffix(b"\0").unwrap_or(&bytes).split(|&byte| byte == 0).map(OsStr::from_bytes);
    Ok(std::iter::once(program.as_os_str()).chain(words).map(OsString::from).collect())
});

/// With the program's name first. In the file, a zero byte ends each argument.
pub fn all() -> Result<&'static [OsString], clap::Error> {
    ARGUMENTS.as_deref().map_err(|message| clap::Error::raw(ErrorKind::Io, message))
}
