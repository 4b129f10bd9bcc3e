//! Times JSON events through `next()`: `timer FILE`.
//!
//! Each line on standard input asks for one round. The answer is a line with the round's CPU time
//! in nanoseconds, the number of events with trivia, and the sum of the tokens' end offsets.

mod json;

use std::ffi::{c_int, c_long};
use std::hint::black_box;
use std::io;

#[repr(C)]
#[derive(Default)]
struct Timespec {
    seconds: c_long,
    nanoseconds: c_long,
}

const THREAD_CPU_CLOCK: c_int = if cfg!(target_os = "macos") { 16 } else { 3 };

extern "C" {
    fn clock_gettime(clock: c_int, time: &mut Timespec) -> c_int;
}

fn cpu_nanoseconds() -> u64 {
    let mut time = Timespec::default();
    // SAFETY: the call writes only to `time`, which has the layout of C's `timespec`.
    assert_eq!(unsafe { clock_gettime(THREAD_CPU_CLOCK, &mut time) }, 0);
    time.seconds as u64 * 1_000_000_000 + time.nanoseconds as u64
}

/// The input is bytes, so that this side checks UTF-8 as the other targets do.
#[inline(never)]
fn round(input: &[u8]) -> (u64, u64) {
    let (mut events, mut ends) = (0, 0);
    for event in json::events(input) {
        events += 1;
        if let json::Event::Token(token) = event {
            ends += token.span().end as u64;
        }
    }
    (events, ends)
}

fn main() -> io::Result<()> {
    let path = std::env::args_os().nth(1).ok_or(io::Error::other("usage: timer FILE"))?;
    let input = std::fs::read(path)?;
    for request in io::stdin().lines() {
        request?;
        let began = cpu_nanoseconds();
        let (events, ends) = black_box(round(black_box(&input)));
        println!("{} {events} {ends}", cpu_nanoseconds() - began);
    }
    Ok(())
}
