//! Time and memory limits. They are watched from outside the work, which only polls a [`Control`].

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::control::{Control, Stop};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Limits {
    deadline: Option<Instant>,
    /// On the resident memory of the whole process, in bytes.
    pub memory: Option<u64>,
}

impl Limits {
    /// How often to look. In this time a program touches some ten megabytes at most.
    pub const PERIOD: Duration = Duration::from_millis(5);

    /// The time counts from now.
    pub fn new(time: Option<Duration>, memory: Option<u64>) -> Self {
        Self { deadline: time.and_then(|time| Instant::now().checked_add(time)), memory }
    }

    pub fn exceeded(&self) -> Option<Stop> {
        let resident = || memory_stats::memory_stats().map_or(0, |it| it.physical_mem as u64);
        if self.memory.is_some_and(|limit| resident() > limit) {
            return Some(Stop::Memory);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::Time)
    }

    /// Runs `work`, and trips `control` if a limit is reached meanwhile.
    pub fn enforce<T>(&self, control: &Control, work: impl FnOnce() -> T) -> T {
        if *self == Self::default() {
            return work();
        }
        thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                while done.recv_timeout(Self::PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if let Some(reason) = self.exceeded() {
                        return control.stop(reason);
                    }
                }
            });
            work()
        })
    }
}
