//! A program written against a release keeps working.
//!
//! Each numbered folder here has what one release offered, and is never edited. To record the
//! next, run `GRANTLINE_TEST_RECORD_RELEASE=2 cargo test releases::record -- --ignored`, and add
//! its new routes to its `routes.txt`.

mod commands;
mod routes;
mod schema;
mod variables;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Finished, finish, grantline};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/releases");

/// The file called `name` of every release, oldest first.
fn recorded(name: &str) -> Vec<String> {
    let folders = (1..).map(|number| Path::new(FOLDER).join(number.to_string()));
    let files = folders.take_while(|folder| folder.exists()).map(|folder| folder.join(name));
    let texts: Vec<_> = files.map(|file| fs::read_to_string(file).unwrap()).collect();
    assert!(!texts.is_empty() && texts.iter().all(|text| !text.is_empty()), "no {name}");
    texts
}

#[track_caller]
fn assert_kept(broken: &[String]) {
    assert!(broken.is_empty(), "This breaks a release. Add and deprecate instead: {broken:#?}");
}

/// Runs the real binary in an empty folder, with these variables set.
async fn run(args: &[&str], variables: &[(&str, &str)]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    finish(grantline(folder.path(), args).envs(variables.iter().copied()), "").await
}

#[tokio::test]
#[ignore = "records a release, and checks nothing"]
async fn record() {
    let number = std::env::var("GRANTLINE_TEST_RECORD_RELEASE").expect("which release?");
    let lines = |set: BTreeSet<String>| set.into_iter().map(|line| line + "\n").collect::<String>();
    let files = [
        ("schema.graphql", schema::current().await),
        ("commands.txt", lines(commands::current().await)),
        ("variables.txt", lines(variables::current().await)),
        // A router cannot list its routes.
        ("routes.txt", recorded("routes.txt").pop().unwrap()),
    ];
    let folder = PathBuf::from(FOLDER).join(number);
    fs::create_dir(&folder).expect("a recorded release is never rewritten");
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
}
