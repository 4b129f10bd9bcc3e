//! Runs jobs on several threads, and hands on their messages as if they had run one after another.
//!
//! Each job has a short channel of its own, and the channels are read in the order of the jobs. A job
//! that gets too far ahead waits, so memory is bounded however much the jobs have to say.

use std::sync::Mutex;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::{iter, thread};

use crate::outcome::Failure;

/// How many jobs may have begun after the one whose messages are due.
const MOST_AHEAD: usize = 1024;
/// How many messages one of them may hold.
const MOST_HELD: usize = 4;

/// Nobody takes messages any more, so the job can stop.
pub struct Unwanted;

pub type Post<'a, M> = &'a dyn Fn(M) -> Result<(), Unwanted>;

/// It stops at the first failure of `take`.
pub fn run<J, M: Send>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    work: impl Fn(J, Post<M>) -> Result<(), Unwanted> + Sync,
    take: impl FnMut(M) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (announce, channels) = sync_channel(MOST_AHEAD);
    let jobs = Mutex::new(jobs.fuse());
    let worker = |announce: SyncSender<_>| -> Option<()> {
        loop {
            // The lock is held until the channel is announced, so that those are in order too.
            let mut jobs = jobs.lock().ok()?;
            let (job, (sender, receiver)) = (jobs.next()?, sync_channel(MOST_HELD));
            announce.send(receiver).ok()?;
            drop(jobs);
            work(job, &|message| sender.send(message).map_err(|_| Unwanted)).ok()?;
        }
    };
    thread::scope(|scope| {
        for (started, announce) in iter::repeat_n(announce, threads).enumerate() {
            match thread::Builder::new().spawn_scoped(scope, || worker(announce)) {
                Ok(_) => {}
                Err(_) if started > 0 => break,
                Err(error) => return Err(Failure::new(format!("cannot start a thread: {error}"))),
            }
        }
        channels.into_iter().flatten().try_for_each(take)
    })
}
