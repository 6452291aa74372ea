//! Counting how the answers of the two verifiers relate.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};

use super::gaps;
use crate::classproof::Line;
use crate::text::abridged;

/// The causes for which the reference may refuse a class that HotSpot accepts.
const KNOWN_REFUSALS: [&str; 7] = [
    "subroutine",
    "uninitialized-operand",
    "early-this-as-value",
    "hidden-protected-field",
    "old-release",
    "namesake",
    "limit",
];

/// A series of classes, each identified by its index.
pub trait ClassesUnderTest {
    /// Verifies the wanted classes with these further options, and returns a line for each.
    fn verify(&self, options: &[&str], is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<Line>>;

    fn name(&self, at: usize, line: &Line) -> String;

    /// The class file, if it is at hand. Without it, no fault can be attributed to dead code.
    fn bytes(&self, _at: usize) -> &[u8] {
        &[]
    }

    /// Keeps a class that fails the run, unless it lies in a file anyway.
    fn save(&self, _at: usize, _verdicts: &str) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    BothAccept,
    BothRefuse,
    Undecided,
    OnlyClassproofAccepts,
    OnlyReferenceAccepts,
    EnginesAgree,
    EngineAtLimit,
    Unexplained,
}

impl Relation {
    fn title(self) -> &'static str {
        match self {
            Self::BothAccept => "accepted by both, by where the reference's types come from",
            Self::BothRefuse => "refused by both, by the reference's cause",
            Self::Undecided => "not compared, since classproof gives no verdict",
            Self::OnlyClassproofAccepts => "verified by classproof, and refused by the reference",
            Self::OnlyReferenceAccepts => "rejected by classproof, and confirmed by the reference",
            Self::EnginesAgree => "on which the engines of the reference agree as they should",
            Self::EngineAtLimit => "on which an engine of the reference reaches its limit",
            Self::Unexplained => "unexplained",
        }
    }
}

#[derive(Default)]
struct CauseGroup {
    count: usize,
    examples: Vec<String>,
}

pub struct ProvedTally {
    compares_engines: bool,
    examples_per_kind: usize,
    relations: BTreeMap<Relation, BTreeMap<String, CauseGroup>>,
}

impl ProvedTally {
    pub fn new(compares_engines: bool, examples_per_kind: usize) -> Self {
        Self { compares_engines, examples_per_kind, relations: BTreeMap::new() }
    }

    /// Gives the cause that each class is counted under.
    pub fn compare(&mut self, classes: &dyn ClassesUnderTest) -> Result<Vec<String>> {
        let lines = classes.verify(&["--proved", "--unstable-compare"], &|_| true)?;
        ensure!(lines.iter().all(|it| it.unstable.is_some()), "the reference was not asked");
        let needs_inference = |at: usize| {
            let line = &lines[at];
            line.verdict == "rejected"
                && is_confirmed(line)
                && !gaps::is_plain(line, classes.bytes(at))
        };
        let mut inferred = Vec::new().into_iter();
        if (0..lines.len()).any(needs_inference) {
            let options = ["--engine=kildall", "--proved", "--unstable-compare"];
            inferred = classes.verify(&options, &needs_inference)?.into_iter();
        }

        let mut causes = Vec::new();
        for (at, line) in lines.iter().enumerate() {
            let inferred =
                needs_inference(at).then(|| inferred.next().context("a line is missing"));
            let inferred = inferred.transpose()?;
            let (relation, cause) = relate(line, inferred.as_ref(), classes.bytes(at));
            self.record(classes, at, (relation, &cause), line, inferred.as_ref())?;
            causes.push(cause);
        }
        if self.compares_engines {
            self.compare_engines(classes, &lines)?;
        }
        Ok(causes)
    }

    /// Compares the reference's engines. Those that infer types are complete, so they must confirm
    /// every class that any engine confirms.
    fn compare_engines(&mut self, classes: &dyn ClassesUnderTest, usual: &[Line]) -> Result<()> {
        let [frames, kildall, constraints, lightweight] =
            ["frames", "kildall", "constraints", "lightweight"].map(|engine| {
                classes.verify(&["--proved", &format!("--unstable-compare={engine}")], &|_| true)
            });
        let columns = [frames?, kildall?, constraints?, lightweight?];
        for (at, line) in usual.iter().enumerate() {
            let row = columns.each_ref().map(|lines| &lines[at]);
            let answers = || format!("the engines say {:?}", row.map(answer));
            let (relation, cause) = match (is_confirmed(line), row.map(is_confirmed)) {
                (true, [true, true, true, true]) => (Relation::EnginesAgree, "all confirm".into()),
                (false, [false, false, false, false]) => {
                    (Relation::EnginesAgree, "none confirms".into())
                }
                (true, [false, true, true, true]) if answer(line) == "inference" => {
                    (Relation::EnginesAgree, "all but frames confirm".into())
                }
                _ if row.iter().any(|line| matches!(answer(line), "limit" | "timeout")) => {
                    (Relation::EngineAtLimit, answers())
                }
                _ => (Relation::Unexplained, answers()),
            };
            self.record(classes, at, (relation, &cause), line, None)?;
        }
        Ok(())
    }

    fn record(
        &mut self,
        classes: &dyn ClassesUnderTest,
        at: usize,
        (relation, cause): (Relation, &str),
        line: &Line,
        inferred: Option<&Line>,
    ) -> Result<()> {
        use Relation::{OnlyClassproofAccepts, OnlyReferenceAccepts, Unexplained};
        let kind = self.relations.entry(relation).or_default().entry(cause.into()).or_default();
        kind.count += 1;
        let differs =
            matches!(relation, OnlyClassproofAccepts | OnlyReferenceAccepts | Unexplained);
        if differs && kind.examples.len() < self.examples_per_kind {
            let verdicts = verdicts(line, inferred);
            if relation == Unexplained {
                classes.save(at, &(verdicts.join("\n") + "\n"))?;
            }
            kind.examples.push(
                [classes.name(at, line)]
                    .into_iter()
                    .chain(verdicts)
                    .map(|it| abridged(&it))
                    .collect::<Vec<_>>()
                    .join("\n               "),
            );
        }
        Ok(())
    }

    pub fn conclude(self) -> Result<()> {
        let total =
            |kinds: &BTreeMap<_, CauseGroup>| kinds.values().map(|it| it.count).sum::<usize>();
        for (relation, kinds) in &self.relations {
            println!("== {} {}\n", total(kinds), relation.title());
            for (cause, CauseGroup { count, examples }) in kinds {
                println!("{count:>9}  {cause}");
                examples.iter().for_each(|example| println!("             {example}"));
            }
            println!();
        }
        ensure!(!self.relations.is_empty(), "there was nothing to compare");
        let unexplained = self.relations.get(&Relation::Unexplained).map_or(0, total);
        ensure!(unexplained == 0, "{unexplained} disagreements have no named cause");
        Ok(())
    }
}

/// How the reference has confirmed the class, or why it has not.
pub(super) fn answer(line: &Line) -> &str {
    line.unstable.as_ref().map_or("", |it| &it.reference)
}

fn is_confirmed(line: &Line) -> bool {
    matches!(answer(line), "frames" | "inference")
}

fn relate(line: &Line, inferred: Option<&Line>, class: &[u8]) -> (Relation, String) {
    let answer = answer(line);
    let is_excused = KNOWN_REFUSALS.contains(&answer);
    let is_refused = is_excused || matches!(answer, "ill-typed" | "malformed");
    let relation = match (line.verdict.as_str(), is_confirmed(line)) {
        ("verified", true) => Relation::BothAccept,
        ("verified", false) if is_excused => Relation::OnlyClassproofAccepts,
        ("rejected", false) if is_refused => Relation::BothRefuse,
        ("undecided", confirmed) if confirmed || is_refused => Relation::Undecided,
        ("rejected", true) if let Some(cause) = gaps::cause(line, inferred, class) => {
            return (Relation::OnlyReferenceAccepts, cause.into());
        }
        (verdict, _) => {
            let code = line.errors.first().map(|it| format!(" [{}]", it.code)).unwrap_or_default();
            return (Relation::Unexplained, format!("{verdict}{code} / {answer}"));
        }
    };
    (relation, answer.into())
}

fn verdicts(line: &Line, inferred: Option<&Line>) -> Vec<String> {
    let errors = line.errors.iter().map(|error| format!("classproof: {error}"));
    let by_inference = inferred.into_iter().flat_map(|line| &line.errors);
    let by_inference = by_inference.map(|error| format!("by kildall: {error}"));
    let refusal = line.unproved.iter().map(|unproved| format!("reference:  {unproved}"));
    errors.take(3).chain(by_inference.take(3)).chain(refusal).collect()
}
