//! The signature of a jar, which no changed class would match.

/// Whether an entry is a signature file or block.
pub(super) fn is_part_of_signature(path: &[u8]) -> bool {
    let path = path.to_ascii_uppercase();
    let Some(name) = path.strip_prefix(b"META-INF/").filter(|name| !name.contains(&b'/')) else {
        return false;
    };
    name.starts_with(b"SIG-")
        || [".SF", ".RSA", ".DSA", ".EC"].iter().any(|end| name.ends_with(end.as_bytes()))
}

/// Whether this is a `.SF` file. Without one, a key in `META-INF` is a resource like any other.
pub(super) fn is_signature_file(path: &[u8]) -> bool {
    is_part_of_signature(path) && path.to_ascii_uppercase().ends_with(b".SF")
}

/// Drops the digests of entries, and the sections that then say nothing. The rest keeps its bytes.
pub(super) fn without_digests(manifest: &[u8]) -> Vec<u8> {
    let (mut kept, mut section): (Vec<u8>, Vec<u8>) = Default::default();
    let (mut is_main, mut says_something, mut is_digest) = (true, false, false);
    for line in lines(manifest) {
        if !line.starts_with(b" ") {
            let name = line.split(|&byte| byte == b':').next().unwrap_or(line).to_ascii_uppercase();
            is_digest = !is_main && name.ends_with(b"-DIGEST");
            says_something |= !is_digest && name != b"NAME" && !is_blank(line);
        }
        if !is_digest {
            section.extend_from_slice(line);
        }
        if is_blank(line) {
            kept.extend(section.drain(..).filter(|_| is_main || says_something));
            (is_main, says_something) = (false, false);
        }
    }
    kept.extend(section.into_iter().filter(|_| is_main || says_something));
    kept
}

/// The lines of a text, each with its end, which is CRLF, LF or CR.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|&last, &next| last != b'\n' && (last != b'\r' || next == b'\n'))
}

fn is_blank(line: &[u8]) -> bool {
    matches!(line, b"\r\n" | b"\n" | b"\r")
}
