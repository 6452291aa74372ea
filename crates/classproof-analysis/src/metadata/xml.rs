//! XML from anywhere, parsed without entities and within limits.

use roxmltree::{Document, Node, ParsingOptions};

/// The parser compares the attributes of an element with each other, and the namespaces too.
const MOST_ATTRIBUTES: usize = 256;
const MOST_NAMESPACES: usize = 512;

/// Gives the root element to `read`, unless the text is not well formed. Offsets are those of `text`.
pub(super) fn with_root<T>(text: &str, read: impl FnOnce(Node<'_, '_>) -> T) -> Option<T> {
    let count_attributes = |tag: &str| tag.bytes().filter(|&byte| byte == b'=').count();
    let mut tags = text.split('<').filter(|it| !it.starts_with('!'));
    if tags.any(|tag| count_attributes(tag) > MOST_ATTRIBUTES)
        || text.matches("xmlns").count() > MOST_NAMESPACES
    {
        return None;
    }
    // No name that matters here has an entity in it. Without ampersands, none can be expanded, and
    // none is unknown.
    let text = text.replace('&', "?");
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Some(read(Document::parse_with_options(&text, options).ok()?.root_element()))
}

/// The elements of this local name directly in `parent`.
pub(super) fn children<'a, 'i>(
    parent: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    parent.children().filter(move |it| it.tag_name().name() == name)
}

/// The first text in an element that is not blank. A comment may come before it.
pub(super) fn text_of<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let texts = element.children().filter(Node::is_text).filter_map(|it| it.text());
    texts.map(str::trim).find(|it| !it.is_empty())
}

pub(super) fn child_text<'a>(parent: Node<'a, '_>, name: &'static str) -> Option<&'a str> {
    children(parent, name).find_map(text_of)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(xml: &str) -> Option<String> {
        with_root(xml, |root| text_of(root).map(String::from))?
    }

    #[test]
    fn entities_are_neither_expanded_nor_refused() {
        let xml = "<!DOCTYPE a [<!ENTITY e 'long'>]><a> <!-- c --> &e;&oslash; </a>";
        assert_eq!(text(xml).unwrap(), "?e;?oslash;");
    }

    #[test]
    fn depth_is_harmless_and_width_is_limited() {
        let deep = format!("<a>x{}{}</a>", "<b>".repeat(100_000), "</b>".repeat(100_000));
        assert_eq!(text(&deep).unwrap(), "x");
        let attributes: String = (0..1000).map(|it| format!(" a{it}=''")).collect();
        assert_eq!(text(&format!("<a{attributes}>x</a>")), None);
    }
}
