//! Translating the µJVM code of a µJava program into real class files.

mod assembler;
mod launcher;
mod translate;

use classproof_core::classfile::MAGIC;
use classproof_core::classfile::writer::{PoolWriter, Writer};
use classproof_core::mutf8;

use crate::program::{Class, MAIN, OBJECT, Type};
use crate::{Error, java, jvm};
use assembler::{Assembler, opcode};

/// The last class file version that needs no stack map frames.
const VERSION: u16 = 49;
const PUBLIC: u16 = 0x01;
const SUPER: u16 = 0x20;

/// The methods of the real `Object`, which a µJava method must not override.
const RESERVED: [&str; 9] = [
    "clone",
    "equals",
    "finalize",
    "getClass",
    "hashCode",
    "notify",
    "notifyAll",
    "toString",
    "wait",
];

pub struct ClassFile<'a> {
    /// The name of the class. It is an identifier, so it can never be a path.
    pub name: &'a str,
    pub bytes: Vec<u8>,
}

impl<'a> java::Program<'a> {
    pub fn class_files(&self) -> Result<Vec<ClassFile<'a>>, Error> {
        let program = self.compile()?;
        let method_type = program.method_types();
        let class_file = |class: &Class<'a, jvm::Code<'a>>| {
            let types = class.methods.iter().map(&method_type).collect::<Result<Vec<_>, _>>()?;
            let too_large = "this class has too many constants, or too long a method or jump, \
                for a class file";
            let bytes = write(&program, class, &types);
            let bytes = bytes.ok_or_else(|| Error::undecided(&class.span, too_large))?;
            Ok(ClassFile { name: class.name, bytes })
        };
        program.classes.iter().map(class_file).collect()
    }
}

/// Writes one class. In this module, `None` means that a count or an offset does not fit 16 bits.
fn write<'a>(
    program: &jvm::Program<'a>,
    class: &Class<'a, jvm::Code<'a>>,
    types: &[jvm::MethodType<'a>],
) -> Option<Vec<u8>> {
    let (mut pool, mut body) = (PoolWriter::default(), Writer::default());
    let [this, superclass] =
        [class.name, class.superclass].map(|it| pool.class(&mutf8::encode(internal_name(it))));
    body.words(&[PUBLIC | SUPER, this?, superclass?, 0, class.fields.len() as u16]);
    for field in &class.fields {
        let [name, ty] =
            [field.name, &descriptor(field.ty)].map(|it| pool.utf8(&mutf8::encode(it)));
        body.words(&[PUBLIC, name?, ty?, 0]);
    }

    let mut constructor = Assembler::new(&mut pool);
    constructor.code.bytes(&[opcode::ALOAD, 0]);
    constructor.construct(class.superclass)?;
    constructor.code.bytes(&[opcode::RETURN]);
    let mut methods = vec![constructor.finish(PUBLIC, "<init>", "()V", [1, 1])?];
    for (method, types) in class.methods.iter().zip(types) {
        methods.push(translate::method(program, method, types, Assembler::new(&mut pool))?);
    }
    if let (MAIN, Ok(main)) = (class.name, program.main()) {
        methods.push(launcher::outcome(program, main, Assembler::new(&mut pool))?);
        methods.push(launcher::main(Assembler::new(&mut pool))?);
    }
    body.u16(methods.len() as u16);
    body.bytes(&methods.concat());
    body.u16(0);

    let mut file = Writer(MAGIC.into());
    file.words(&[0, VERSION, pool.count()]);
    Some([&file.0, pool.added(), &body.0].concat())
}

fn internal_name(class: &str) -> &str {
    if class == OBJECT { "java/lang/Object" } else { class }
}

fn descriptor(ty: Type<'_>) -> String {
    match ty {
        Type::Void => "V".into(),
        Type::Boolean => "Z".into(),
        Type::Int => "I".into(),
        Type::Null => descriptor(Type::Class(OBJECT)),
        Type::Class(class) => format!("L{};", internal_name(class)),
    }
}

/// The name and descriptor that a method has in a class file.
struct NameAndType<'a> {
    name: String,
    descriptor: String,
    /// The result type of the topmost declaration, since overriding needs an equal descriptor.
    result: Type<'a>,
}

impl<'a> NameAndType<'a> {
    fn of(program: &jvm::Program<'a>, method: &jvm::JvmMethod<'a>) -> Self {
        let signature = &method.signature;
        let declarations = program.methods_of(method.class).filter(|it| it.signature == *signature);
        let result = declarations.last().unwrap_or(method).result;
        let parameters: String = signature.parameters.iter().copied().map(descriptor).collect();
        // No identifier has a hyphen.
        let suffix = if RESERVED.contains(&signature.name) { "-micro" } else { "" };
        let descriptor = format!("({parameters}){}", descriptor(result));
        Self { name: format!("{}{suffix}", signature.name), descriptor, result }
    }
}
