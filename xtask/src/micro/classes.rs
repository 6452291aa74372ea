//! Random declarations, with lookups that are independent of the code under test.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

use crate::random::RngExt;

pub(super) const OBJECT: usize = 0;
/// The last class, which is in the hierarchy like any other.
pub(super) const MAIN: usize = 6;

pub(super) type Features = BTreeSet<&'static str>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum JavaType {
    Void,
    Boolean,
    Int,
    Null,
    Class(usize),
}

#[derive(Clone)]
pub(super) struct JavaMethod {
    pub(super) class: usize,
    pub(super) name: &'static str,
    pub(super) parameters: Vec<JavaType>,
    pub(super) result: JavaType,
}

pub(super) struct JavaField {
    pub(super) class: usize,
    pub(super) name: &'static str,
    pub(super) ty: JavaType,
}

/// Members are in the order of their classes, and a class comes after its superclass.
pub(super) struct Classes {
    pub(super) superclasses: Vec<usize>,
    pub(super) fields: Vec<JavaField>,
    pub(super) methods: Vec<JavaMethod>,
}

impl Classes {
    pub(super) fn random(rng: &mut Rng, features: &mut Features) -> Self {
        let superclasses =
            (0..=MAIN).map(|it| it.saturating_sub(rng.pick(&[1, 1, 2, 3]))).collect();
        let mut this = Self { superclasses, fields: Vec::new(), methods: Vec::new() };
        for class in 1..=MAIN {
            for name in ["x", "y", "z"] {
                if rng.bool() {
                    features.extend(this.field(class, name).map(|_| "a hidden field"));
                    this.fields.push(JavaField { class, name, ty: value_type(rng) });
                }
            }
            for _ in 0..rng.usize(1..4) {
                this.add_method(class, rng, features);
            }
        }
        this
    }

    fn add_method(&mut self, class: usize, rng: &mut Rng, features: &mut Features) {
        let mut method = JavaMethod {
            class,
            name: rng.pick(&["f", "g"]),
            parameters: (0..rng.below(3)).map(|_| value_type(rng)).collect(),
            result: if rng.one_in(6) { JavaType::Void } else { value_type(rng) },
        };
        if let Some(model) = rng.choice(self.methods_of(class)).filter(|_| !rng.one_in(3)) {
            (method.name, method.parameters) = (model.name, model.parameters.clone());
            // An overload that competes with its model.
            if rng.one_in(3) {
                method.parameters.iter_mut().for_each(|ty| *ty = self.narrow(*ty, rng));
            }
        }
        if let Some(old) = self.methods_of(class).into_iter().find(|it| it.is_like(&method)) {
            if old.class == class {
                return;
            }
            method.result = self.narrow(old.result, rng);
            features.insert("overriding");
            features.extend((method.result != old.result).then_some("a covariant return"));
        }
        self.methods.push(method);
    }

    pub(super) fn widens(&self, from: JavaType, to: JavaType) -> bool {
        match (from, to) {
            (JavaType::Null, JavaType::Class(_)) => true,
            (JavaType::Class(from), JavaType::Class(to)) => self.extends(from, to),
            _ => from == to,
        }
    }

    fn extends(&self, class: usize, other: usize) -> bool {
        class == other || class != OBJECT && self.extends(self.superclasses[class], other)
    }

    /// Picks the type itself or one of its subclasses.
    pub(super) fn narrow(&self, ty: JavaType, rng: &mut Rng) -> JavaType {
        let below: Vec<_> =
            (0..=MAIN).map(JavaType::Class).filter(|&it| self.widens(it, ty)).collect();
        rng.choice(below).unwrap_or(ty)
    }

    pub(super) fn field(&self, class: usize, name: &str) -> Option<&JavaField> {
        self.fields.iter().rfind(|it| it.name == name && self.extends(class, it.class))
    }

    /// The methods that a class declares or inherits, without the overridden ones.
    fn methods_of(&self, class: usize) -> Vec<&JavaMethod> {
        let mut visible: Vec<&JavaMethod> = Vec::new();
        for method in self.methods.iter().rev().filter(|it| self.extends(class, it.class)) {
            if !visible.iter().any(|it| it.is_like(method)) {
                visible.push(method);
            }
        }
        visible
    }

    /// The most specific method, if there is one, and how many are applicable.
    pub(super) fn resolve(
        &self,
        class: usize,
        name: &str,
        types: &[JavaType],
    ) -> Option<(&JavaMethod, usize)> {
        let fit = |from: &[JavaType], to: &[JavaType]| {
            from.len() == to.len() && from.iter().zip(to).all(|(&a, &b)| self.widens(a, b))
        };
        let mut applicable = self.methods_of(class);
        applicable.retain(|it| it.name == name && fit(types, &it.parameters));
        let beats = |a: &JavaMethod, b: &JavaMethod| {
            self.extends(a.class, b.class) && fit(&a.parameters, &b.parameters)
        };
        let best = applicable.iter().find(|a| applicable.iter().all(|b| beats(a, b)))?;
        Some((best, applicable.len()))
    }
}

impl JavaMethod {
    fn is_like(&self, other: &Self) -> bool {
        (self.name, &self.parameters) == (other.name, &other.parameters)
    }
}

pub(super) fn value_type(rng: &mut Rng) -> JavaType {
    let class = JavaType::Class(rng.usize(..=MAIN).min(rng.usize(..=MAIN)));
    rng.pick(&[JavaType::Int, JavaType::Int, JavaType::Boolean, class, class, class, class])
}

impl fmt::Display for JavaType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Void => f.write_str("void"),
            Self::Boolean => f.write_str("boolean"),
            Self::Int => f.write_str("int"),
            Self::Null | Self::Class(OBJECT) => f.write_str("Object"),
            Self::Class(MAIN) => f.write_str("Main"),
            Self::Class(class) => write!(f, "C{class}"),
        }
    }
}
