//! A SAT-based classical planner.

mod branch;
mod compare;
mod control;
mod encode;
mod graph;
mod ground;
mod ids;
mod input;
mod pddl;
mod plan;
mod report;
mod sat;
mod search;
