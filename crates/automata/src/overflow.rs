//! Which limit a mode's automaton passed, and which tokens took it there.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overflow {
    pub limit: Limit,
    /// The tokens most to blame, the worst first.
    pub culprits: Vec<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// `max_size`.
    Size,
    /// `max_states`.
    States,
    /// The work that `max_states` allows, spent on fewer but very large states.
    Work,
}
