//! The scripts in `xtask/compat/`, which list the command lines to compare.
//!
//! Each line holds the arguments of one command, and a line that starts with `#` is a comment.
//! `{a|b}` makes one command for each alternative, and `$NAME` is replaced by a variable's value.
//! Each paragraph starts from fresh inputs. Its commands can read the files that earlier ones
//! wrote, except those in `out/`, which is emptied after every command.

use fastrand::Rng;

/// Variables that every script can use.
const PREDEFINED: [(&str, &str); 3] = [
    (
        "FORMATS",
        "{--format text|--verbose|--quiet|--color always|--format concise|--format jsonl\
         |--format sarif|--format junit|--format github}",
    ),
    ("MAIN_FORMATS", "{--verbose|--format jsonl}"),
    (
        "COMMANDS",
        "{verify|link|assumptions -o out/file|frames -o out/copy|certify -o out/file|check|show}",
    ),
];

/// Names, each with the script text that replaces it.
pub(super) type Variables = Vec<(&'static str, String)>;

/// Lines that run in one directory, each as the list of the commands that it expands to.
pub(super) struct Paragraph(Vec<Vec<String>>);

impl Paragraph {
    pub(super) fn all_commands(&self) -> Vec<String> {
        self.0.concat()
    }

    /// Picks one command of each line at random.
    pub(super) fn sample(&self, rng: &mut Rng) -> Vec<String> {
        self.0.iter().filter_map(|commands| rng.choice(commands)).cloned().collect()
    }
}

/// Expands the alternatives of a script. Variables other than the predefined ones stay in place.
pub(super) fn parse(text: &str) -> Vec<Paragraph> {
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    let expand = |line: &&str| expand_alternatives(&substitute(line, &PREDEFINED));
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| Paragraph(lines.iter().map(expand).collect())).collect()
}

/// Replaces each `$NAME` that is among `variables`. The values are not searched for further names.
pub(super) fn substitute(text: &str, variables: &[(&str, impl AsRef<str>)]) -> String {
    let mut pieces = text.split('$');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_uppercase() || c == '_');
        let name = &piece[..piece.len() - rest.len()];
        match variables.iter().find(|(known, _)| *known == name) {
            Some((_, value)) => result.extend([value.as_ref(), rest]),
            None => result.extend(["$", piece]),
        }
    }
    result
}

/// Expands the innermost braces first, so that alternatives can be nested.
fn expand_alternatives(line: &str) -> Vec<String> {
    let Some((start, after)) = line.split_once('}') else { return vec![line.to_owned()] };
    let (before, alternatives) = start.rsplit_once('{').expect("a script's braces are balanced");
    let mut commands = Vec::new();
    for alternative in alternatives.split('|') {
        for command in expand_alternatives(&format!("{before}{alternative}{after}")) {
            if !commands.contains(&command) {
                commands.push(command);
            }
        }
    }
    commands
}

#[test]
fn a_script_expands_to_every_combination_once() {
    let paragraphs = parse("# comment\n\na {1|{2|3}}{|!}\nb\n\nc $MAIN_FORMATS $INPUT\n");
    let commands: Vec<_> = paragraphs.iter().map(|it| it.all_commands().join(", ")).collect();
    let second = "c --verbose $INPUT, c --format jsonl $INPUT";
    assert_eq!(commands, ["a 1, a 1!, a 2, a 2!, a 3, a 3!, b", second]);
}

#[test]
fn only_whole_names_are_replaced() {
    let variables = [("JAR", "$JARS"), ("JARS", "lib")];
    assert_eq!(substitute("$JAR $JARS/* $JAR_X", &variables), "$JARS lib/* $JAR_X");
}
