//! Writing to what may stall: pipes, named or not, and terminals. A write waits for the reader as
//! long as the run may go on, but does not outlast a time limit or a signal.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::libc;
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::stat::fstat;

use crate::control::Stop;

/// How long a reader may pause even after the run was stopped. A stopped run has results too.
const PATIENCE: Duration = Duration::from_millis(400);
const PERIOD_MILLISECONDS: u8 = 10;

type StopCheck = Box<dyn Fn() -> Option<Stop> + Send + Sync>;

static STOP_CHECK: OnceLock<StopCheck> = OnceLock::new();

/// Tells all streams of the process when to stop waiting. Without it they wait for good.
pub fn stop_waiting_on(check: impl Fn() -> Option<Stop> + Send + Sync + 'static) {
    STOP_CHECK.set(Box::new(check)).ok();
}

/// The cause of an I/O error of a [`Stream`] that gave up.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{0} while waiting for a reader")]
pub struct Stalled(pub Stop);

fn check_wait(since: Instant) -> Result<(), Stalled> {
    let check = STOP_CHECK.get().filter(|_| since.elapsed() > PATIENCE);
    check.and_then(|check| check()).map_or(Ok(()), |reason| Err(Stalled(reason)))
}

/// An unbuffered output. Once it has given up, all its writes fail at once.
#[derive(Debug)]
pub struct Stream<F> {
    file: F,
    can_stall: bool,
    stalled: OnceLock<Stalled>,
}

impl Stream<File> {
    /// Opening a named pipe waits for a reader too.
    pub fn open(path: &Path, options: &mut OpenOptions) -> io::Result<Self> {
        let is_pipe = fs::metadata(path).is_ok_and(|found| found.file_type().is_fifo());
        if is_pipe {
            options.custom_flags(libc::O_NONBLOCK);
        }
        let start = Instant::now();
        loop {
            match options.open(path) {
                Err(error) if is_pipe && error.raw_os_error() == Some(libc::ENXIO) => {
                    check_wait(start).map_err(io::Error::other)?;
                    std::thread::sleep(Duration::from_millis(PERIOD_MILLISECONDS.into()));
                }
                opened => return opened.map(Self::new),
            }
        }
    }
}

impl<F: AsFd> Stream<F> {
    pub fn new(file: F) -> Self {
        let can_stall = fstat(&file).is_ok_and(|it| it.st_mode & libc::S_IFMT != libc::S_IFREG);
        Self { file, can_stall, stalled: OnceLock::new() }
    }

    /// A pipe that is ready takes `PIPE_BUF` bytes without blocking.
    fn try_write(&self, bytes: &[u8]) -> nix::Result<usize> {
        if !self.can_stall {
            return nix::unistd::write(&self.file, bytes);
        }
        let mut wanted = [PollFd::new(self.file.as_fd(), PollFlags::POLLOUT)];
        match poll(&mut wanted, PERIOD_MILLISECONDS)? {
            0 => Err(Errno::EAGAIN),
            _ => nix::unistd::write(&self.file, &bytes[..bytes.len().min(libc::PIPE_BUF)]),
        }
    }
}

impl<F: AsFd> Write for &Stream<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let start = Instant::now();
        loop {
            if let Some(&stalled) = self.stalled.get() {
                return Err(io::Error::other(stalled));
            }
            match self.try_write(bytes) {
                Err(Errno::EINTR) => {}
                Err(Errno::EAGAIN) => {
                    if let Err(stalled) = check_wait(start) {
                        self.stalled.get_or_init(|| stalled);
                    }
                }
                written => return Ok(written?),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
