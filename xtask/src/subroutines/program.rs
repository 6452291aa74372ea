//! Random Java 1.4 programs that are full of `try` and `finally`.

use std::fmt::Write;

use fastrand::Rng;

const METHODS_PER_CLASS: u32 = 50;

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

/// The source of `Main`, and of whole classes that have at least this many methods.
pub(super) fn source(rng: &mut Rng, methods: u32) -> String {
    let classes = methods.div_ceil(METHODS_PER_CLASS);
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
    /// The labels of the enclosing loops.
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
