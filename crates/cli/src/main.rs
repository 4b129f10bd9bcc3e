//! The `ellkay` command.

fn main() {}
