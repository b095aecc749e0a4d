//! Works on many horizons of one formula at once, since refuting a short horizon costs far more
//! than satisfying a long one.
//!
//! Horizons grow geometrically, and each gets a fixed fraction of the work of the one below. One
//! opens when its share would have paid for setting it up, so memory follows the time spent.

use super::rung::{Answer, Question, Rung};
use super::turns::Pace;
use crate::control::Stop;
use crate::sat::Var;
use crate::search::Effort;

/// A horizon opens when its share would have paid for setting it up this many times.
const PATIENCE: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub first: usize,
    /// The horizon whose refutation ends the search.
    pub last: usize,
    pub growth: f64,
    /// Shifts the horizons up by this fraction of a growth, to interleave with other ladders.
    pub offset: f64,
    /// A horizon's work relative to that of the next shorter one.
    pub decay: f64,
    pub memory_bytes: u64,
}

struct Open<'a> {
    rung: Rung<'a>,
    /// Work, the opening included, measured against the shares that apply now.
    work: f64,
}

pub struct Ladder<'a> {
    question: Question<'a>,
    schedule: Schedule,
    /// Shortest first.
    open: Vec<Open<'a>>,
    next: Option<usize>,
    /// The effort of the horizons that are no longer open.
    closed: Effort,
}

impl<'a> Ladder<'a> {
    pub fn new(question: Question<'a>, schedule: Schedule) -> Self {
        Self {
            question,
            schedule,
            open: Vec::new(),
            next: Some(schedule.first.min(schedule.last)),
            closed: Effort::default(),
        }
    }

    pub fn effort(&self) -> Effort {
        let mut effort = self.closed;
        self.open.iter().for_each(|open| effort += open.rung.effort());
        effort
    }

    /// Works until there is an answer, `budget` is spent or no horizon fits in memory. `report`
    /// hears of each slice of work.
    pub fn climb(
        &mut self,
        budget: u64,
        pace: &mut Pace,
        report: &mut impl FnMut(&Rung),
    ) -> Result<Answer, Stop> {
        let end = pace.spent().saturating_add(budget);
        while pace.spent() < end {
            let Some(place) = self.most_deserving(pace)? else {
                return Ok(if self.next.is_none() { Answer::Refuted } else { Answer::Unknown });
            };
            let Open { rung, work } = &mut self.open[place];
            let before = rung.work();
            let slice = self.question.opening_work(rung.horizon).max(20_000);
            let answer = rung.advance(slice, &pace.control);
            let spent = 100 + rung.work() - before;
            *work += spent as f64;
            report(rung);
            match answer {
                Answer::Plan(_) => return Ok(answer),
                Answer::Refuted => {
                    self.open.drain(..=place).for_each(|open| self.closed += open.rung.effort())
                }
                Answer::Unknown => {}
            }
            pace.spend(spent)?;
        }
        Ok(Answer::Unknown)
    }

    /// The place of the horizon that is furthest behind its share, which may be a new one.
    /// `None` if none is open and none can be opened.
    fn most_deserving(&mut self, pace: &mut Pace) -> Result<Option<usize>, Stop> {
        let Schedule { first, last, growth, offset, decay, .. } = self.schedule;
        let lead = |place: usize, work: f64| work / decay.powi(place as i32);
        let leads =
            self.open.iter().enumerate().map(|(place, open)| (place, lead(place, open.work)));
        let neediest = leads.min_by(|a, b| a.1.total_cmp(&b.1));
        let Some(horizon) = self.next else { return Ok(neediest.map(|(place, _)| place)) };
        let opening = self.question.opening_work(horizon);
        let fits = self.question.variable_count(horizon) <= Var::LIMIT;
        if let Some((place, least)) = neediest {
            let held: u64 = self.open.iter().map(|open| open.rung.memory_bytes()).sum();
            if held > self.schedule.memory_bytes && self.open.len() > 1 {
                // Learned clauses have used up the room: give up the longest horizon for now.
                self.next = self.open.pop().map(|open| open.rung.horizon);
                return Ok(Some(0));
            }
            let has_room = fits
                && held + 2 * self.question.expected_bytes(horizon) <= self.schedule.memory_bytes;
            if !has_room || lead(self.open.len(), PATIENCE * opening as f64) > least {
                return Ok(Some(place));
            }
        } else if !fits || self.question.expected_bytes(horizon) > self.schedule.memory_bytes {
            return Ok(None);
        }
        pace.spend(opening)?;
        let rung = self.question.open(horizon);
        self.open.push(Open { rung, work: opening as f64 });
        self.next = (horizon < last).then(|| {
            let powers = (0..).map(|power| {
                (first.max(1) as f64 * growth.powf(f64::from(power) + offset)) as usize
            });
            powers.into_iter().find(|&next| next > horizon).map_or(last, |next| next.min(last))
        });
        Ok(Some(self.open.len() - 1))
    }
}
