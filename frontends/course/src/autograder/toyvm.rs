//! The toyvm that an autograder brings along.

use object::LittleEndian;
use object::elf::{EM_X86_64, FileHeader64, VER_FLG_WEAK};
use object::read::elf::FileHeader;

/// That of Ubuntu 22.04, Gradescope's default base image.
const DEFAULT_GLIBC: (u32, u32) = (2, 35);

/// An executable for Linux on x86-64, or sources that `setup.sh` builds.
pub struct Toyvm {
    bytes: Vec<u8>,
    is_source: bool,
    glibc: Option<(u32, u32)>,
}

impl Toyvm {
    /// Tells an executable from a `.tar.gz` by content. A reason for refusing it reads on from the file's name.
    pub fn new(bytes: Vec<u8>) -> Result<Toyvm, String> {
        if bytes.starts_with(b"\x1F\x8B") {
            return Ok(Toyvm { bytes, is_source: true, glibc: None });
        }
        let header = FileHeader64::<LittleEndian>::parse(&*bytes).ok();
        let Some(header) =
            header.filter(|header| header.endian().is_ok() && header.e_machine(LittleEndian) == EM_X86_64)
        else {
            return Err("is neither an executable for Linux on x86-64 nor a .tar.gz of toyvm's sources".into());
        };
        let glibc = needed_glibc(header, &bytes).map_err(|_| "is a damaged executable")?;
        Ok(Toyvm { bytes, is_source: false, glibc })
    }

    /// Why it would not start on Gradescope's default base image, and the ways out.
    pub fn warning(&self) -> Option<String> {
        let ((major, minor), (default_major, default_minor)) =
            (self.glibc.filter(|&needed| needed > DEFAULT_GLIBC)?, DEFAULT_GLIBC);
        Some(format!(
            "the bundled toyvm needs glibc {major}.{minor}, and Gradescope's default base image, Ubuntu 22.04, has \
             {default_major}.{default_minor}; choose a newer base image when you upload the autograder, or give \
             --toyvm a .tar.gz of toyvm's sources"
        ))
    }

    /// Its name, bytes and mode in the archive.
    pub(super) fn entry(&self) -> (&str, &[u8], u32) {
        if self.is_source { ("toyvm.tar.gz", &self.bytes, 0o644) } else { ("toyvm", &self.bytes, 0o755) }
    }
}

/// The newest version that the loader insists on; none for a static executable.
fn needed_glibc(header: &FileHeader64<LittleEndian>, bytes: &[u8]) -> object::Result<Option<(u32, u32)>> {
    let sections = header.sections(LittleEndian, bytes)?;
    let Some((mut libraries, names)) = sections.gnu_verneed(LittleEndian, bytes)? else { return Ok(None) };
    let (names, mut newest) = (sections.strings(LittleEndian, bytes, names)?, None);
    while let Some((_, mut versions)) = libraries.next()? {
        while let Some(version) = versions.next()? {
            if !version.vna_flags.get(LittleEndian).contains(VER_FLG_WEAK) {
                newest = newest.max(glibc_version(version.name(LittleEndian, names)?));
            }
        }
    }
    Ok(newest)
}

fn glibc_version(name: &[u8]) -> Option<(u32, u32)> {
    let mut numbers = str::from_utf8(name).ok()?.strip_prefix("GLIBC_")?.split('.').map(|number| number.parse().ok());
    Some((numbers.next()??, numbers.next()??))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_glibc_newer_than_the_default_images_is_warned_of() {
        let warning =
            |name: &str| Toyvm { bytes: Vec::new(), is_source: false, glibc: glibc_version(name.as_bytes()) }.warning();
        assert_eq!(
            ["GLIBC_2.2.5", "GLIBC_2.4", "GLIBC_2.35", "GLIBC_PRIVATE", "GCC_4.2.0"].map(warning),
            [const { None }; 5]
        );
        assert!(warning("GLIBC_2.39").unwrap().contains("needs glibc 2.39"));
    }

    #[test]
    #[cfg(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu", not(target_feature = "crt-static")))]
    fn a_real_executable_tells_its_glibc() {
        let mut bytes = std::fs::read(std::env::current_exe().unwrap()).unwrap();
        assert!(Toyvm::new(bytes.clone()).unwrap().glibc >= Some((2, 17)));
        assert!(Toyvm::new(bytes[..1000].to_vec()).is_err());
        // The number of the processor, as for ARM.
        bytes[18] = 183;
        assert!(Toyvm::new(bytes).is_err());
    }
}
