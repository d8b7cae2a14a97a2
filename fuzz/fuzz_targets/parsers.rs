//! Gives each input to every parser of `pac-sim`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pac_sim::internal::parse_as_everything(bytes);
});
