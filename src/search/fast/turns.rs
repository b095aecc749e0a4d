//! Shares a number of cores among strategies, by work done rather than by the clock.
//!
//! Each strategy is straight-line code on a thread of its own, which runs only while it holds a
//! turn. With one core exactly one runs at a time, in an order that depends on nothing but the work
//! they report, so runs repeat.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::control::{Control, Stop};

/// The least work in a turn. A unit of work is about as much as a tick of the solver.
const QUANTUM: u64 = 200_000;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Waiting,
    Running,
    Done,
}

struct Seat {
    status: Status,
    /// Work done, divided by the strategy's share.
    used: f64,
}

pub struct Turns {
    seats: Mutex<Vec<Seat>>,
    changed: Condvar,
    cores: usize,
}

impl Turns {
    pub fn new(strategies: usize, cores: usize) -> Self {
        let seats = (0..strategies).map(|_| Seat { status: Status::Waiting, used: 0.0 }).collect();
        Self { seats: Mutex::new(seats), changed: Condvar::new(), cores }
    }

    /// Waits for the first turn of strategy number `seat`.
    pub fn join(&self, seat: usize, share: f64, control: Control) -> Pace<'_> {
        self.wait_for_turn(seat, self.lock());
        Pace { turns: Some((self, seat)), control, share, spent: 0, reported: 0 }
    }

    pub fn leave(&self, seat: usize) {
        let mut seats = self.lock();
        seats[seat].status = Status::Done;
        self.deal(&mut seats);
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Seat>> {
        self.seats.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn deal(&self, seats: &mut [Seat]) {
        while seats.iter().filter(|seat| seat.status == Status::Running).count() < self.cores {
            let waiting = seats.iter_mut().filter(|seat| seat.status == Status::Waiting);
            let Some(seat) = waiting.min_by(|a, b| a.used.total_cmp(&b.used)) else { break };
            seat.status = Status::Running;
        }
        self.changed.notify_all();
    }

    fn wait_for_turn(&self, seat: usize, mut seats: MutexGuard<'_, Vec<Seat>>) {
        self.deal(&mut seats);
        drop(self.changed.wait_while(seats, |seats| seats[seat].status != Status::Running));
    }
}

/// A strategy's account of its work, and its place in the turns.
pub struct Pace<'a> {
    turns: Option<(&'a Turns, usize)>,
    pub control: Control,
    /// Its weight against the other strategies, which it may change as it goes.
    pub share: f64,
    spent: u64,
    reported: u64,
}

impl Pace<'_> {
    /// For work that takes no turns.
    pub fn alone(control: Control) -> Self {
        Self { turns: None, control, share: 1.0, spent: 0, reported: 0 }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Books work, and waits if it is another strategy's turn. Booking a large piece before doing
    /// it lets the others try their luck first.
    pub fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.spent += work;
        self.control.check()?;
        if let Some((turns, seat)) = self.turns
            && self.spent - self.reported >= QUANTUM
        {
            let mut seats = turns.lock();
            seats[seat].used += (self.spent - self.reported) as f64 / self.share;
            seats[seat].status = Status::Waiting;
            self.reported = self.spent;
            turns.wait_for_turn(seat, seats);
        }
        self.control.check()
    }
}

impl Drop for Pace<'_> {
    fn drop(&mut self) {
        if let Some((turns, seat)) = self.turns {
            turns.leave(seat);
        }
    }
}
