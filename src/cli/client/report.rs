//! `grantline report`.

use std::io::{ErrorKind, Write};

use clap::{Args, Subcommand};
use serde_json::{Value, json};

use super::connection::{Client, ClientArgs, check_errors};
use crate::cli::failure::{Outcome, print};

const UNKNOWN_WORKSPACE: &str = "there is no such workspace; give a deleted or renamed one by its ID, which the whole vault's report has";

#[derive(Args)]
pub struct ReportArgs {
    #[command(subcommand)]
    report: Report,
    /// csv or jsonl [default: csv; for findings, sentences]
    #[arg(long, global = true, env = "GRANTLINE_FORMAT")]
    format: Option<String>,
    /// Only this workspace, by name or ID
    #[arg(long, global = true, env = "GRANTLINE_WORKSPACE")]
    workspace: Option<String>,
    #[command(flatten)]
    client: ClientArgs,
}

#[derive(Subcommand)]
enum Report {
    /// Who can enter which workspace, and why
    Access {
        /// A past day or instant, such as 2027-03-01
        #[arg(long, env = "GRANTLINE_AS_OF", value_name = "TIME")]
        as_of: Option<String>,
    },
    /// Whose role differs between two instants
    Changes {
        /// The earlier day or instant
        #[arg(long, env = "GRANTLINE_FROM", value_name = "TIME")]
        from: String,
        /// The later one [default: now]
        #[arg(long, env = "GRANTLINE_TO", value_name = "TIME")]
        to: Option<String>,
    },
    /// The audit log, newest first
    Audit {
        /// From this day or instant on
        #[arg(long, env = "GRANTLINE_SINCE", value_name = "TIME")]
        since: Option<String>,
        /// Before this day or instant
        #[arg(long, env = "GRANTLINE_UNTIL", value_name = "TIME")]
        until: Option<String>,
    },
    /// The active people, as `import users` reads them
    Users,
    /// Access that is orphaned, needless, ending or unused
    Findings,
}

pub async fn run(args: ReportArgs) -> Outcome {
    let client = args.client.client().await?;
    let workspace = match &args.workspace {
        Some(named) => Some(client.workspace_id(named).await?.ok_or(UNKNOWN_WORKSPACE)?),
        None => None,
    };
    let (name, mut given) = match args.report {
        Report::Access { as_of } => ("access", vec![("asOf", as_of)]),
        Report::Changes { from, to } => ("changes", vec![("from", Some(from)), ("to", to)]),
        Report::Audit { since, until } => ("audit", vec![("since", since), ("until", until)]),
        Report::Users => ("users", Vec::new()),
        Report::Findings => return findings(&client, workspace, args.format).await,
    };
    given.extend([("format", args.format), ("workspace", workspace)]);
    let given: Vec<_> =
        given.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
    let mut response = client.download(&format!("/reports/{name}"), &given).await?;
    while let Some(bytes) =
        response.chunk().await.map_err(|_| "the report broke off before its end")?
    {
        match std::io::stdout().write_all(&bytes) {
            Err(cause) if cause.kind() == ErrorKind::BrokenPipe => break,
            written => written.map_err(|cause| format!("cannot write the output: {cause}"))?,
        }
    }
    Ok(())
}

async fn findings(client: &Client, workspace: Option<String>, format: Option<String>) -> Outcome {
    if format.as_ref().is_some_and(|format| !format.eq_ignore_ascii_case("jsonl")) {
        return Err("findings come as sentences, or with --format jsonl".into());
    }
    let query = "query($workspace: ID, $after: String) {
        findings(filter: {workspace: $workspace}, first: 500, after: $after) {
            nodes { kind message targetId workspaceId principalId }
            pageInfo { hasNextPage endCursor }
        }
    }";
    let mut after = Value::Null;
    loop {
        let variables = json!({ "workspace": workspace, "after": after });
        let answer = client.send(&json!({ "query": query, "variables": variables })).await?;
        check_errors(&answer)?;
        let page = &answer["data"]["findings"];
        for finding in page["nodes"].as_array().into_iter().flatten() {
            match format {
                Some(_) => print(finding)?,
                None => print(finding["message"].as_str().unwrap_or_default())?,
            }
        }
        if page["pageInfo"]["hasNextPage"] != true {
            return Ok(());
        }
        after = page["pageInfo"]["endCursor"].clone();
    }
}
