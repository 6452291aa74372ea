//! The certificate of a method in the notation of the thesis (Rose, 7.5): `({20}, {8 : <I,
//! LA;.bot>}, 2)`.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::encoding::{Encoder, OwnedEntries, OwnedEntry};
use crate::classfile::{ClassFile, Member, MethodBody, Pc};
use crate::drivers::{OwnedFrame, Verifier};
use crate::environment::Environment;
use crate::fault::Fault;
use crate::hierarchy::Hierarchy;
use crate::mutf8::{escape, unescape};
use crate::policy::Policy;
use crate::rules::FrameView;
use crate::storage::Heap;
use crate::types::{Names, Type};

/// The words for types. The thesis has only the first three, and its `top` is the type of `null`.
const WORDS: [(&str, Type); 8] = [
    ("I", Type::INT),
    ("bot", Type::TOP),
    ("top", Type::NULL),
    ("F", Type::FLOAT),
    ("J", Type::LONG),
    ("D", Type::DOUBLE),
    ("half", Type::HIGH),
    ("uninitThis", Type::UNINITIALIZED_THIS),
];

pub(super) fn write(
    labels: &BTreeSet<Pc>,
    frames: &[(Pc, OwnedFrame)],
    pending: usize,
    method: &MethodBody<'_>,
    names: &Names<Heap>,
) -> String {
    let word = |ty: Type| match (WORDS.iter().find(|it| it.1 == ty), ty.allocated_at()) {
        (Some((word, _)), _) => word.to_string(),
        (_, Some(pc)) => format!("uninit{pc}"),
        _ => escape(&ty.descriptor(names)),
    };
    let list = |words: Vec<String>| if words.is_empty() { "*".into() } else { words.join(".") };
    let frame = |(pc, frame): &(Pc, OwnedFrame)| {
        let frame = frame.view();
        let stack = list(frame.stack.iter().copied().map(word).collect());
        let locals = list((0..method.max_locals).map(|at| word(frame.local(at))).collect());
        let is_hidden =
            frame.this_uninitialized && !frame.locals.contains(&Type::UNINITIALIZED_THIS);
        format!("{pc} : <{stack}, {locals}{}>", if is_hidden { ", uninitThis" } else { "" })
    };
    let labels: Vec<String> = labels.iter().map(Pc::to_string).collect();
    let frames: Vec<String> = frames.iter().map(frame).collect();
    format!("({{{}}}, {{{}}}, {pending})", labels.join(", "), frames.join(", "))
}

impl Verifier {
    /// Builds the certificate of a class from the texts of its methods. An error has the number of
    /// a method, and says what is wrong with its text.
    pub fn read_texts(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        mut text_of: impl FnMut(Member<'_>) -> Option<String>,
    ) -> Result<Vec<u8>, (u16, String)> {
        let policy = Policy::lightweight(class.version(), class.release());
        let mut env = Environment::new(class, policy, hierarchy, &mut self.tables);
        let mut encoder = Encoder::default();
        for method in class.methods() {
            let (Some(code), Some(text)) = (method.code(), text_of(method)) else { continue };
            env.budget.start_method();
            let mut parser = Parser { rest: &text, env: &mut env };
            let planned = parser.certificate().map_err(|expected| {
                let line = 1 + text[..text.len() - parser.rest.len()].matches('\n').count();
                (method.number(), format!("line {line}: expected {expected}"))
            })?;
            let entries = encoder.entries(&planned, &method.body(&code), &mut env);
            let entries = entries.map_err(|_| (method.number(), "it is too large".into()))?;
            encoder.add(method.number(), &entries);
        }
        Ok(encoder.bytes.0)
    }
}

/// An error says what the parser expected.
type Parsed<T = ()> = Result<T, String>;

struct Parser<'t, 'c> {
    rest: &'t str,
    env: &'t mut Environment<'c, Heap>,
}

impl Parser<'_, '_> {
    fn certificate(&mut self) -> Parsed<OwnedEntries> {
        let mut planned = OwnedEntries::new();
        self.expect("(")?;
        self.set(|this| this.offset().map(|pc| _ = planned.insert(pc, OwnedEntry::Label)))?;
        self.expect(",")?;
        self.set(|this| {
            let pc = this.offset()?;
            this.expect(":")?;
            this.frame().map(|frame| _ = planned.insert(pc, OwnedEntry::Frame(frame)))
        })?;
        // The checker needs no warning of how many frames will be pending.
        self.expect(",").and_then(|()| self.offset())?;
        self.expect(")")?;
        if self.rest.trim().is_empty() { Ok(planned) } else { Err("the end of the file".into()) }
    }

    fn set(&mut self, mut element: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        self.expect("{")?;
        if self.accept("}") {
            return Ok(());
        }
        loop {
            element(self)?;
            if !self.accept(",") {
                return self.expect("}");
            }
        }
    }

    fn frame(&mut self) -> Parsed<OwnedFrame> {
        self.expect("<")?;
        let stack = self.types()?;
        self.expect(",")?;
        let locals = self.types()?;
        let is_flagged = self.accept(",") && self.expect("uninitThis").map(|()| true)?;
        let this_uninitialized = is_flagged || locals.contains(&Type::UNINITIALIZED_THIS);
        self.expect(">")?;
        Ok(OwnedFrame::of(FrameView { locals: &locals, stack: &stack, this_uninitialized }, true))
    }

    fn types(&mut self) -> Parsed<Vec<Type>> {
        let mut types = Vec::new();
        let mut has_more = !self.accept("*");
        while has_more {
            types.push(self.ty()?);
            has_more = self.accept(".");
        }
        Ok(types)
    }

    fn ty(&mut self) -> Parsed<Type> {
        if let Some(&(_, ty)) = WORDS.iter().find(|(word, _)| self.accept(word)) {
            return Ok(ty);
        } else if self.accept("uninit") {
            return self.offset().map(Type::uninitialized);
        }
        let element = self.rest.trim_start_matches('[');
        let length = if element.starts_with('L') { element.find(';').unwrap_or(0) + 1 } else { 1 };
        let split = self.rest.split_at_checked(self.rest.len() - element.len() + length);
        let (descriptor, rest) = split.ok_or("a type")?;
        let ty = self
            .env
            .parse_object_descriptor(&unescape(descriptor))
            .ok()
            .flatten()
            .ok_or("a type")?;
        self.rest = rest;
        Ok(ty)
    }

    fn offset(&mut self) -> Parsed<Pc> {
        self.rest = self.rest.trim_start();
        let rest = self.rest.trim_start_matches(|it: char| it.is_ascii_digit());
        let digits = &self.rest[..self.rest.len() - rest.len()];
        let number: u16 = digits.parse().map_err(|_| "a number below 65536")?;
        self.rest = rest;
        Ok(Pc(number.into()))
    }

    fn accept(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str) -> Parsed {
        if self.accept(token) { Ok(()) } else { Err(format!("`{token}`")) }
    }
}
