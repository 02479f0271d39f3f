//! Every operation against every kind of caller.
//!
//! To add an operation, add a row to a file in `rows/`, then run the tests with
//! `GRANTLINE_UPDATE_SNAPSHOTS=1` to rewrite `docs/access-table.md`.

mod cast;
mod coverage;
mod custom_cast;
mod hidden;
mod need;
mod placeholders;
mod render;
mod row;
mod rows;
mod run;
mod standing;

use futures_util::{StreamExt, stream};

use cast::Cast;

#[derive(Default)]
struct Findings {
    introduction: String,
    section: String,
    faults: Vec<String>,
    guards: Vec<need::Need>,
    compared: usize,
}

/// Each topic has a server to itself, so that what one leaves behind cannot sway another.
async fn examine((topic, rows): (&str, Vec<row::Row>)) -> Findings {
    let cast = Cast::assemble().await;
    let mut found = Findings {
        introduction: render::introduction(&cast.callers),
        section: render::heading(topic, &cast.callers),
        ..Findings::default()
    };
    for row in &rows {
        found.compared += hidden::compare(&cast, row, &mut found.faults).await;
    }
    for row in &rows {
        let outcomes = run::across(&cast, row, &mut found.faults).await;
        found.section += &render::line(row, &outcomes);
        found.guards.extend(coverage::guards_seen(row, &cast.callers, &outcomes));
    }
    found
}

#[tokio::test(flavor = "multi_thread")]
async fn every_caller_gets_what_the_model_says_and_every_permission_guards_something() {
    let topics: Vec<_> = stream::iter(rows::by_topic()).map(examine).buffered(4).collect().await;
    let mut page = topics[0].introduction.clone();
    let (mut faults, mut guards, mut compared) = (Vec::new(), Vec::new(), 0);
    for topic in topics {
        page += &topic.section;
        faults.extend(topic.faults);
        guards.extend(topic.guards);
        compared += topic.compared;
    }
    faults.extend(coverage::idle_rights(&guards));
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(compared > 1000, "only {compared} hidden IDs were compared with missing ones");

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/access-table.md");
    if std::env::var("GRANTLINE_UPDATE_SNAPSHOTS").is_ok_and(|value| value == "1") {
        std::fs::write(path, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().lines().eq(page.lines()),
        "docs/access-table.md is out of date: run the tests with GRANTLINE_UPDATE_SNAPSHOTS=1"
    );
}
