//! Any bytes, through the reader and the verifier of IR, and on to its interpreter and its printer.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| oatc::hold_for_ir(bytes));
