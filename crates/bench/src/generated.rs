//! The shipped grammars, as `build.rs` generates them with default options.

pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}
