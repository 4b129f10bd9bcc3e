//! The shipped grammars, as `build.rs` generates them with default options.

pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

#[cfg(java)]
pub mod java {
    include!(concat!(env!("OUT_DIR"), "/java.rs"));
}

#[cfg(feature = "languages")]
pub mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

#[cfg(feature = "languages")]
pub mod python {
    include!(concat!(env!("OUT_DIR"), "/python.rs"));
}

#[cfg(feature = "languages")]
pub mod toml {
    include!(concat!(env!("OUT_DIR"), "/toml.rs"));
}

#[cfg(feature = "languages")]
pub mod xml {
    include!(concat!(env!("OUT_DIR"), "/xml.rs"));
}
