//! The verifier accepts no generated program on which the machine gets stuck.

use std::collections::BTreeMap;

use classproof_micro::init::{InitInstruction, Outcome, Program, Typing};

use crate::rules::is_well_typed;
use crate::{ONE_OBJECT, TWO_OBJECTS};

const PROGRAMS: usize = 210_000;

struct Generator(u64);

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn instruction(&mut self, length: usize) -> String {
        let class = ["Point", "Point", "Line"][self.below(3)];
        match ["inc", "pop", "push0", "load", "store", "if", "halt", "new", "init", "use"]
            [self.below(10)]
        {
            name @ ("load" | "store") => format!("{name} {}", self.below(3)),
            name @ ("new" | "init" | "use") => format!("{name} {class}"),
            "if" => format!("if {}", self.below(length + 1)),
            name => name.into(),
        }
    }

    fn random(&mut self) -> Vec<String> {
        let length = 1 + self.below(8);
        (0..length).map(|_| self.instruction(length)).chain(["halt".into()]).collect()
    }

    /// Phrases that leave the stack as they found it, with jumps from one to another.
    fn plausible(&mut self) -> Vec<String> {
        let (mut code, mut starts) = (Vec::new(), Vec::new());
        for _ in 0..2 + self.below(5) {
            let (x, y) = (self.below(3), self.below(3));
            let made = format!("new Point;store {x};load {x};load {x};init Point;use Point");
            let phrase = match self.below(10) {
                0 => made,
                1..=3 => format!("{made};push0;store {x}"),
                4 => format!("new Point;store {x}"),
                5 => format!("load {x};store {y}"),
                6 => format!("load {x};init Point;load {y};use Point"),
                7 => "push0;inc;if".into(),
                _ => format!("load {x};load {x};inc;store {x};if"),
            };
            starts.push(code.len());
            code.extend(phrase.split(';').map(String::from));
        }
        starts.push(code.len());
        code.push("halt".into());
        for jump in code.iter_mut().filter(|line| *line == "if") {
            *jump = format!("if {}", starts[self.below(starts.len())]);
        }
        code
    }

    fn example(&mut self) -> Vec<String> {
        let example = Program::parse([ONE_OBJECT, TWO_OBJECTS][self.below(2)]).unwrap();
        example.instructions().iter().map(InitInstruction::to_string).collect()
    }

    fn program(&mut self) -> String {
        let (mut code, mutations) = match self.below(6) {
            0 | 1 => (self.random(), 0),
            2 => (self.example(), 1 + self.below(2)),
            _ => (self.plausible(), self.below(2)),
        };
        for _ in 0..mutations {
            let line = self.below(code.len());
            code[line] = self.instruction(code.len());
        }
        code.join("\n")
    }
}

fn reaches(typing: &Typing, sought: fn(usize, &InitInstruction) -> bool) -> bool {
    let mut lines = typing.lines.iter().enumerate();
    lines.any(|(line, (instruction, frame))| frame.is_some() && sought(line, instruction))
}

#[test]
fn accepted_programs_obey_the_rules_and_never_get_stuck() {
    let mut generator = Generator(2001);
    let mut counts = BTreeMap::<&str, usize>::new();
    let mut count = |kind, holds| *counts.entry(kind).or_default() += usize::from(holds);
    for _ in 0..PROGRAMS {
        let source = generator.program();
        let program = Program::parse(&source).unwrap();
        match (program.verify(), program.run(200)) {
            (Ok(_), Outcome::Stuck(error)) => panic!("accepted, but {error}:\n{source}"),
            (Ok(typing), _) => {
                assert!(is_well_typed(&typing), "{typing}");
                // A well-typed `use` comes after a `new` and an `init`.
                let uses = reaches(&typing, |_, found| matches!(found, InitInstruction::Use(_)));
                let loops =
                    reaches(&typing, |i, found| matches!(found, InitInstruction::If(j) if *j <= i));
                count("accepted", true);
                count("accepted with new, init and use", uses);
                count("accepted with those and a loop", uses && loops);
            }
            (Err(_), Outcome::Stuck(error)) => {
                count("refused and stuck", true);
                count("refused and stuck on an uninitialised object", error.message.contains('_'));
            }
            (Err(_), _) => count("refused but not stuck", true),
        }
    }
    println!("{counts:#?}");
    for (kind, percent) in [
        ("accepted", 15),
        ("accepted with new, init and use", 5),
        ("accepted with those and a loop", 2),
        ("refused and stuck", 30),
        ("refused and stuck on an uninitialised object", 3),
    ] {
        assert!(counts[kind] * 100 >= PROGRAMS * percent, "too few are {kind}");
    }
}
