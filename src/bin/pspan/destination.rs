//! Where results go: a stream, or a file that is replaced whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, IsTerminal, Seek, Write};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pspan::input::LARGEST_WHOLE_FILE;
use pspan::output::Format;
use pspan::{Error, Result};
use tempfile::NamedTempFile;

use crate::{interruption, terminal};

/// The most links that Linux follows in one path.
const MAX_LINKS: usize = 40;

/// A file that replaces another is synced at the end, so the disk gets it in steps of this size before.
const WRITEBACK_BYTES: u64 = 1 << 24;

/// Every unfinished file that was made. Once moved into place or dropped, its name leads nowhere.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes all unfinished files, for a process that is about to exit without unwinding.
pub fn abandon_all() {
    for path in unfinished_files().drain(..) {
        let _ = fs::remove_file(path);
    }
}

fn unfinished_files() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Unbuffered. Dropped without [`Self::commit`], it leaves a file as it was.
pub struct Destination {
    /// As the user gave it, for messages.
    name: PathBuf,
    kind: DestinationKind,
    written: u64,
}

enum DestinationKind {
    /// Standard output, a pipe or a device, which gets the bytes as they come.
    Stream { file: File, is_terminal: bool },
    /// The unfinished file is made at the first write, so that a run killed before leaves nothing.
    File { target: PathBuf, unfinished: Option<NamedTempFile> },
}

impl Destination {
    pub fn stdout() -> Result<Self> {
        let kind = duplicate(libc::STDOUT_FILENO).map(DestinationKind::stream).map_err(Error::Output)?;
        Ok(Self { name: "standard output".into(), kind, written: 0 })
    }

    /// `-` is standard output. A link is followed and stays a link.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::stdout();
        }
        if let Some(packed) = ["gz", "zst", "zip"].into_iter().find(|packed| path.extension() == Some(packed.as_ref()))
        {
            let advice = format!("pspan does not write .{packed} files: pipe its output through a compressor");
            return Err(Error::Settings(advice));
        }
        let kind = DestinationKind::of(path).map_err(|source| Error::Io { path: path.into(), source })?;
        Ok(Self { name: path.into(), kind, written: 0 })
    }

    /// Whether bytes are out of reach once written.
    pub fn is_stream(&self) -> bool {
        matches!(self.kind, DestinationKind::Stream { .. })
    }

    /// What to warn of if pspan could not read back the nets that it was given in `format`.
    pub fn size_warning(&self, format: Format) -> Option<String> {
        (format == Format::Pnml && self.written > LARGEST_WHOLE_FILE).then(|| {
            let limit = LARGEST_WHOLE_FILE >> 20;
            format!(
                "{}: pspan cannot read PNML above {limit} MiB back: for that, write jsonl or a reservoir",
                self.name.display()
            )
        })
    }

    /// The file as the user named it. A stream has none.
    pub fn file(&self) -> Option<&Path> {
        (!self.is_stream()).then_some(&self.name)
    }

    /// Turns to `path` with all that was written so far. A new file there is as private as this one.
    pub fn moved_to(self, path: &Path) -> Result<Self> {
        let mut moved = Self::open(path)?;
        let DestinationKind::File { target, unfinished } = self.kind else { return Ok(moved) };
        let failed = |source| Error::Io { path: path.into(), source };
        if let DestinationKind::File { target: new_target, unfinished } = &mut moved.kind {
            *unfinished = Some(create_unfinished_like(new_target, &target).map_err(failed)?);
        }
        if let Some(mut written) = unfinished {
            written.rewind().and_then(|()| io::copy(&mut written, moved.kind.file()?)).map_err(failed)?;
        }
        Ok(moved)
    }

    /// Writes `text` and commits.
    pub fn deliver(mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.write_all(text.as_ref()).map_err(Error::Output)?;
        self.commit()
    }

    /// Moves the file into place, unless a signal has come.
    pub fn commit(self) -> Result<()> {
        let DestinationKind::File { target, unfinished } = self.kind else { return Ok(()) };
        let failed = |source| Error::Io { path: self.name.clone(), source };
        let unfinished = unfinished.map_or_else(|| create_unfinished(&target), Ok).map_err(failed)?;
        if target.exists() {
            // Or else a power cut could leave neither the old bytes nor the new.
            unfinished.as_file().sync_all().map_err(failed)?;
        }
        if interruption::received().is_some() {
            return Err(Error::Cancelled);
        }
        unfinished.persist(&target).map(drop).map_err(|error| failed(error.error))
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let named = |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", self.name.display()));
        let written = self.kind.file().and_then(|file| file.write(bytes)).map_err(named)?;
        let ends_step = self.written % WRITEBACK_BYTES + written as u64 >= WRITEBACK_BYTES;
        self.written += written as u64;
        if let DestinationKind::File { target, unfinished: Some(unfinished) } = &self.kind
            && ends_step
            && target.exists()
        {
            start_writeback(unfinished.as_file());
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl DestinationKind {
    fn stream(file: File) -> Self {
        Self::Stream { is_terminal: file.is_terminal(), file }
    }

    fn of(path: &Path) -> io::Result<Self> {
        let target = follow_links(path);
        if let Some(descriptor) = descriptor_named(&target) {
            return duplicate(descriptor).map(Self::stream);
        }
        // Opening changes nothing, and fails as a shell's `>` would on a folder or a read-only file.
        match File::options().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::stream(file)),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ if path.as_os_str().as_encoded_bytes().ends_with(b"/") => return Err(ErrorKind::IsADirectory.into()),
            _ => {}
        }
        drop(create_unfinished(&target)?);
        Ok(Self::File { target, unfinished: None })
    }

    fn file(&mut self) -> io::Result<&mut File> {
        match self {
            Self::Stream { file, is_terminal } => {
                if *is_terminal {
                    terminal::clear_progress();
                }
                Ok(file)
            }
            Self::File { unfinished: Some(unfinished), .. } => Ok(unfinished.as_file_mut()),
            Self::File { target, unfinished } => Ok(unfinished.insert(create_unfinished(target)?).as_file_mut()),
        }
    }
}

/// Makes a file beside `target`, with the owner, group and permissions that `target` has or would get.
fn create_unfinished(target: &Path) -> io::Result<NamedTempFile> {
    create_unfinished_like(target, target)
}

/// The same, with those of `model`.
fn create_unfinished_like(target: &Path, model: &Path) -> io::Result<NamedTempFile> {
    let mut known = unfinished_files();
    let mut builder = tempfile::Builder::new();
    builder.prefix(".pspan-").suffix(".partial");
    let unfinished = builder.make_in(folder_of(target), |path| File::create_new(path))?;
    known.push(unfinished.path().into());
    if let Ok(old) = fs::metadata(model) {
        // Only root may give a file away, and others only to a group of theirs.
        let _ = fchown(unfinished.as_file(), None, Some(old.gid()));
        // Some file systems have no permissions to set.
        let _ = unfinished.as_file().set_permissions(Permissions::from_mode(old.permissions().mode() & 0o777));
        let _ = fchown(unfinished.as_file(), Some(old.uid()), None);
    }
    Ok(unfinished)
}

/// Only a hint: the sync at the end reports any error.
fn start_writeback(file: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the call touches no memory, and the descriptor is open.
    unsafe {
        libc::sync_file_range(std::os::fd::AsRawFd::as_raw_fd(file), 0, 0, libc::SYNC_FILE_RANGE_WRITE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = file;
}

/// Whether there is a file at `path` that is not empty.
pub fn holds_bytes(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
}

/// Where a partial result goes that must not replace `NAME.EXT`: to `NAME.partial.EXT`.
pub fn partial_path(path: &Path) -> PathBuf {
    let mut ending = OsString::from("partial");
    if let Some(extension) = path.extension() {
        ending.push(".");
        ending.push(extension);
    }
    path.with_extension(ending)
}

/// The one name of the file or folder that writing to `path` makes or replaces. A stream has none.
pub fn landing_place(path: &Path) -> Option<PathBuf> {
    let target = follow_links(path);
    if descriptor_named(&target).is_some() || target.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
        return None;
    }
    Some(folder_of(&target).canonicalize().ok()?.join(target.file_name()?))
}

/// Where `path` leads, which need not exist. A link to an open descriptor is not followed.
fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| {
        let link = fs::read_link(path).ok().filter(|_| descriptor_named(path).is_none())?;
        Some(folder_of(path).join(link))
    };
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS + 1).last().unwrap_or_default()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

/// The number in `/dev/fd/N`, which is also where `/dev/stdout` leads.
///
/// Opening such a path anew would lose the position in a file that the shell has opened.
fn descriptor_named(path: &Path) -> Option<RawFd> {
    let descriptor = path.file_name()?.to_str()?.parse().ok()?;
    (folder_of(path).canonicalize().ok()? == Path::new("/dev/fd").canonicalize().ok()?).then_some(descriptor)
}

fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: `fcntl` touches no memory, and fails if the descriptor is not open.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pnml_above_the_limit_of_reading_is_warned_of() {
        let folder = tempfile::tempdir().unwrap();
        let mut destination = Destination::open(&folder.path().join("nets.pnml")).unwrap();
        destination.written = LARGEST_WHOLE_FILE - 1;
        destination.write_all(b" ").unwrap();
        assert_eq!(destination.size_warning(Format::Pnml), None);
        destination.write_all(b" ").unwrap();
        assert!(
            destination
                .size_warning(Format::Pnml)
                .unwrap()
                .contains("nets.pnml: pspan cannot read PNML above 1024 MiB")
        );
        assert_eq!(destination.size_warning(Format::Jsonl), None);
    }
}
