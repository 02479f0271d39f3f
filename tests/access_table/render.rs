//! The table as Markdown.

use super::cast::Caller;
use super::row::Row;
use super::run::Outcome;

const INTRODUCTION: &str = "# Access table

What each kind of caller gets from each operation. Every cell is the answer to a real request, which
`tests/access_table` also compares with the access model. To rewrite this page, run
`GRANTLINE_UPDATE_SNAPSHOTS=1 cargo test access_table`.

Roles are in the one workspace that the requests name. \"Another\" user is a Member who reads that
workspace through a team. The vault defines `invoice:view`, whose lowest role is READ, and \"the invoice\" is
registered in the workspace. A refused mutation leaves the vault's revision as it was. Each mutation by a
caller of the vault, allowed or refused, leaves an audit event; `setUpVault` belongs to no vault, and what
the operator does to a vault is in that vault's log.
The exceptions are an allowed dry run, `heartbeatRun` or `appendRunOutput`, a `claimRun` that finds nothing,
and a `registerResources` that changes nothing.
In a copy or a move, every caller of the vault has WRITE in \"the other workspace\".

| Cell | Meaning |
|---|---|
| ✓ | Allowed |
| own | Allowed, on the caller's own vault only |
| ∅ | Null, absent from the list, or `allowed: false` |
| F | `FORBIDDEN` |
| N | `NOT_FOUND` |
| U | `UNAUTHENTICATED` |
| n/a | The caller cannot have such a thing |

| Column | Caller |
|---|---|
";

pub fn introduction(callers: &[Caller]) -> String {
    let line = |caller: &Caller| format!("| {} | {} |\n", caller.label, caller.about);
    INTRODUCTION.to_owned() + &callers.iter().map(line).collect::<String>()
}

pub fn heading(topic: &str, callers: &[Caller]) -> String {
    let labels: Vec<_> = callers.iter().map(|caller| caller.label.as_str()).collect();
    let rule = ":-:|".repeat(labels.len());
    format!("\n## {topic}\n\n| Operation | {} | Takes |\n|---|{rule}---|\n", labels.join(" | "))
}

pub fn line(row: &Row, outcomes: &[Outcome]) -> String {
    let cell = |outcome: &Outcome| match outcome {
        Outcome::Allowed => "✓",
        Outcome::Elsewhere => "own",
        Outcome::Empty => "∅",
        Outcome::Forbidden => "F",
        Outcome::NotFound => "N",
        Outcome::Unauthenticated => "U",
        Outcome::NotApplicable => "n/a",
        Outcome::OtherError => "?",
    };
    let cells: Vec<_> = outcomes.iter().map(cell).collect();
    format!("| {} | {} | {} |\n", row.title(), cells.join(" | "), row.need)
}
