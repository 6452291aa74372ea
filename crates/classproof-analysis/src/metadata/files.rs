//! Which containers have a say, and the reading of their files.

use crate::catalog::Catalog;
use crate::source::{ClassReader, Container, Entry};

/// A larger file is data, and no configuration.
const LARGEST_FILE: usize = 4 << 20;

/// The containers that the application's loaders search, with their positions in the catalog.
pub(super) fn searched_containers(catalog: &Catalog) -> impl Iterator<Item = (usize, &Container)> {
    let containers = catalog.containers().iter().enumerate();
    containers.filter(|(_, it)| !it.is_resource() && !it.is_out_of_view && !it.is_of_platform())
}

/// The bytes of a file, or none if it is unreadable or too large.
pub(super) fn read(container: &Container, file: &Entry) -> Vec<u8> {
    let bytes = ClassReader::default().read(container, file).ok();
    bytes.filter(|it| it.len() <= LARGEST_FILE).unwrap_or_default()
}
