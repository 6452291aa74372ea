//! Things of which the old and the new binary have one each.

pub(super) struct Sides<T> {
    pub(super) old: T,
    pub(super) new: T,
}

impl<T> Sides<T> {
    pub(super) fn map<U>(&self, f: impl Fn(&T) -> U) -> Sides<U> {
        Sides { old: f(&self.old), new: f(&self.new) }
    }

    pub(super) fn try_map<U, E>(&self, f: impl Fn(&T) -> Result<U, E>) -> Result<Sides<U>, E> {
        Ok(Sides { old: f(&self.old)?, new: f(&self.new)? })
    }
}
