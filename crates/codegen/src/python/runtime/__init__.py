"""The parts of a generated module. Each depends only on those that mod.rs lists before it."""
