//! What generated code needs to know about the runtime that it is linked with.

/// Refuses code that was generated for a newer runtime. A macro does it, since its error comes
/// before those about missing items.
#[doc(hidden)]
#[macro_export]
macro_rules! require_format {
    (1) => {};
    (2) => {};
    ($newer:literal) => {
        compile_error!(
            "this parser was generated for a newer ellkay-runtime than the one linked: \
             update ellkay-runtime to the version of the ellkay that generated it"
        );
    };
}

/// Keeps the items only if the runtime has the feature `std`.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! with_std {
    ($($item:item)*) => { $($item)* };
}

/// Keeps the items only if the runtime has the feature `std`.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! with_std {
    ($($item:item)*) => {};
}
