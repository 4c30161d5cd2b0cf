//! Prepares what is built into the executable.

use std::path::PathBuf;
use std::{env, fs};

/// Names a toyvm that Gradescope can use, for builds that it cannot run: one for Linux on x86-64, or the sources.
const FOR_BUNDLES: &str = "TOYVM_FOR_BUNDLES";

fn main() {
    println!("cargo::rerun-if-env-changed={FOR_BUNDLES}");
    let bytes = env::var(FOR_BUNDLES).ok().filter(|path| !path.is_empty()).map(|path| {
        println!("cargo::rerun-if-changed={path}");
        fs::read(&path).unwrap_or_else(|error| panic!("cannot read {path}, which {FOR_BUNDLES} names: {error}"))
    });
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets this"));
    fs::write(folder.join("for-bundles"), bytes.unwrap_or_default()).expect("Cargo's folder can be written");
}
