//! Moves bytes between the module and JavaScript. The other side is `playground/src/compiler/instance.ts`.

// Rust counts any export or import as unsafe, since it cannot check the other side.
#![allow(unsafe_code)]

use serde_json::json;

use super::request::Request;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Channel {
    Answer = 0,
    Output = 1,
    Errors = 2,
    Panic = 3,
}

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Writes the request from `start` on.
    fn fill(start: *mut u8);
    /// Only copies these bytes.
    safe fn receive(channel: u32, start: *const u8, length: usize);
}

pub fn send(channel: Channel, bytes: &[u8]) {
    receive(channel as u32, bytes.as_ptr(), bytes.len());
}

/// Answers a request of so many bytes.
#[unsafe(no_mangle)]
extern "C" fn answer(length: usize) {
    std::panic::set_hook(Box::new(|panic| send(Channel::Panic, panic.to_string().as_bytes())));
    let mut bytes = vec![0; length];
    // SAFETY: The page writes just the `length` bytes that it has announced.
    unsafe { fill(bytes.as_mut_ptr()) };
    let request: Request =
        serde_json::from_slice(&bytes).expect("the page should keep to the protocol");
    let reply = match super::answer(&request) {
        Ok(answer) => json!({ "answer": answer }),
        Err(refusal) => json!({ "refusal": refusal }),
    };
    send(Channel::Answer, reply.to_string().as_bytes());
}
