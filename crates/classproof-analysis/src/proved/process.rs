//! One running reference, and the messages to and from it: a tag, four bytes of length, a payload.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Instant;

const GREETING: &[u8] = b"classproof-reference 1\n";
/// The reference sends only names and answers, which are short.
const LONGEST_PAYLOAD: u32 = 1 << 17;

pub(super) type Packet = (u8, Vec<u8>);

#[derive(Debug, thiserror::Error)]
pub(super) enum ProcessError {
    #[error("it cannot be started: {0}")]
    Start(io::Error),
    #[error("it does not speak version 1 of the protocol")]
    Greeting,
    #[error("it has ended ({0})")]
    Ended(String),
    #[error("it has sent what is no answer")]
    Garbage,
    #[error("it does not answer")]
    Timeout,
}

/// The process ends when this is dropped.
pub(super) struct Process {
    child: Child,
    requests: Sender<Packet>,
    /// The first stands for the greeting. The channel closes when a pipe does.
    replies: Receiver<Result<Packet, ProcessError>>,
}

impl Process {
    pub(super) fn start(mut command: Command, deadline: Instant) -> Result<Self, ProcessError> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().map_err(ProcessError::Start)?;
        let input = child.stdin.take().expect("stdin is piped");
        let output = BufReader::new(child.stdout.take().expect("stdout is piped"));
        let ((requests, to_send), (received, replies)) = (channel(), channel());
        let mut process = Self { child, requests, replies };
        // A pipe cannot be read or written with a deadline, but a channel can.
        let relay = move || relay(input, output, &to_send, &received);
        thread::Builder::new().spawn(relay).map_err(ProcessError::Start)?;
        process.receive(deadline)?;
        Ok(process)
    }

    pub(super) fn exchange(
        &mut self,
        message: Packet,
        deadline: Instant,
    ) -> Result<Packet, ProcessError> {
        // If the relay is gone, receiving says why.
        let _ = self.requests.send(message);
        self.receive(deadline)
    }

    fn receive(&mut self, deadline: Instant) -> Result<Packet, ProcessError> {
        let timeout =
            deadline.checked_duration_since(Instant::now()).ok_or(ProcessError::Timeout)?;
        self.replies.recv_timeout(timeout).map_err(|error| match error {
            RecvTimeoutError::Timeout => ProcessError::Timeout,
            RecvTimeoutError::Disconnected => ProcessError::Ended(self.stop()),
        })?
    }

    /// Kills the process, and tells how it has ended.
    fn stop(&mut self) -> String {
        let status = self.child.kill().and_then(|()| self.child.wait());
        status.map_or_else(|error| error.to_string(), |status| status.to_string())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Passes requests to the process and its replies back, until either side hangs up.
fn relay(
    mut input: impl Write,
    mut output: impl BufRead,
    requests: &Receiver<Packet>,
    replies: &Sender<Result<Packet, ProcessError>>,
) -> Option<()> {
    let mut greeting = Vec::new();
    output.by_ref().take(GREETING.len() as u64).read_until(b'\n', &mut greeting).ok()?;
    let greeted =
        if greeting == GREETING { Ok(Packet::default()) } else { Err(ProcessError::Greeting) };
    replies.send(greeted).ok()?;
    for (tag, payload) in requests {
        let length = u32::try_from(payload.len()).ok()?.to_be_bytes();
        input.write_all(&[&[tag][..], &length, &payload].concat()).ok()?;
        replies.send(read_message(&mut output).ok()?.ok_or(ProcessError::Garbage)).ok()?;
    }
    None
}

/// Reads one packet. It gives `None` if the length is more than any packet has.
fn read_message(output: &mut impl Read) -> io::Result<Option<Packet>> {
    let mut head = [0; 5];
    output.read_exact(&mut head)?;
    let [tag, length @ ..] = head;
    let length @ ..=LONGEST_PAYLOAD = u32::from_be_bytes(length) else { return Ok(None) };
    let mut payload = vec![0; length as usize];
    output.read_exact(&mut payload)?;
    Ok(Some((tag, payload)))
}
