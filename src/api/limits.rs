//! Time and memory limits. They are watched from outside the work, which only polls a [`Control`].

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::control::{Control, Stop};
use crate::machine;

/// The growth after which the machine is asked again what it has left.
const PROBE_BYTES: u64 = 8 << 20;
/// Enough for what a run still takes between a stop request and its end.
const MAX_RESERVE_BYTES: u64 = 512 << 20;
const WATCHER_STACK_BYTES: usize = 256 << 10;

#[derive(Debug, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    /// On the resident memory of the whole process, in bytes.
    pub memory: Option<u64>,
    /// The memory that must stay free, since other processes may grow during the run too.
    reserve: Option<u64>,
    /// Our resident memory when the machine last had its reserve.
    probed_at: AtomicU64,
}

impl Limits {
    /// How often to look. In this time a program touches some ten megabytes at most.
    pub const PERIOD: Duration = Duration::from_millis(5);

    /// The time counts from now.
    pub fn new(time: Option<Duration>, memory: Option<u64>) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { deadline, memory, ..Self::default() }
    }

    /// Lowers the memory limit to what the machine can give. `address_space` is how much of that
    /// the run may fill, if it is limited.
    pub fn within_machine(self, address_space: Option<u64>) -> Self {
        self.within(machine::resident(), machine::free_memory(), address_space)
    }

    fn within(self, resident: u64, free: Option<u64>, address_space: Option<u64>) -> Self {
        let room = free.into_iter().chain(address_space).min();
        // The margin is for what is not counted as resident, or grows between two looks.
        let usable = room.map(|room| resident + (room - room / 16));
        Self {
            memory: self.memory.into_iter().chain(usable).min(),
            reserve: free.map(|free| MAX_RESERVE_BYTES.min(free / 32)),
            probed_at: resident.into(),
            ..self
        }
    }

    pub fn exceeded(&self) -> Option<Stop> {
        if self.memory.is_some() && self.is_too_much(machine::resident(), machine::free_memory) {
            return Some(Stop::Memory);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Stop::Time)
    }

    /// A run that does not grow is never stopped for what others take.
    fn is_too_much(&self, resident: u64, free: impl FnOnce() -> Option<u64>) -> bool {
        if self.memory.is_some_and(|limit| resident > limit) {
            return true;
        }
        let probed_at = self.probed_at.fetch_min(resident, Ordering::Relaxed);
        let Some(reserve) = self.reserve.filter(|_| resident >= probed_at + PROBE_BYTES) else {
            return false;
        };
        let is_short = free().is_some_and(|free| free < reserve);
        if !is_short {
            self.probed_at.store(resident, Ordering::Relaxed);
        }
        is_short
    }

    /// Runs `work`, and trips `control` if a limit is reached meanwhile.
    pub fn enforce<T>(&self, control: &Control, work: impl FnOnce() -> T) -> T {
        if self.deadline.is_none() && self.memory.is_none() {
            return work();
        }
        thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            let watch = move || {
                while done.recv_timeout(Self::PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if let Some(reason) = self.exceeded() {
                        return control.stop(reason);
                    }
                }
            };
            let watcher = thread::Builder::new().stack_size(WATCHER_STACK_BYTES);
            if watcher.spawn_scoped(scope, watch).is_err() {
                control.stop(Stop::Memory);
            }
            work()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MEGA: u64 = 1 << 20;

    #[test]
    fn the_limit_is_the_least_of_the_callers_and_the_machines() {
        let limit = |given, free, address_space| {
            Limits::new(None, given).within(5000, free, address_space).memory
        };
        assert_eq!(limit(None, None, None), None);
        assert_eq!(limit(None, Some(1600), None), Some(6500));
        assert_eq!(limit(Some(9000), Some(1600), Some(160)), Some(5150));
        assert_eq!(limit(Some(70), Some(1600), None), Some(70));
    }

    #[test]
    fn a_growing_run_stops_when_others_have_filled_the_machine() {
        let limits = Limits::default().within(10 * MEGA, Some(3200 * MEGA), None);
        let is_too_much =
            |resident, free| limits.is_too_much(resident * MEGA, || Some(free * MEGA));
        assert!(!is_too_much(500, 101));
        assert!(!is_too_much(501, 99));
        assert!(is_too_much(510, 99));
        assert!(is_too_much(3011, 5000));
    }
}
