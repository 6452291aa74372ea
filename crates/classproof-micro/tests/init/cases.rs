//! Programs written by hand, with `;` for the end of a line.

use classproof_micro::init::{InitType, Outcome, Program};

use crate::rules::is_well_typed;
use crate::{ONE_OBJECT, TWO_OBJECTS};

fn program(code: &str) -> Program {
    Program::parse(&code.replace(';', "\n")).unwrap()
}

#[test]
fn each_instruction_runs_and_is_well_typed() {
    for (code, end) in [
        ("halt", "0 with variables [] and stack []"),
        ("push0; inc; inc; push0; halt", "4 with variables [] and stack [0, 2]"),
        ("new A; pop; halt", "2 with variables [] and stack []"),
        ("push0; inc; store 1; load 1; halt", "4 with variables [0, 1] and stack [1]"),
        ("push0; if 4; new A; pop; halt", "4 with variables [] and stack []"),
        ("push0; inc; if 5; new A; pop; halt", "3 with variables [] and stack []"),
        (
            "new A; new A; store 0; load 0; load 0; init A; halt",
            "6 with variables [A] and stack [A, A_0]",
        ),
        (
            "new A; store 0; load 0; init A; load 0; use A; halt",
            "6 with variables [A] and stack []",
        ),
    ] {
        assert_eq!(program(code).run(10).to_string(), format!("halted at step {end}"));
        assert!(is_well_typed(&program(code).verify().unwrap()), "{code}");
    }
}

#[test]
fn faults_are_refused_where_the_machine_is_stuck() {
    for (code, refused, stuck) in [
        ("inc; halt", "(tc_top 0 int)", "the stack is empty"),
        ("pop; halt", "(tc_pop 0 1)", "the stack is empty"),
        ("store 0; halt", "(tc_store 0 0 1)", "the stack is empty"),
        ("new A; if 2; halt", "(tc_top 1 int)", "expected an integer, found A_0"),
        ("new A; use A; halt", "(tc_top 1 A)", "expected an initialised A, found A_0"),
        ("new A; init B; halt", "(tc_init 1 2 B)", "expected an uninitialised B, found A_0"),
        ("new A; store 0; load 0; init A; load 0; init A; halt", "(tc_init 5 6 A)", "found A"),
        ("new A; store 0; load 0; init A; load 0; use B; halt", "(tc_top 5 B)", "found A"),
        ("push0", "no instruction", "control passes to 1, where there is no instruction"),
        ("push0; inc; if 9; halt", "no instruction", "passes to 9, where there is no instruction"),
    ] {
        let refusal = program(code).verify().unwrap_err();
        assert!(refusal.message.ends_with(refused), "{code}: {refusal}");
        let Outcome::Stuck(error) = program(code).run(10) else { panic!("{code} is not stuck") };
        assert!(error.message.ends_with(stuck), "{code}: {error}");
        assert_eq!(error.span, refusal.span, "{code}");
    }
}

#[test]
fn each_constraint_refuses_paths_that_disagree() {
    for (code, constraint) in [
        ("new A; store 0; push0; if 0; halt", "tc_all_vars 3 0"),
        ("push0; if 4; push0; inc; halt", "tc_stack 3 4"),
        ("push0; push0; if 0; halt", "tc_pop 2 0"),
        ("push0; if 3; load 0; halt", "tc_push 2 3 0"),
        ("push0; if 3; new A; halt", "tc_push_type 2 3 A_2"),
        ("push0; if 4; new A; store 0; halt", "tc_store 3 0 4"),
        ("new A; push0; if 4; init A; halt", "tc_init 3 4 A"),
    ] {
        let message = program(code).verify().unwrap_err().message;
        assert!(message.contains("this path brings"), "{message}");
        assert!(message.ends_with(&format!("({constraint})")), "{message}");
        assert!(program(code).trace().to_string().ends_with(&format!("{constraint}\nrefused\n")));
    }
}

#[test]
fn the_table_and_the_trace() {
    let program = program("new A; store 0; load 0; init A; halt; pop");
    let table = "\
i  P[i]     F_i    S_i
0  new A    [int]  []
1  store 0  [int]  [A_0]
2  load 0   [A_0]  []
3  init A   [A_0]  [A_0]
4  halt     [A]    []
5  pop      -      unreachable
";
    let trace = "\
first pass
  0: new A
    tc_all_vars 0 1
    tc_push_type 0 1 A_0
  1: store 0
    tc_store 1 0 2
  2: load 0
    tc_all_vars 2 3
    tc_push 2 3 0
  3: init A
    tc_init 3 4 A
  4: halt
second pass
    A_0 is not in F_0 or S_0
    tc_init 3 4 A
accepted
";
    assert_eq!(program.verify().unwrap().to_string(), table);
    assert_eq!(program.trace().to_string(), trace);
}

#[test]
fn one_object_is_accepted_and_no_altered_typing_passes_the_rules() {
    let program = Program::parse(ONE_OBJECT).unwrap();
    assert!(matches!(program.run(27), Outcome::Halted { steps: 27, .. }));
    assert_eq!(program.run(26), Outcome::OutOfSteps(26));
    let typing = program.verify().unwrap();
    assert!(is_well_typed(&typing));
    for line in 0..typing.lines.len() {
        let mut altered = typing.clone();
        altered.lines[line].1.as_mut().unwrap().variables[0] = InitType::Object("Other".into());
        assert!(!is_well_typed(&altered), "line {line}");
    }
}

#[test]
fn two_objects_of_one_new_are_refused_and_stuck() {
    let program = Program::parse(TWO_OBJECTS).unwrap();
    assert_eq!(&TWO_OBJECTS[program.verify().unwrap_err().span], "if 3");
    let Outcome::Stuck(error) = program.run(100) else { panic!("not stuck") };
    assert_eq!(&TWO_OBJECTS[error.span], "use Point");
}

#[test]
fn syntax_errors_point_at_their_cause() {
    for (source, culprit, message) in [
        ("// nothing", "", "at least one instruction"),
        ("0: pop\r\n 2 : halt", "2", "the address 1"),
        ("0:", "", "expected inc"),
        ("\u{a0}häl t // é", "häl", "expected inc"),
        ("pop\u{2003}1", "1", "takes no operand"),
        ("load", "", "a variable"),
        ("store 64", "64", "below 64"),
        ("if +1", "+1", "an address"),
        ("if 99999999999999999999", "99999999999999999999", "an address"),
        ("new A_0", "A_0", "a class"),
        ("use int", "int", "not a class"),
    ] {
        let error = Program::parse(source).unwrap_err();
        assert!(error.message.contains(message), "{source}: {error}");
        assert_eq!(&source[error.span], culprit);
    }
}

#[test]
fn large_programs_meet_a_stated_limit() {
    let message = |source: String| Program::parse(&source).unwrap_err().message;
    assert_eq!(message("halt\n".repeat(1_000_000)), "the limit is 10000 instructions");
    assert!(message(format!("new {}", "A".repeat(65))).contains("64 characters"));
    let deep = |height| program(&format!("{}halt", "push0;".repeat(height))).verify();
    assert!(deep(65).unwrap_err().message.contains("limit"));
    assert!(is_well_typed(&deep(64).unwrap()));
    let largest = "load 63;".repeat(63) + &"new A; init A;".repeat(4968) + "halt";
    assert_eq!(program(&largest).verify().unwrap().to_string().lines().count(), 10_001);
    let growing = program("new A; new A; init A; push0; inc; if 0");
    assert_eq!(growing.run(1_000_000), Outcome::OutOfSteps(1_000_000));
}
