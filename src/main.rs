//! The `satplan` program. All of it lives in the library's `cli` module.

#[global_allocator]
static ALLOCATOR: satplan::cli::Allocator = satplan::cli::Allocator;

fn main() {
    satplan::cli::main()
}
