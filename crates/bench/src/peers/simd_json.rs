//! simd-json's tape, with all its buffers kept from one call to the next.

use simd_json::{Buffers, Tape};
use std::cell::Cell;

thread_local! {
    static KEPT: Cell<Option<(Vec<u8>, Buffers, Tape<'static>)>> = const { Cell::new(None) };
}

/// It decodes strings in place, so the text is copied first.
pub fn tape_length(text: &str) -> Option<usize> {
    let (mut copy, mut buffers, tape) =
        KEPT.take().unwrap_or_else(|| (Vec::new(), Buffers::default(), Tape::null()));
    copy.clear();
    copy.extend_from_slice(text.as_bytes());
    let mut tape = tape.reset();
    let length = simd_json::fill_tape(&mut copy, &mut buffers, &mut tape).map(|()| tape.0.len());
    let tape = tape.reset();
    KEPT.set(Some((copy, buffers, tape)));
    length.ok()
}
