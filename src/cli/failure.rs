//! How a command speaks and how it fails.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use crate::domain::Error;

pub type Outcome<T = ()> = Result<T, Failure>;

/// A message for the person at the terminal.
#[derive(Debug)]
pub struct Failure {
    message: Option<String>,
    code: u8,
}

impl Failure {
    /// The command worked, and has said all there is to say.
    pub fn answer_is_no() -> Self {
        Self { message: None, code: 3 }
    }

    /// For a wrong usage that only the server could tell. It exits as clap does.
    pub fn usage(message: String) -> Self {
        Self { message: Some(message), code: 2 }
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.message {
            eprintln!("error: {message}");
        }
        ExitCode::from(self.code)
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.message.as_deref().unwrap_or_default())
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { message: Some(message), code: 1 }
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        message.to_owned().into()
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.message().into()
    }
}

/// Prints a line. Unlike `println!`, it does not panic when the reader has gone, as `head` does.
pub fn print(line: impl Display) -> Outcome {
    match writeln!(std::io::stdout(), "{line}") {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {cause}").into())
        }
        _ => Ok(()),
    }
}
