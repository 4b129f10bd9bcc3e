//! The shipped grammars, as `build.rs` generates them with default options.

macro_rules! generated {
    ($($name:ident)*) => {
        $(pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        })*
    };
}

generated!(json);
#[cfg(feature = "languages")]
generated!(go java javascript lua python sqlite toml xml);
#[cfg(specified_java)]
generated!(specified_java);
