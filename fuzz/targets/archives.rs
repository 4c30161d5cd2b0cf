#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    toyvm_fuzz::archives(data);
});
