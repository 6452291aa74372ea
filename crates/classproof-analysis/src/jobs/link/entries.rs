//! The classes that a user names as entry points.

use classproof_core::hierarchy::ClassId;
use classproof_link::NameAndType;

use crate::analysis::Analysis;
use crate::reachability::{Node, Step};

/// Every method of the classes is called, and those that are not abstract are instantiated. With them
/// come the providers of each service that a resolved module uses.
pub(in crate::jobs) fn entry_nodes(analysis: &Analysis, entries: &[ClassId]) -> Vec<(Node, Step)> {
    let mut nodes: Vec<(Node, Step)> = Vec::new();
    analysis.with_loader(&analysis.tables.linking, |mut loader| {
        for &class in entries {
            nodes
                .extend([Node::Linked(class), Node::Reflected(class)].map(|it| (it, Step::Direct)));
            let file = loader.parse(class).ok().filter(|_| loader.load(class).has_loaded());
            let methods = file.iter().flat_map(|file| file.methods());
            nodes
                .extend(methods.map(|it| (Node::Method(class, NameAndType::of(it)), Step::Direct)));
        }
    });
    nodes.extend(
        super::services::providers(analysis).map(|it| (Node::Reflected(it), Step::Mentioned)),
    );
    nodes
}
