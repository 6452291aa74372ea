//! Types and lists with unknowns in them, and their unification (Bertot 4.2).

use super::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Term(usize);

enum Node {
    Unknown,
    Bound(Term),
    Type(Type),
    Nil,
    Cons(Term, Term),
}

#[derive(Default)]
pub(super) struct Terms(Vec<Node>);

impl Terms {
    fn add(&mut self, node: Node) -> Term {
        self.0.push(node);
        Term(self.0.len() - 1)
    }

    pub(super) fn unknown(&mut self) -> Term {
        self.add(Node::Unknown)
    }

    pub(super) fn known(&mut self, known: Type) -> Term {
        self.add(Node::Type(known))
    }

    /// The list of `items` followed by those of `rest`.
    pub(super) fn prepend(&mut self, items: &[Term], rest: Term) -> Term {
        items.iter().rfold(rest, |tail, &head| self.add(Node::Cons(head, tail)))
    }

    pub(super) fn list(&mut self, items: &[Term]) -> Term {
        let nil = self.add(Node::Nil);
        self.prepend(items, nil)
    }

    fn resolve(&self, mut term: Term) -> Term {
        while let Node::Bound(next) = self.0[term.0] {
            term = next;
        }
        term
    }

    pub(super) fn as_type(&self, term: Term) -> Option<&Type> {
        match &self.0[self.resolve(term).0] {
            Node::Type(known) => Some(known),
            _ => None,
        }
    }

    /// As many of a list's items as are known to exist.
    pub(super) fn items(&self, mut list: Term) -> Vec<Term> {
        let mut items = Vec::new();
        while let Node::Cons(head, tail) = self.0[self.resolve(list).0] {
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
            (Node::Unknown, _) => (left, right),
            (_, Node::Unknown) => (right, left),
            (Node::Nil, Node::Nil) => return true,
            (Node::Type(one), Node::Type(other)) => return one == other,
            (&Node::Cons(head, tail), &Node::Cons(other_head, other_tail)) => {
                return self.unify(head, other_head) && self.unify(tail, other_tail);
            }
            _ => return false,
        };
        self.0[unknown.0] = Node::Bound(value);
        true
    }
}
