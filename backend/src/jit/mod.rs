//! Running an image inside this process. All of the back end's `unsafe` is in this folder.

mod instance;
mod request;
mod results;

use std::ffi::{CString, OsString};
use std::sync::{Mutex, PoisonError};

use instance::Instance;
use request::Request;
use scheme::{Datum, Failure};

use crate::layout::{OUTCOME_FAILURE, OUTCOME_VALUE, REQUEST_POSITION, REQUEST_VALUE};
use crate::machine::Support;
use crate::{Error, Image, Object, Runtime};

impl Image {
    /// Runs the program as its executable would run, on this process's standard streams, and
    /// returns its exit status. The command line starts with the program's name.
    pub fn run(&self, command_line: &[OsString]) -> Result<u8, Error> {
        let environment = std::env::vars_os().map(|(mut setting, value)| {
            setting.extend(["=".into(), value]);
            setting
        });
        let text = |word: OsString| CString::new(word.into_encoded_bytes()).unwrap_or_default();
        let words: Vec<CString> = command_line.iter().cloned().map(text).collect();
        let settings: Vec<CString> = environment.map(text).collect();

        // What the kernel leaves on the stack of a new process.
        let mut block = vec![words.len() as i64];
        for texts in [&words, &settings] {
            block.extend(texts.iter().map(|text| text.as_ptr().expose_provenance() as i64));
            block.push(0);
        }
        let mut instance = Instance::load(self)?;
        // SAFETY: the block has the layout that this entry expects, and its texts outlive the call.
        Ok(unsafe { instance.enter(self, Support::StartProcess, block.as_mut_ptr()) } as u8)
    }
}

/// A program's goal, as a procedure from data to data.
pub struct Compiled {
    image: Image,
    stress: bool,
    /// Each call that is in progress needs a copy of the image to itself.
    idle: Mutex<Vec<Instance>>,
}

impl Compiled {
    pub fn new(runtime: &Runtime, object: &Object) -> Result<Compiled, Error> {
        let image = Image::link(runtime, object, &[])?;
        let idle = Mutex::new(vec![Instance::load(&image)?]);
        Ok(Compiled { image, stress: false, idle })
    }

    /// Makes calls collect garbage at every allocation, to test the collector.
    pub fn with_stress(self) -> Compiled {
        Compiled { stress: true, ..self }
    }

    /// Evaluates the value definitions and calls the goal, with fresh variables and a fresh heap.
    /// The result must be plain data without cycles; what it shares stays shared.
    pub fn call(&self, arguments: &[Datum]) -> Result<Datum, Failure> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let known = idle().pop();
        let mut instance =
            known.map_or_else(|| Instance::load(&self.image), Ok).map_err(failure)?;
        let mut request = Request::new(arguments, &self.image, instance.base(), self.stress);

        // SAFETY: the request has the layout that the entry expects. The values that it leaves
        // there lie in the instance, the request or the heap, which lasts until `FinishCall`.
        let result = unsafe {
            let outcome =
                instance.enter(&self.image, Support::StartCall, request.header.as_mut_ptr());
            let field = |index: i64| results::read(request.header[index as usize]);
            let result = match outcome {
                OUTCOME_VALUE => field(REQUEST_VALUE),
                OUTCOME_FAILURE => Err(Failure {
                    position: text(field(REQUEST_POSITION)),
                    message: text(field(REQUEST_VALUE)).unwrap_or_default(),
                }),
                _ => field(REQUEST_VALUE).and_then(|status| {
                    Err(failure(format!("the program exited with status {status}")))
                }),
            };
            instance.enter(&self.image, Support::FinishCall, request.header.as_mut_ptr());
            result
        };
        instance.reset();
        idle().push(instance);
        result
    }
}

fn text(datum: Result<Datum, Failure>) -> Option<String> {
    match datum {
        Ok(Datum::Str(text)) => Some(text.to_string()),
        _ => None,
    }
}

fn failure(message: impl ToString) -> Failure {
    Failure { position: None, message: message.to_string() }
}
