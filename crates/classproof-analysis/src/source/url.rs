//! The URLs by which one jar refers to others, resolved as `java.net.URL` resolves them.
//!
//! That class follows RFC 2396, and not the WHATWG's standard that the `url` crate implements.

use std::path::{Component, Path, PathBuf};

use crate::system::System;

/// The JVM has a handler for these, but follows none of them from a local jar.
const FOREIGN_SCHEMES: [&str; 6] = ["http", "https", "ftp", "jmod", "jrt", "mailto"];
/// The last release that is known to follow a `jar:` URL, and to find no jar if a fragment follows.
const LAST_WITH_JAR_URLS: u16 = 11;
/// The first release that is known to pass over a URL with a malformed escape.
const FIRST_TO_SKIP_BAD_ESCAPES: u16 = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum UrlError {
    #[error("is no URL of a scheme that the JVM knows, so it refuses the jar")]
    Scheme,
    #[error("has a `%` that starts no escape of UTF-8, so the JVM throws when it searches there")]
    Escape,
}

/// A `file:` URL. It stays text, since the URLs in the jar that it names are resolved against that.
#[derive(Clone, Debug)]
pub(super) struct FileUrl {
    /// The real directory at which `text` starts, or nothing if that is absolute.
    start: PathBuf,
    /// The rest of its path, still with its escapes.
    text: String,
    /// The file that it names.
    pub(super) path: PathBuf,
}

impl FileUrl {
    /// The URL of a file with this real path.
    pub(super) fn of(real: PathBuf) -> Self {
        Self { start: real.parent().unwrap_or(&real).into(), text: String::new(), path: real }
    }

    /// A URL that ends in a slash is a directory, and any other is a jar.
    pub(super) fn is_directory(&self) -> bool {
        self.text.is_empty() || self.text.ends_with('/')
    }

    /// Resolves `url` against this one. The result is `None` if the JVM passes over it.
    pub(super) fn resolve(&self, url: &str, release: u16) -> Result<Option<Self>, UrlError> {
        let url = strip_scheme(url, "url").unwrap_or(url);
        let (url, fragment) = url.split_at(url.find('#').unwrap_or(url.len()));
        let Some(text) = file_path(url, release)?.filter(|text| !text.is_empty()) else {
            return Ok(None);
        };
        // In an absolute URL the JVM leaves `..` to the file system, which follows links first.
        let (start, text) =
            if text.starts_with('/') { (PathBuf::new(), text.into()) } else { self.join(text) };
        let Some(decoded) = decode(&text) else {
            return (release >= FIRST_TO_SKIP_BAD_ESCAPES).then_some(None).ok_or(UrlError::Escape);
        };
        let path = match start.has_root() {
            true => start.join(decoded.trim_start_matches('/')),
            false => absolute_path(&decoded, System::HOST).into(),
        };
        let url = Self { start, text, path };
        Ok(match url.is_directory() {
            true => Some(Self { path: lenient_path(&url.path), ..url }),
            false => (fragment.is_empty() || release > LAST_WITH_JAR_URLS).then_some(url),
        })
    }

    /// The start and the text of a relative path. A directory before `..` need not exist, and is not
    /// followed if it is a link.
    fn join(&self, relative: &str) -> (PathBuf, String) {
        let (mut start, mut kept) = (self.start.clone(), Vec::new());
        let directory = &self.text[..self.text.rfind('/').map_or(0, |slash| slash + 1)];
        let text = [directory, relative].concat();
        for segment in text.split('/') {
            match segment {
                "." => {}
                ".." if kept == [""] && !start.has_root() => {}
                ".." if kept.pop().is_some() => {}
                ".." => _ = start.pop(),
                _ => kept.push(segment),
            }
        }
        if matches!(text.rsplit('/').next(), Some("." | "..")) {
            kept.push("");
        }
        (start, kept.join("/"))
    }
}

/// The path of a URL that names a file on this machine, still with its escapes.
fn file_path(url: &str, release: u16) -> Result<Option<&str>, UrlError> {
    if let Some(inner) = strip_scheme(url, "jar") {
        let (jar, entry) = inner.split_once("!/").ok_or(UrlError::Scheme)?;
        let path = plain_path(scheme(jar).and(Some(jar)).ok_or(UrlError::Scheme)?)?;
        let is_followed = release <= LAST_WITH_JAR_URLS && entry.is_empty();
        return Ok(path.filter(|path| is_followed && path.starts_with('/')));
    }
    plain_path(url)
}

fn plain_path(url: &str) -> Result<Option<&str>, UrlError> {
    let rest = match scheme(url) {
        None => url,
        Some(it) if FOREIGN_SCHEMES.iter().any(|known| it.eq_ignore_ascii_case(known)) => {
            return Ok(None);
        }
        Some(_) => strip_scheme(url, "file").ok_or(UrlError::Scheme)?,
    };
    let Some(rest) = rest.strip_prefix("//") else { return Ok(Some(rest)) };
    let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    Ok((host.is_empty() || host.eq_ignore_ascii_case("localhost")).then_some(path))
}

fn scheme(url: &str) -> Option<&str> {
    let (scheme, _) = url.split_once(':')?;
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '+' | '-' | '.');
    (scheme.starts_with(char::is_alphabetic) && scheme.chars().all(is_part)).then_some(scheme)
}

fn strip_scheme<'a>(url: &'a str, wanted: &str) -> Option<&'a str> {
    url.split_once(':').filter(|it| it.0.eq_ignore_ascii_case(wanted)).map(|(_, rest)| rest)
}

fn decode(path: &str) -> Option<String> {
    let is_escape = |rest: &str| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    let decoded = percent_encoding::percent_decode_str(path).decode_utf8().ok()?;
    path.split('%').skip(1).all(is_escape).then(|| decoded.into())
}

/// A URL has a slash before a drive.
fn absolute_path(path: &str, system: System) -> &str {
    path.strip_prefix('/').filter(|it| system.starts_with_drive(it)).unwrap_or(path)
}

/// The path itself if it exists. Otherwise it is what `java.io.File` makes of it, for which a `..`
/// cancels a directory that is not there.
pub(super) fn lenient_path(path: &Path) -> PathBuf {
    let repaired = || {
        let absolute = std::path::absolute(path).ok()?;
        let (start, real) =
            absolute.ancestors().find_map(|it| Some((it, it.canonicalize().ok()?)))?;
        Some(normalized(&real.join(absolute.strip_prefix(start).ok()?))).filter(|it| it.exists())
    };
    (!path.exists()).then(repaired).flatten().unwrap_or_else(|| path.into())
}

fn normalized(absolute: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in absolute.components() {
        match component {
            Component::ParentDir => _ = path.pop(),
            _ => path.push(component),
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The path that a chain of URLs leads to, with a slash after a directory.
    fn resolved(urls: &str, release: u16) -> Result<Option<String>, UrlError> {
        let mut base = FileUrl::of("/absent/app/a.jar".into());
        for url in urls.split(' ') {
            let Some(next) = base.resolve(url, release)? else { return Ok(None) };
            base = next;
        }
        let path = base.path.to_str().unwrap().replace('\\', "/");
        Ok(Some(path.trim_end_matches('/').to_owned() + if base.is_directory() { "/" } else { "" }))
    }

    #[test]
    fn a_url_is_resolved_by_its_text() {
        for (url, path) in [
            ("gone/../b.jar", "/absent/app/b.jar"),
            ("lib//../b.jar", "/absent/app/lib/b.jar"),
            ("../../../b.jar", "/b.jar"),
            ("gone/%2e%2e/b.jar", "/absent/app/gone/../b.jar"),
            ("/gone/../b.jar", "/gone/../b.jar"),
            ("a%20b+%C3%A9%2520.jar?x#y", "/absent/app/a b+é%20.jar?x"),
            ("url:FILE:./b.jar", "/absent/app/b.jar"),
            ("file://localhost/b.jar", "/b.jar"),
            ("file:///b.jar", "/b.jar"),
            ("classes/x/..", "/absent/app/classes/"),
            ("classes%2F", "/absent/app/classes"),
            (".", "/absent/app/"),
            ("lib//b.jar ../c.jar", "/absent/app/lib/c.jar"),
            ("/x/../lib/b.jar ../../c.jar", "/c.jar"),
        ] {
            assert_eq!(resolved(url, 17), Ok(Some(path.into())), "{url}");
        }
    }

    #[test]
    fn some_urls_are_passed_over_and_some_refused() {
        for url in ["mailto:a", "jrt:/java.base/", "jar:file:/b.jar!/", "file:", "#x"] {
            assert_eq!(resolved(url, 17), Ok(None), "{url}");
        }
        for url in ["C:/b.jar", "C:\\b.jar", "classpath:b.jar", "jar:b.jar", "jar:b.jar!/"] {
            assert_eq!(resolved(url, 17), Err(UrlError::Scheme), "{url}");
        }
    }

    #[test]
    fn releases_differ() {
        for url in ["100%.jar", "%e9.jar", "a%2"] {
            assert_eq!([resolved(url, 21), resolved(url, 25)], [Err(UrlError::Escape), Ok(None)]);
        }
        assert_eq!(resolved("b.jar#x", 11), Ok(None));
        assert_eq!(resolved("jar:file:/b.jar!/", 11), Ok(Some("/b.jar".into())));
    }

    #[test]
    fn a_url_has_a_slash_before_a_drive() {
        assert_eq!(absolute_path("/C:/c.jar", System::Windows), "C:/c.jar");
        assert_eq!(absolute_path("/C:/c.jar", System::Unix), "/C:/c.jar");
        assert_eq!(absolute_path("/lib/c.jar", System::Windows), "/lib/c.jar");
    }
}
