//! Commands, arguments and flags, as the binary's help gives them. Each fact is one line.

use std::collections::BTreeSet;

use super::{assert_kept, recorded, run};

type Facts = BTreeSet<String>;

pub async fn current() -> Facts {
    let (mut facts, mut open) = (Facts::new(), vec!["grantline".to_owned()]);
    while let Some(command) = open.pop() {
        let args: Vec<_> = command.split(' ').skip(1).chain(["-h"]).collect();
        let help = run(&args, &[]).await.ok().to_owned();
        let names = entries(&help, "Commands:").into_iter().map(|(name, _)| name);
        open.extend(names.filter(|name| name != "help").map(|name| format!("{command} {name}")));
        facts.extend(facts_of(&help).iter().map(|fact| format!("{command}: {fact}")));
    }
    facts
}

/// What each entry under a heading is called, and what is said about it.
fn entries(help: &str, heading: &str) -> Vec<(String, String)> {
    let mut entries: Vec<(String, String)> = Vec::new();
    let mut inside = false;
    for line in help.lines().filter(|line| !line.is_empty()) {
        if !line.starts_with(' ') {
            // Flags may be grouped under headings of their own.
            let is_options = line.ends_with(':') && !["Commands:", "Arguments:"].contains(&line);
            inside = line == heading || (heading == "Options:" && is_options);
        } else if inside && line.starts_with("        ") {
            entries.last_mut().unwrap().1 += line;
        } else if inside {
            let (name, about) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
            entries.push((name.to_owned(), about.to_owned()));
        }
    }
    entries
}

fn facts_of(help: &str) -> Vec<String> {
    let mut facts = vec!["exists".to_owned()];
    let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
    let required = usage.split(' ').filter(|word| word.starts_with("--"));
    facts.extend(required.map(|flag| format!("requires {flag}")));
    for (index, (name, about)) in entries(help, "Arguments:").iter().enumerate() {
        let argument = format!("argument {}", index + 1);
        facts.extend(name.starts_with('<').then(|| format!("requires {argument}")));
        facts.extend(name.ends_with("...").then(|| format!("{argument} repeats")));
        facts.extend(notes(&argument, about));
        facts.push(argument);
    }
    for (name, about) in entries(help, "Options:") {
        let long = name.split([' ', '[']).find(|word| word.starts_with("--")).unwrap_or(&name);
        let (alone, with_value) = (!name.contains('<') || name.contains('['), name.contains('<'));
        facts.extend(alone.then(|| format!("{long} stands alone")));
        facts.extend(with_value.then(|| format!("{long} takes a value")));
        facts.extend(name.split_once(", ").map(|(short, _)| format!("{short} means {long}")));
        facts.extend(notes(long, &about));
    }
    facts
}

fn notes(subject: &str, about: &str) -> Vec<String> {
    let note = |label: &str| Some(about.split_once(label)?.1.split_once(']')?.0);
    let variable = note("[env: ").and_then(|setting| setting.split('=').next());
    // A default of several words is a description, which may be reworded.
    let default = note("[default: ").filter(|value| !value.contains(' '));
    let values = note("[possible values: ").into_iter().flat_map(|values| values.split(", "));
    let mut facts: Vec<_> = values.map(|value| format!("{subject} accepts {value}")).collect();
    facts.extend(variable.map(|name| format!("{subject} reads {name}")));
    facts.extend(default.map(|value| format!("{subject} defaults to {value}")));
    facts
}

/// Every released fact must hold, but for requirements: those may go, and none may come.
fn broken(released: &str, current: &Facts) -> Vec<String> {
    let released: Facts = released.lines().map(str::to_owned).collect();
    let lost = released.difference(current).filter(|fact| !fact.contains(": requires "));
    let imposed = current.difference(&released).filter(|fact| {
        fact.split_once(": requires ")
            .is_some_and(|(command, _)| released.contains(&format!("{command}: exists")))
    });
    lost.chain(imposed).cloned().collect()
}

#[tokio::test]
async fn released_commands_work() {
    let current = current().await;
    for released in recorded("commands.txt") {
        assert_kept(&broken(&released, &current));
    }
}

#[test]
fn a_change_to_a_command_is_noticed() {
    let help = "Usage: grantline export [OPTIONS] [FILE]

Arguments:
  [FILE]  Where to write

Options:
  -f, --format <FORMAT>
          How [env: GRANTLINE_FORMAT=] [default: yaml] [possible values: yaml, json]
      --prune  Remove the rest
";
    let facts = |help: &str| -> Facts {
        facts_of(help).iter().map(|fact| format!("export: {fact}")).collect()
    };
    let released = Vec::from_iter(facts(help)).join("\n");
    for (old, new, expected) in [
        ("--prune", "--trim", Some("--prune stands alone")),
        ("--prune", "--prune <WHAT>", Some("--prune stands alone")),
        (" <FORMAT>", "", Some("--format takes a value")),
        ("-f, ", "-o, ", Some("-f means --format")),
        ("yaml, json", "yaml", Some("--format accepts json")),
        ("default: yaml", "default: json", Some("--format defaults to yaml")),
        ("_FORMAT=", "_STYLE=", Some("--format reads GRANTLINE_FORMAT")),
        ("  [FILE]  Where to write", "", Some("argument 1")),
        ("[FILE]", "<FILE>", Some("requires argument 1")),
        ("[OPTIONS]", "--prune", Some("requires --prune")),
        ("yaml, json", "yaml, toml, json", None),
        ("      --prune", "      --all  Everything\n  -p, --prune", None),
    ] {
        let expected = Vec::from_iter(expected.map(|fact| format!("export: {fact}")));
        assert_eq!(broken(&released, &facts(&help.replace(old, new))), expected);
    }
    assert!(broken(&released, &Facts::new()).contains(&"export: exists".to_owned()));
}
