//! `ellkay lsp`: starts the language server.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::{Path, PathBuf};

use ellkay::internal::on_compiler_stack;
use ellkay_lsp::Editor;

use crate::compiler::CompileFlags;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::{input, terminal};

const EXAMPLES: &str = "\
An editor starts this command and talks to it on standard input and output.

Examples:
  ellkay lsp                           serve grammar files
  ellkay lsp --max-k 1                 report every decision that is not LL(1)
  ellkay lsp --grammar json.grammar    serve JSON files";

/// Run a language server, for grammar files or for a grammar's language
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Serve the language of this grammar, and follow changes to it
    #[arg(long, value_name = "G")]
    grammar: Option<PathBuf>,
    /// Talk on standard input and output, which is the default
    #[arg(long, conflicts_with_all = ["pipe", "socket", "port"])]
    stdio: bool,
    /// Connect to the editor's Unix socket file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["socket", "port"])]
    pipe: Option<PathBuf>,
    /// Connect to the editor's TCP port on 127.0.0.1
    #[arg(long, value_name = "PORT")]
    socket: Option<Option<u16>>,
    /// Another way to give the port for `--socket`
    #[arg(long)]
    port: Option<u16>,
    /// Exit when this process does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
    #[command(flatten)]
    compile: CompileFlags,
}

type Streams = (Box<dyn Read + Send>, Box<dyn Write>);

pub fn run(arguments: &Arguments) -> Outcome {
    let settings = arguments.compile.settings();
    arguments.grammar.as_deref().map_or(Ok(()), check_is_file)?;
    on_compiler_stack(&settings, || {
        let ((input, output), process_id) = (connect(arguments)?, arguments.client_process_id);
        let editor = Editor { input, output, process_id, log: terminal::error };
        let served = match &arguments.grammar {
            Some(grammar) => ellkay_lsp::serve_language(editor, grammar, settings),
            None => ellkay_lsp::serve(editor, settings.limits),
        };
        let was_shut_down = served.map_err(|error| {
            Failure::new(format!("the connection to the editor failed: {error}"))
        })?;
        // The protocol asks for status 1 if the client leaves without a shutdown.
        Ok(Verdict::faulty_if(!was_shut_down))
    })?
}

/// A grammar with errors may yet be mended, but a wrong path will not.
fn check_is_file(grammar: &Path) -> Result<(), Failure> {
    if input::is_stdin(grammar) {
        return Err(Failure::new("`--grammar` needs a file, which is read again when it changes"));
    }
    match grammar.metadata().map_err(|error| Failure::reading(grammar, error))?.is_file() {
        true => Ok(()),
        false => Err(Failure::new(format!("{} is not a regular file", grammar.display()))),
    }
}

fn connect(arguments: &Arguments) -> Result<Streams, Failure> {
    let (streams, place) = match (&arguments.pipe, arguments.socket.flatten().or(arguments.port)) {
        (Some(file), _) => (connect_to_file(file), file.display().to_string()),
        (None, Some(port)) => (connect_to_port(port), format!("port {port}")),
        (None, None) if arguments.socket.is_some() => {
            return Err(Failure::new("`--socket` needs a port, after it or in `--port`"));
        }
        (None, None) => return Ok((Box::new(io::stdin()), Box::new(io::stdout()))),
    };
    streams.map_err(|error| Failure::new(format!("cannot connect to {place}: {error}")))
}

fn connect_to_port(port: u16) -> io::Result<Streams> {
    let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    // An answer often follows diagnostics at once, and must not wait for their acknowledgement.
    stream.set_nodelay(true)?;
    Ok((Box::new(stream.try_clone()?), Box::new(stream)))
}

#[cfg(unix)]
fn connect_to_file(file: &Path) -> io::Result<Streams> {
    let stream = std::os::unix::net::UnixStream::connect(file)?;
    Ok((Box::new(stream.try_clone()?), Box::new(stream)))
}

/// A named pipe that the standard library opens cannot be written while a thread waits to read it.
#[cfg(not(unix))]
fn connect_to_file(_: &Path) -> io::Result<Streams> {
    Err(io::Error::other("`--pipe` needs Unix; use `--stdio` or `--socket`"))
}
