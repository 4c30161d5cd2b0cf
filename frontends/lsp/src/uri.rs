//! From URIs to paths, and back.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use toyvm_asm::{Includes, NoFiles};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The path that a URI names, with `/` between its folders. Other schemes keep their own start, and so are on no disk.
pub(crate) fn path_of(uri: &str) -> String {
    let uri = uri.split(['?', '#']).next().unwrap_or(uri);
    let Some(rest) = uri.strip_prefix("file:") else { return uri.to_owned() };
    let path = percent_decode_str(rest.strip_prefix("//").filter(|it| it.starts_with('/')).unwrap_or(rest));
    let path = path.decode_utf8_lossy();
    let has_drive = path.get(2..4) == Some(":/");
    path[usize::from(has_drive && path.starts_with('/'))..].to_owned()
}

pub(crate) fn uri_of(path: &str) -> String {
    let path = NoFiles.identity(path);
    let start = if path.starts_with("//") {
        ""
    } else if path.starts_with('/') {
        "//"
    } else {
        "///"
    };
    format!("file:{start}{}", utf8_percent_encode(&path, ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::{path_of, uri_of};

    #[test]
    fn uris_and_paths_of_each_system() {
        for (uri, path) in [
            ("file:///home/a%20b/p.hmmm", "/home/a b/p.hmmm"),
            ("file:///c%3A/cs5/%C3%A9.hmmm", "c:/cs5/é.hmmm"),
            ("file://server/share/p.hal", "//server/share/p.hal"),
        ] {
            assert_eq!((path_of(uri), uri_of(path)), (path.to_owned(), uri.to_owned()));
        }
        assert_eq!(path_of("file:/C:/p.hmmm"), "C:/p.hmmm");
    }
}
