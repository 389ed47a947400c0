//! The library as its users see it, with a module for each topic.

mod additions;
mod data;
mod depth;
mod environments;
mod errors;
mod explaining;
mod files;
mod host;
mod imports;
mod ladders;
mod limits;
mod loading;
mod macros;
mod manual;
mod maps;
mod memory;
mod natives;
mod origins;
mod rules;
mod shapes;
mod support;
mod tables;
mod tail_calls;
mod types;
mod values;
mod workloads;

// The examples hold their own tests.
#[path = "../../examples/tour.rs"]
mod tour;
#[path = "../../examples/underwriting/main.rs"]
mod underwriting;
