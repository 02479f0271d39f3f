//! Environment variables, also those that have no flag, such as the secrets.

use std::collections::BTreeSet;

use super::{assert_kept, recorded, run};

/// The binary corrects a near miss of each variable that it reads, and of no other.
async fn is_known(name: &str) -> bool {
    let answer = run(&["schema"], &[(&format!("X{name}"), "1")]).await;
    answer.stderr.contains(&format!("did you mean {name}?"))
}

/// Those that the manual names. The variables of flags are recorded with their commands too.
pub async fn current() -> BTreeSet<String> {
    let words = include_str!("../../docs/configuration.md")
        .split(|character: char| !character.is_ascii_uppercase() && character != '_');
    let names: BTreeSet<_> = words.filter(|word| word.starts_with("GRANTLINE_")).collect();
    let mut known = BTreeSet::new();
    for name in names.into_iter().flat_map(|name| [name.to_owned(), format!("{name}_FILE")]) {
        if is_known(&name).await {
            known.insert(name);
        }
    }
    known
}

async fn broken(released: &str) -> Vec<String> {
    let mut gone = Vec::new();
    for name in released.lines() {
        if !is_known(name).await {
            gone.push(name.to_owned());
        }
    }
    gone
}

#[tokio::test]
async fn released_variables_are_read() {
    for released in recorded("variables.txt") {
        assert_kept(&broken(&released).await);
    }
}

#[tokio::test]
async fn a_variable_that_is_gone_or_renamed_is_noticed() {
    let released = "GRANTLINE_TOKEN\nGRANTLINE_TOKENS\nGRANTLINE_COLOUR_SCHEME";
    assert_eq!(broken(released).await, ["GRANTLINE_TOKENS", "GRANTLINE_COLOUR_SCHEME"]);
}
