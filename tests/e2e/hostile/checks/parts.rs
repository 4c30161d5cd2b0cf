//! Several files in one input.

use toyvm_asm::{Includes, NoFiles};

/// The files of an input, in which a line `=== NAME` begins each but the first. The first line is the first name.
pub(super) struct Parts(pub(super) Vec<(String, Vec<u8>)>);

impl Parts {
    pub(super) fn of(data: &[u8]) -> Parts {
        let mut parts: Vec<(String, Vec<u8>)> = Vec::new();
        for line in data.split_inclusive(|&byte| byte == b'\n') {
            match (line.strip_prefix(b"=== "), parts.last_mut()) {
                (None, Some((_, content))) => content.extend(line),
                (name, _) => parts
                    .push((String::from_utf8_lossy(name.unwrap_or(line)).trim_end_matches('\n').into(), Vec::new())),
            }
        }
        parts.resize(parts.len().max(1), Default::default());
        Parts(parts)
    }

    pub(super) fn first(&self) -> (&str, &[u8]) {
        (&self.0[0].0, &self.0[0].1)
    }
}

impl Includes for Parts {
    fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        let wanted = NoFiles.identity(name);
        let found = self.0.iter().find(|(name, _)| *name == wanted);
        found.map(|(_, content)| content.clone()).ok_or("there is no such file\ncheck its name".into())
    }
}
