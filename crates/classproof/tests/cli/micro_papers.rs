//! The papers' figures, and the tutorial of `classproof micro`.

use std::fs;

use crate::support::{JDK17, Output, Sandbox, repository};

fn examples() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(repository().join("examples/micro")).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            sandbox.write(entry.file_name(), fs::read(entry.path()).unwrap());
        }
    }
    sandbox
}

/// The rows must follow each other, whatever the widths of the columns.
#[track_caller]
fn assert_rows(file: &str, rows: &str) {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let output = examples().run(&format!("micro verify {file}"));
    assert!(squeezed(&output.stdout).contains(&squeezed(rows)), "{}", output.stdout);
    assert_eq!(output.status, 0);
}

#[test]
fn klein_and_nipkows_figure_1() {
    assert_rows(
        "figure1.ujvm",
        "instruction  stack            local variables
         Load 0       Some ([],        [Class B, Int])
         Store 1      Some ([Class A], [Class B, Err])
         Load 0       Some ([],        [Class B, Class A])
         Getfield F A Some ([Class B], [Class B, Class A])
         Goto -3      Some ([Class A], [Class B, Class A])",
    );
}

/// The figure leaves out the instruction at 9.
#[test]
fn klein_and_nipkows_figure_6() {
    assert_rows(
        "figure6.ujvm",
        "5 New A                       ([], [Init (Class B)])
         6 Dup                         ([UnInit A 5], [Init (Class B)])
         7 Load 0                      ([UnInit A 5, UnInit A 5], [Init (Class B)])
         8 Inv-spl A (init, [Class B]) ([Init (Class B), UnInit A 5, UnInit A 5], [Init (Class B)])
         9 Return                      ([Init (Class A)], [Init (Class B)])",
    );
}

#[test]
fn the_table_of_the_micro_java_paper() {
    assert_rows(
        "table.ujvm",
        "instruction stack              local variables
         Load 0      []                 [Some(Class B), Some(int)]
         Dup         [Class A]          [Some(Class B), None]
         Store 1     [Class A, Class A] [Some(Class B), None]
         Invoke m [] [Class A]          [Some(Class B), Some(Class A)]
         Goto -3     [Class A]          [Some(Class B), Some(Class A)]",
    );
}

#[test]
fn the_example_of_binding_gives_what_it_says() {
    assert_eq!(examples().run("micro run Binding.java").stdout, "2221\n");
}

/// A line of `...` stands for any number of lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && matches(rest, &printed[1..]),
    }
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    let (sandbox, page) =
        (examples(), fs::read_to_string(repository().join("docs/micro.md")).unwrap());
    let blocks = |language| page.split("```").filter_map(move |block| block.strip_prefix(language));
    assert!(sandbox.read("Chain.java").contains(blocks("java").next().unwrap()));
    let sessions: Vec<_> =
        blocks("console").flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert_eq!(sessions.len(), page.matches("\n$ ").count());
    for session in sessions {
        let lines: Vec<_> = session.lines().collect();
        let output = match lines[0].split_once(' ').unwrap() {
            ("classproof", arguments) => sandbox.run(arguments),
            (tool, arguments) => Output::of(
                sandbox.command_for(format!("{}/bin/{tool}", *JDK17)).args(arguments.split(' ')),
            ),
        };
        let printed = output.stdout + &output.stderr;
        assert!(matches(&lines[1..], &printed.lines().collect::<Vec<_>>()), "{session}\n{printed}");
    }
}
