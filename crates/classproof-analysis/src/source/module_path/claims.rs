//! Which modules and patches are inputs too.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

/// The files that are listed as modules or patches, and so must not be listed as inputs again.
#[derive(Debug, Default)]
pub(super) struct Claims {
    /// The real path of each input, if it is there.
    inputs: Vec<Option<PathBuf>>,
    /// By the real path of an input, its first position and the paths that are claimed below it.
    claimed: HashMap<PathBuf, (usize, HashSet<PathBuf>)>,
}

impl Claims {
    pub(super) fn new(inputs: &[PathBuf]) -> Self {
        let inputs: Vec<_> = inputs.iter().map(|input| input.canonicalize().ok()).collect();
        let mut claimed = HashMap::default();
        for (position, real) in inputs.iter().enumerate() {
            if let Some(real) = real {
                claimed.entry(real.clone()).or_insert((position, HashSet::default()));
            }
        }
        Self { inputs, claimed }
    }

    /// The position of the first input that is this file or holds it, unless it has been claimed.
    pub(super) fn claim(&mut self, file: &Path) -> Option<usize> {
        // A directory holds a link as well as whatever that leads to.
        let link = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
        let mut first = None;
        for real in file.canonicalize().ok().into_iter().chain(link()) {
            for ancestor in real.ancestors() {
                if let Some((position, below)) = self.claimed.get_mut(ancestor)
                    && real.strip_prefix(ancestor).is_ok_and(|rest| below.insert(rest.into()))
                {
                    first = Some(first.unwrap_or(*position).min(*position));
                }
            }
        }
        first
    }

    /// The claimed paths below an input. The empty path stands for the input itself.
    pub(super) fn below(&self, input: usize) -> Option<&HashSet<PathBuf>> {
        Some(&self.claimed.get(self.inputs.get(input)?.as_ref()?)?.1)
    }
}
