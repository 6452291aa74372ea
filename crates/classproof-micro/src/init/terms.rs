//! Types and lists with unknowns in them, and their unification (Bertot 4.2).

use super::InitType;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Term(usize);

enum TermNode {
    Unknown,
    Bound(Term),
    InitType(InitType),
    Nil,
    Cons(Term, Term),
}

#[derive(Default)]
pub(super) struct Terms(Vec<TermNode>);

impl Terms {
    fn add(&mut self, node: TermNode) -> Term {
        self.0.push(node);
        Term(self.0.len() - 1)
    }

    pub(super) fn unknown(&mut self) -> Term {
        self.add(TermNode::Unknown)
    }

    pub(super) fn known(&mut self, known: InitType) -> Term {
        self.add(TermNode::InitType(known))
    }

    /// The list of `items` followed by those of `rest`.
    pub(super) fn prepend(&mut self, items: &[Term], rest: Term) -> Term {
        items.iter().rfold(rest, |tail, &head| self.add(TermNode::Cons(head, tail)))
    }

    pub(super) fn list(&mut self, items: &[Term]) -> Term {
        let nil = self.add(TermNode::Nil);
        self.prepend(items, nil)
    }

    fn resolve(&self, mut term: Term) -> Term {
        while let TermNode::Bound(next) = self.0[term.0] {
            term = next;
        }
        term
    }

    pub(super) fn as_type(&self, term: Term) -> Option<&InitType> {
        match &self.0[self.resolve(term).0] {
            TermNode::InitType(known) => Some(known),
            _ => None,
        }
    }

    /// The items of a list, up to its end or to an unknown tail.
    pub(super) fn items(&self, mut list: Term) -> Vec<Term> {
        let mut items = Vec::new();
        while let TermNode::Cons(head, tail) = self.0[self.resolve(list).0] {
            items.push(self.resolve(head));
            list = tail;
        }
        items
    }

    /// Makes two terms equal by binding their unknowns, and says whether it could.
    ///
    /// There is no occurs check. One side is always a list of known length, or is built on one,
    /// because a line's constraints are applied only after control has reached it.
    pub(super) fn unify(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (unknown, value) = match (&self.0[left.0], &self.0[right.0]) {
            _ if left == right => return true,
            (TermNode::Unknown, _) => (left, right),
            (_, TermNode::Unknown) => (right, left),
            (TermNode::Nil, TermNode::Nil) => return true,
            (TermNode::InitType(one), TermNode::InitType(other)) => return one == other,
            (&TermNode::Cons(head, tail), &TermNode::Cons(other_head, other_tail)) => {
                return self.unify(head, other_head) && self.unify(tail, other_tail);
            }
            _ => return false,
        };
        self.0[unknown.0] = TermNode::Bound(value);
        true
    }
}
