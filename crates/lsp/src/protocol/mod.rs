//! The Language Server Protocol 3.17, apart from any one language: messages, the lifecycle, and the
//! open documents. A language plugs in as a `server::Service`.

pub mod client;
mod connection;
pub mod documents;
mod framing;
pub mod markup;
pub mod message;
pub mod position;
pub mod semantic_tokens;
pub mod server;
pub mod uri;
