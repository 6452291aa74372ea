//! What is wrong with a file that is read or written.

use std::path::Path;

#[derive(Debug, thiserror::Error)]
#[error("{path}: {cause}")]
pub struct PathError {
    path: String,
    cause: String,
}

impl PathError {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.display().to_string(), cause: cause.to_string() }
    }

    pub(crate) fn followed_by(self, more: &str) -> Self {
        Self { cause: self.cause + more, ..self }
    }

    pub fn at<E: ToString>(path: &Path) -> impl Fn(E) -> Self + use<'_, E> {
        move |cause| Self::new(path, cause)
    }
}
