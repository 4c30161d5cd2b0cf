//! Macros and includes.

use super::parts::Parts;
use super::{MACHINES, check_file, choose};
use toyvm_asm::assemble_with;

/// A source and the files that it may include, as [`Parts`], for the machine that the first byte chooses.
pub fn macros(data: &[u8]) -> bool {
    let (isa, data) = choose(MACHINES, data);
    let mut parts = Parts::of(data);
    let name = format!("main.{}", isa.description().source_extensions[0]);
    parts.0[0].0.clone_from(&name);
    let (_, bytes) = parts.first();
    if !check_file(&name, bytes, &parts) {
        return false;
    }
    let image = |name: &str, text: &str| {
        assemble_with(isa, name, text, &parts).program().map(|program| program.image().clone())
    };
    let once = format!(".include \"{name}\"\n");
    let included = image("outer", &once);
    assert_eq!(included, image("outer", &format!("{once}.include \"./sub/../{name}\"\n")), "a file is taken once");
    if let (Some(included), Some(direct)) = (included, str::from_utf8(bytes).ok().and_then(|text| image(&name, text))) {
        assert_eq!(included, direct, "a program means the same when it is included");
    }
    true
}
