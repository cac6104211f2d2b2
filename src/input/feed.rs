//! Groups the input into batches, on a thread that does all the waiting for disks and pipes.

use std::io;

use crossbeam::channel::Sender;

use super::Nets;
use super::options::ReadOptions;
use super::piece::{Event, ParsedBatch, TextPiece, Unpacked};
use super::unpack::{UnpackedSink, is_named_compressed, unpack};
use super::walk::{InputFile, PathOutcome};
use crate::Control;

const SMALLEST_BATCH: u64 = 16 << 10;
const LARGEST_BATCH: u64 = 4 << 20;
const BATCHES_PER_THREAD: u64 = 4;
/// What opening a file costs, in bytes of parsing.
const TASK_OVERHEAD: u64 = 256;
/// By how much a compressed file is taken to grow.
const USUAL_EXPANSION: u64 = 16;

enum InputTask {
    /// A small file, which the worker opens itself.
    Open(InputFile),
    Ready(Unpacked),
}

/// Consecutive work for one thread.
#[derive(Default)]
pub(super) struct InputBatch(Vec<InputTask>);

impl InputTask {
    fn into_stretches(self) -> impl Iterator<Item = Self> {
        let (piece, other) = match self {
            Self::Ready(Unpacked::Piece(piece)) => (Some(piece), None),
            other => (None, Some(other)),
        };
        let stretches = piece.into_iter().flat_map(TextPiece::into_stretches);
        stretches.map(|stretch| Self::Ready(Unpacked::Piece(stretch))).chain(other)
    }
}

impl InputBatch {
    /// Passes its nets to `prepare`, if it has any. They are parsed as they are taken, so few exist at a time.
    pub fn parse<T>(
        self,
        options: &ReadOptions,
        control: &Control,
        prepare: impl FnOnce(Nets<'_>) -> T,
    ) -> (Vec<Event>, Option<T>) {
        let mut parsed = ParsedBatch { control, options, nets: Vec::new(), events: Vec::new() };
        let nets_of = |task| {
            match task {
                InputTask::Open(source) => {
                    unpack(&source, options, control, &mut parsed).expect("a parsed batch takes every item")
                }
                InputTask::Ready(item) => parsed.add(item),
            }
            std::mem::take(&mut parsed.nets)
        };
        let mut nets = self.0.into_iter().flat_map(InputTask::into_stretches).flat_map(nets_of).peekable();
        let prepared = nets.peek().is_some().then(|| prepare(&mut nets));
        // The events are whole even if `prepare` has failed.
        nets.for_each(drop);
        (parsed.events, prepared)
    }
}

impl UnpackedSink for ParsedBatch<'_> {
    fn put(&mut self, item: Unpacked) -> io::Result<()> {
        self.add(item);
        Ok(())
    }

    fn piece_size(&self) -> usize {
        LARGEST_BATCH as usize
    }
}

pub(super) struct Feed {
    sender: Sender<InputBatch>,
    threads: u64,
    batch: InputBatch,
    batch_bytes: u64,
    /// The bytes of text that the sizes of the files let expect.
    expected: u64,
    sent: u64,
}

impl Feed {
    pub fn new(sender: Sender<InputBatch>, threads: usize) -> Self {
        Self { sender, threads: threads as u64, batch: InputBatch::default(), batch_bytes: 0, expected: 0, sent: 0 }
    }

    /// Sends all batches. Fails only when the receiver has gone.
    pub fn run(mut self, inputs: Vec<Vec<PathOutcome>>, options: &ReadOptions, control: &Control) -> io::Result<()> {
        self.expected = sources(&inputs).filter_map(expected_text).fold(0, u64::saturating_add);
        for input in inputs {
            for found in input {
                match found {
                    PathOutcome::Event(event) => self.put(Unpacked::Event(event))?,
                    PathOutcome::File(source) => match expected_text(&source) {
                        Some(bytes) if bytes <= self.batch_size() => self.push(InputTask::Open(source), bytes)?,
                        _ => unpack(&source, options, control, &mut self)?,
                    },
                }
            }
            self.put(Unpacked::Event(Event::EndOfInput))?;
        }
        self.flush()
    }

    /// Small enough to keep all threads busy. It grows as a pipe turns out to be long.
    fn batch_size(&self) -> u64 {
        (self.expected.max(self.sent) / (self.threads * BATCHES_PER_THREAD)).clamp(SMALLEST_BATCH, LARGEST_BATCH)
    }

    fn push(&mut self, task: InputTask, bytes: u64) -> io::Result<()> {
        // A failure may end the run, so it does not wait for a slow pipe to fill the batch.
        let is_urgent = matches!(task, InputTask::Ready(Unpacked::Event(Event::Failed(_))));
        self.batch.0.push(task);
        self.batch_bytes += bytes + TASK_OVERHEAD;
        // A piece ends with its last whole net, and so falls a little short of the size that was asked for.
        if is_urgent || self.batch_bytes >= self.batch_size() * 3 / 4 { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sent += std::mem::take(&mut self.batch_bytes);
        self.sender.send(std::mem::take(&mut self.batch)).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl UnpackedSink for Feed {
    fn put(&mut self, item: Unpacked) -> io::Result<()> {
        let bytes = if let Unpacked::Piece(piece) = &item { piece.bytes.len() as u64 } else { 0 };
        self.push(InputTask::Ready(item), bytes)
    }

    fn piece_size(&self) -> usize {
        self.batch_size() as usize
    }
}

pub(super) fn sources(inputs: &[Vec<PathOutcome>]) -> impl Iterator<Item = &InputFile> {
    inputs.iter().flatten().filter_map(|found| if let PathOutcome::File(source) = found { Some(source) } else { None })
}

fn expected_text(source: &InputFile) -> Option<u64> {
    let expansion = if is_named_compressed(&source.path.to_string_lossy()) { USUAL_EXPANSION } else { 1 };
    source.size.map(|size| size.saturating_mul(expansion))
}
