//! Random method bodies that are well typed in µJava and in Java, and that end.
//!
//! Each call passes on less `fuel`, and none is made without any. Each method and many operands
//! leave a mark in a `Log`, whose sum depends on their order and soon wraps around.

use fastrand::Rng;

use super::classes::{Classes, Features, JavaMethod, JavaType, MAIN, OBJECT, value_type};
use crate::random::RngExt;

const LOG: &str = "class Log {
int sum;
int note(int x) { sum = sum + sum + sum + x; return x; }
}
";

pub(super) struct Generated {
    pub(super) source: String,
    pub(super) features: Features,
}

#[derive(Clone)]
struct Expression {
    text: String,
    ty: JavaType,
    may_be_null: bool,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    classes: &'a Classes,
    features: Features,
    /// One in this many places that could throw is left unguarded.
    risk: usize,
    class: usize,
    variables: Vec<Expression>,
    /// The method that is being written, unless it is `main`.
    current: Option<&'a JavaMethod>,
    may_call: bool,
}

pub(super) fn program(rng: &mut Rng) -> Generated {
    let mut features = Features::new();
    let (classes, risk) = (&Classes::random(rng, &mut features), rng.pick(&[15, 60, 1000, 1000]));
    let mut writer = Writer {
        rng,
        classes,
        features,
        risk,
        class: 0,
        variables: Vec::new(),
        current: None,
        may_call: false,
    };
    let mut source = String::from(LOG);
    for class in 1..=MAIN {
        let superclass = JavaType::Class(classes.superclasses[class]);
        source += &format!("class {} extends {superclass} {{\n", JavaType::Class(class));
        for field in classes.fields.iter().filter(|it| it.class == class) {
            source += &format!("{} {};\n", field.ty, field.name);
        }
        writer.class = class;
        source.extend(
            classes.methods.iter().filter(|it| it.class == class).map(|it| writer.method(it)),
        );
        source.extend((class == MAIN).then(|| writer.main()));
        source += "}\n";
    }
    Generated { source, features: writer.features }
}

impl Expression {
    fn new(text: impl Into<String>, ty: JavaType) -> Self {
        Self { text: text.into(), ty, may_be_null: false }
    }

    fn nullable(text: impl Into<String>, ty: JavaType) -> Self {
        Self { may_be_null: true, ..Self::new(text, ty) }
    }

    fn parenthesised(self) -> Self {
        Self { text: format!("({})", self.text), ..self }
    }
}

impl<'a> Writer<'a> {
    fn main(&mut self) -> String {
        let other = value_type(self.rng);
        let ty = if self.rng.one_in(8) {
            self.rng.pick(&[JavaType::Void, other, other])
        } else {
            JavaType::Int
        };
        (self.variables, self.current) = (Vec::new(), None);
        let (body, result) = (self.body(8), self.result(ty));
        let result = result
            .replace("return ", if ty == JavaType::Int { "return log.sum + " } else { "return " });
        format!("{ty} main() {{\nLog log = new Log();\nint fuel = 3;\n{body}{result}}}\n")
    }

    fn method(&mut self, method: &'a JavaMethod) -> String {
        self.current = Some(method);
        let parameter = |(index, &ty)| Expression::nullable(format!("p{index}"), ty);
        self.variables = method.parameters.iter().enumerate().map(parameter).collect();
        let parameters: String =
            self.variables.iter().map(|it| format!(", {} {}", it.ty, it.text)).collect();
        let head = format!("{} {}(Log log, int fuel{parameters})", method.result, method.name);
        let (mark, body) = (self.rng.i32(..), self.body(2));
        format!("{head} {{\nlog.note({mark});\n{body}{}}}\n", self.result(method.result))
    }

    fn body(&mut self, length: usize) -> String {
        self.may_call = false;
        let locals: String = (0..3).map(|_| self.declaration()).collect();
        self.may_call = true;
        let statements = self.block(length, 2);
        self.may_call = false;
        format!("{locals}if (fuel == 0) ; else {statements}")
    }

    fn result(&mut self, ty: JavaType) -> String {
        if ty == JavaType::Void {
            String::new()
        } else {
            format!("return {};\n", self.any(ty, 1).text)
        }
    }

    fn declaration(&mut self) -> String {
        let (name, ty) = (format!("v{}", self.variables.len()), value_type(self.rng));
        let value = self.any(ty, 1);
        let text = format!("{ty} {name} = {};\n", value.text);
        self.variables.push(Expression { text: name, ty, ..value });
        text
    }

    fn block(&mut self, length: usize, depth: usize) -> String {
        let outer = self.variables.len();
        let statements: String = (0..length).map(|_| self.statement(depth)).collect();
        self.variables.truncate(outer);
        format!("{{\n{statements}}}\n")
    }

    fn statement(&mut self, depth: usize) -> String {
        let (choice, ty) = (self.rng.below(if depth == 0 { 7 } else { 9 }), value_type(self.rng));
        let expression = match choice {
            0 => return self.declaration(),
            1..=3 => self.call(None, 2),
            4 | 5 => self.assignment(ty, 2),
            6 => None,
            7 => {
                let (condition, then) =
                    (self.any(JavaType::Boolean, 2).text, self.block(2, depth - 1));
                let otherwise =
                    self.rng.bool().then(|| format!("else {}", self.block(1, depth - 1)));
                return format!("if ({condition}) {then}{}", otherwise.unwrap_or_default());
            }
            _ => {
                self.features.insert("a loop");
                let (turns, body, i) =
                    (self.rng.below(4), self.block(2, depth - 1), format!("i{depth}"));
                return format!(
                    "{{ int {i} = {turns}; while (({i} = {i} - 1) == -1 == false) {body}}}\n"
                );
            }
        };
        format!("{};\n", expression.unwrap_or_else(|| self.note(2)).text)
    }

    fn note(&mut self, depth: usize) -> Expression {
        Expression::new(format!("log.note({})", self.any(JavaType::Int, depth).text), JavaType::Int)
    }

    /// An expression whose type widens to `wanted`.
    fn any(&mut self, wanted: JavaType, depth: usize) -> Expression {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(wanted) };
        let expression = match (self.rng.below(8), wanted) {
            (0 | 1, _) => self.call(Some(wanted), depth),
            (2 | 3, _) => self.field(wanted, depth),
            (4, _) => self.assignment(wanted, depth).map(Expression::parenthesised),
            (5, JavaType::Int) => Some(self.note(depth)),
            (_, JavaType::Int) => {
                let [a, b] = [(); 2].map(|()| self.any(JavaType::Int, depth).text);
                Some(Expression::new(format!("({a} {} {b})", self.rng.pick(&["+", "-"])), wanted))
            }
            (_, JavaType::Boolean) => {
                let ty = value_type(self.rng);
                let a = self.any(ty, depth);
                let b = self.any(if a.ty == JavaType::Null { ty } else { a.ty }, depth);
                Some(Expression::new(format!("({} == {})", a.text, b.text), wanted))
            }
            (5, _) => Some(self.cast(wanted, depth)),
            _ => None,
        };
        expression.unwrap_or_else(|| self.leaf(wanted))
    }

    fn leaf(&mut self, wanted: JavaType) -> Expression {
        let this = Expression::new("this", JavaType::Class(self.class));
        let mut named: Vec<_> = self.variables.iter().chain([&this]).collect();
        named.retain(|it| self.classes.widens(it.ty, wanted));
        match (self.rng.choice(named).filter(|_| !self.rng.one_in(3)), wanted) {
            (Some(variable), _) => variable.clone(),
            (_, JavaType::Boolean) => Expression::new(self.rng.bool().to_string(), wanted),
            (_, JavaType::Int) => {
                let (small, any) = (self.rng.i32(-2..8), self.rng.i32(..));
                let value = self.rng.pick(&[small, small, any, any >> 15, i32::MIN, i32::MAX]);
                Expression::new(value.to_string(), wanted)
            }
            _ if self.rng.one_in(6) => Expression::nullable("null", JavaType::Null),
            _ => self.fresh(wanted),
        }
    }

    fn fresh(&mut self, wanted: JavaType) -> Expression {
        let ty = self.classes.narrow(wanted, self.rng);
        Expression::new(format!("new {ty}()"), ty)
    }

    fn cast(&mut self, to: JavaType, depth: usize) -> Expression {
        let is_risky = self.rng.one_in(self.risk / 4);
        self.features.insert(if is_risky { "a cast that may fail" } else { "a cast that holds" });
        let operand = self.any(if is_risky { JavaType::Class(OBJECT) } else { to }, depth);
        Expression { text: format!("(({to}) (Object) {})", operand.text), ty: to, ..operand }
    }

    /// The text before a member's name, and the static class of the object.
    fn receiver(&mut self, class: usize, depth: usize) -> (String, usize) {
        let (wanted, is_risky) = (JavaType::Class(class), self.rng.one_in(self.risk));
        let object = self.any(wanted, depth);
        let object = if object.may_be_null && !is_risky { self.fresh(wanted) } else { object };
        self.features.extend(object.may_be_null.then_some("a receiver that may be null"));
        match object.ty {
            JavaType::Class(own) if object.text == "this" && self.rng.bool() => {
                (String::new(), own)
            }
            JavaType::Class(own) if self.rng.bool() => (format!("{}.", object.text), own),
            _ => (format!("(({wanted}) {}).", object.text), class),
        }
    }

    fn field(&mut self, wanted: JavaType, depth: usize) -> Option<Expression> {
        let classes = self.classes;
        let fitting: Vec<_> =
            classes.fields.iter().filter(|it| classes.widens(it.ty, wanted)).collect();
        let model = self.rng.choice(fitting)?;
        let (receiver, class) = self.receiver(model.class, depth);
        let field = classes.field(class, model.name).filter(|it| classes.widens(it.ty, wanted))?;
        Some(Expression::nullable(format!("{receiver}{}", field.name), field.ty))
    }

    fn assignment(&mut self, wanted: JavaType, depth: usize) -> Option<Expression> {
        let variable =
            self.rng.choice(&self.variables).filter(|it| self.classes.widens(it.ty, wanted));
        let target = variable.cloned().or_else(|| self.field(wanted, depth))?;
        let value = self.any(target.ty, depth);
        let is_allowed =
            target.may_be_null || !value.may_be_null || !matches!(target.ty, JavaType::Class(_));
        let text = format!("{} = {}", target.text, value.text);
        is_allowed.then_some(Expression { text, ty: target.ty, ..value })
    }

    fn call(&mut self, wanted: Option<JavaType>, depth: usize) -> Option<Expression> {
        let classes = self.classes;
        let fits = |method: &JavaMethod| wanted.is_none_or(|it| classes.widens(method.result, it));
        let fitting: Vec<_> =
            classes.methods.iter().filter(|it| self.may_call && fits(it)).collect();
        let model = self.rng.choice(fitting)?;
        let (receiver, class) = self.receiver(model.class, depth);
        let arguments = model.parameters.iter().map(|&ty| self.any(ty, depth));
        let (arguments, types): (String, Vec<_>) =
            arguments.map(|it| (format!(", {}", it.text), it.ty)).unzip();
        let (method, rivals) =
            classes.resolve(class, model.name, &types).filter(|it| fits(it.0))?;
        self.features.extend((rivals > 1).then_some("a call that several overloads fit"));
        let is_recursive = self.current.is_some_and(|it| std::ptr::eq(it, method));
        self.features.extend(is_recursive.then_some("a method that calls itself"));
        let text = format!("{receiver}{}(log, fuel - 1{arguments})", method.name);
        Some(Expression::nullable(text, method.result))
    }
}
