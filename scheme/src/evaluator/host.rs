//! The world outside an evaluated program: its command line and standard streams.

use std::io::{self, BufRead, BufReader, BufWriter, ErrorKind, Read, Write};

use super::Stop;

/// What a shell reports of a program that a closed pipe has ended.
const CLOSED_PIPE_STATUS: u8 = 141;

pub(super) struct Host<'a> {
    pub command_line: &'a [String],
    input: BufReader<&'a mut dyn Read>,
    output: BufWriter<&'a mut dyn Write>,
    errors: &'a mut dyn Write,
}

impl<'a> Host<'a> {
    pub fn new(
        command_line: &'a [String],
        input: &'a mut dyn Read,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
    ) -> Host<'a> {
        Host { command_line, input: BufReader::new(input), output: BufWriter::new(output), errors }
    }

    pub fn peek_byte(&mut self) -> Result<Option<u8>, Stop> {
        if self.input.buffer().is_empty() {
            // A prompt must show before the program waits.
            self.flush()?;
        }
        loop {
            match self.input.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) => return Err(Stop::because(format!("cannot read the input: {cause}"))),
            }
        }
    }

    pub fn read_byte(&mut self) -> Result<Option<u8>, Stop> {
        Ok(self.peek_byte()?.inspect(|_| self.input.consume(1)))
    }

    pub fn write(&mut self, is_error: bool, bytes: &[u8]) -> Result<(), Stop> {
        if is_error {
            self.flush()?;
            self.errors.write_all(bytes).map_err(failed_write)
        } else {
            self.output.write_all(bytes).map_err(failed_write)
        }
    }

    pub fn flush(&mut self) -> Result<(), Stop> {
        self.output.flush().map_err(failed_write)
    }
}

fn failed_write(cause: io::Error) -> Stop {
    match cause.kind() {
        ErrorKind::BrokenPipe => Stop::Exited(CLOSED_PIPE_STATUS),
        _ => Stop::because(format!("cannot write the output: {cause}")),
    }
}
