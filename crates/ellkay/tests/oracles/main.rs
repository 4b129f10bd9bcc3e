//! Random grammars and inputs against independent models.

mod context;
mod counts;
mod earley;
mod edges;
mod endings;
mod exactness;
mod generated;
mod large;
mod lexer;
mod messages;
mod model;
mod ports;
mod precedence;
mod sameness;
mod sentences;
mod support;
mod unbounded;
