//! `cargo xtask subroutines`.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::classproof::{Classproof, Origin};
use crate::jdk::Jdk;
use crate::mutate::model::{ClassFile, Instruction, opcode};
use crate::{java, process, workspace};

const METHODS_PER_CLASS: u32 = 50;

/// Run random try/finally programs before and after their subroutines are inlined
///
/// ecj compiles them for Java 1.4, with jsr. Each method runs with several inputs, and prints the
/// statements that it passes, its variables, and the line of each exception.
#[derive(clap::Args)]
pub struct Args {
    /// Selects the programs
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many methods to generate
    #[arg(long, value_name = "N", default_value = "500")]
    count: u32,
    #[command(flatten)]
    classproof: Origin,
}

pub fn run(args: &Args) -> Result<()> {
    let (classproof, directory) = (Classproof::obtain(&args.classproof)?, tempfile::tempdir()?);
    let [source, old, new] = ["Main.java", "old", "new"].map(|name| directory.path().join(name));
    fs::write(
        &source,
        program(&mut Rng::with_seed(args.seed), args.count.div_ceil(METHODS_PER_CLASS)),
    )?;
    let mut ecj = Command::new("ecj");
    ecj.args(["-1.4", "-target", "1.4", "-g", "-nowarn", "-d"]).arg(&old).arg(&source);
    process::run(&mut ecj).context("this needs ecj")?;

    let arguments = [old.as_ref(), OsStr::new("-o"), new.as_ref(), "--target-version=52".as_ref()];
    for line in classproof.frames(&Jdk::find(17)?, &arguments)? {
        ensure!(line.errors.is_empty(), "{}: {}", line.source, line.errors[0]);
    }
    let [before, after] = [count_calls(&old)?, count_calls(&new)?];
    ensure!(
        before > 0 && after == 0,
        "there are {before} jsr instructions before, and {after} after"
    );
    for release in [17, 25] {
        let jdk = Jdk::find(release)?;
        let [expected, found] = [output(&jdk, &old)?, output(&jdk, &new)?];
        let difference = expected.lines().zip(found.lines()).find(|(old, new)| old != new);
        ensure!(expected == found, "on Java {release}, the output differs: {difference:?}");
        println!(
            "Java {release}: {} runs print the same with {before} jsr instructions inlined",
            expected.lines().count()
        );
    }
    Ok(())
}

fn output(jdk: &Jdk, classes: &Path) -> Result<String> {
    let output = java::command(jdk).args(["-Xint", "-cp"]).arg(classes).arg("Main").output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn count_calls(classes: &Path) -> Result<usize> {
    let in_file = |path| -> Result<usize> {
        let class = ClassFile::read(&fs::read(path)?).context("a class is malformed")?;
        let is_call =
            |it: &&Instruction| matches!(it, Instruction::Branch { opcode: opcode::JSR, .. });
        Ok(class.instructions().filter(is_call).count())
    };
    workspace::sorted_entries(classes)?.into_iter().map(in_file).sum()
}

const MAIN: &str = r#"
public class Main {
    static StringBuffer log;
    static java.util.Random chance;
    static boolean flip() { return chance.nextInt(3) == 0; }
    static void note(int place, Object o, long n) { log.append(place + ":" + o + ":" + n + " "); }
    static void note(Throwable t) { log.append(t.getClass().getName() + "@" + t.getStackTrace()[0].getLineNumber() + " "); }
    static void run(Class c, int method) throws Exception {
        for (int input = 0; input < 20; input++) {
            log = new StringBuffer(c.getName() + ".m" + method + " ");
            chance = new java.util.Random(input * 7919L + method);
            try {
                Object result = c.getDeclaredMethod("m" + method, null).invoke(null, null);
                log.append(result);
            } catch (java.lang.reflect.InvocationTargetException e) {
                if (e.getCause() instanceof LinkageError) throw e;
                note(e.getCause());
            }
            System.out.println(log);
        }
    }
    public static void main(String[] arguments) throws Exception {
        for (int c = 0; c < CLASSES; c++) for (int m = 0; m < METHODS; m++) run(Class.forName("C" + c), m);
    }
}
"#;

fn program(rng: &mut Rng, classes: u32) -> String {
    let mut text = MAIN
        .replace("CLASSES", &classes.to_string())
        .replace("METHODS", &METHODS_PER_CLASS.to_string());
    for class in 0..classes {
        text += &format!("class C{class} extends Main {{\n");
        for method in 0..METHODS_PER_CLASS {
            let mut generator =
                Generator { rng, text: String::new(), places: 0, loops: Vec::new() };
            generator.block(4);
            let body = generator.text;
            _ = writeln!(
                text,
                "static long m{method}() {{ Object o = null; long n = 0; {body} return n; }}"
            );
        }
        text += "}\n";
    }
    text
}

struct Generator<'a> {
    rng: &'a mut Rng,
    text: String,
    places: u32,
    /// The labels of the loops around.
    loops: Vec<u32>,
}

impl Generator<'_> {
    fn block(&mut self, depth: u32) {
        self.text += "{\n";
        for _ in 0..self.rng.u32(1..=3) {
            self.statement(depth);
        }
        self.text += "}\n";
    }

    /// Every jump is conditional, so that no statement is unreachable.
    fn statement(&mut self, depth: u32) {
        self.places += 1;
        let (at, label) = (self.places, self.rng.choice(&self.loops).copied());
        let nested = |this: &mut Self, head: &str| {
            this.text += head;
            this.block(depth - 1);
        };
        let simple = match (self.rng.u32(..if depth == 0 { 8 } else { 16 }), label) {
            (0, _) => format!("if (flip()) return n + {at};"),
            (1, _) => "if (flip()) throw new IllegalStateException();".into(),
            (2, _) => "if (flip()) throw new ArithmeticException();".into(),
            (3, Some(label)) => format!("if (flip()) break l{label};"),
            (4, Some(label)) => format!("if (flip()) continue l{label};"),
            (5, _) => {
                format!("o = flip() ? (Object) \"s{at}\" : new Integer({at}); n = 3 * n + {at};")
            }
            (0..8, _) => format!("{{ double d{at} = n; note({at}, o, (long) d{at}); }}"),
            (kind @ 8..=12, _) => {
                nested(self, "try ");
                if kind >= 11 {
                    nested(self, &format!("catch (IllegalStateException e{at}) {{ note(e{at}); "));
                    self.text += "}\n";
                }
                // Copies multiply, and a method must stay below 64 KB.
                self.text += "finally ";
                return self.block(depth / 2);
            }
            (13, _) => {
                self.loops.push(at);
                nested(self, &format!("l{at}: for (int i{at} = 0; i{at} < 2; i{at}++) "));
                self.loops.pop();
                return;
            }
            (14, _) => return nested(self, "synchronized (log) "),
            _ => {
                let far = *self.rng.choice(&[2, 1000]).unwrap_or(&2);
                nested(self, "switch (chance.nextInt(3)) { case 0: ");
                nested(self, &format!("break; case 1: case {far}: "));
                "}".into()
            }
        };
        _ = writeln!(self.text, "{simple}");
    }
}
