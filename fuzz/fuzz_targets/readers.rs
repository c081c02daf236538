//! Every reader, on any bytes. Run it with `scripts/fuzz.sh`.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sccbench::fuzzing::read_with_every_reader(bytes));
