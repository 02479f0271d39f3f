//! Shows what a file changes, for `plan`, `apply` and `import`.

use std::io::IsTerminal;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::connection::{Client, check_errors};
use crate::cli::failure::{Outcome, print};

const SELECTION: &str = "revision changeCount notes preview {
    edits(limit: $limit) { action kind subject within before after text }
    effects(limit: $limit) @include(if: $effects) {
        userId userName userEmail workspaceId workspaceName before after
    }
    gainCount @include(if: $effects)
    lossCount @include(if: $effects)
    permissionChangeCount @include(if: $effects)
    permissionChanges(limit: $limit) @include(if: $effects) {
      userId userName userEmail workspaceId workspaceName resource { type resourceId }
      gained { name when } lost { name when }
    }
    ownerlessWorkspaces { id name }
}";

#[derive(Args)]
pub struct ShowArgs {
    /// Print the result as JSON
    #[arg(long, env = "GRANTLINE_JSON")]
    pub json: bool,
    /// How many edits and how many effects to list, up to 100000. With 0, effects are not counted
    #[arg(long, env = "GRANTLINE_LIMIT", default_value_t = 1000, value_name = "COUNT")]
    limit: u32,
}

impl ShowArgs {
    /// Runs `applyAccess` or `importUsers`, prints the result and returns the number of changes.
    pub async fn run(
        &self,
        client: &Client,
        mutation: &str,
        input_type: &str,
        input: Value,
    ) -> Outcome<u64> {
        let dry_run = input["dryRun"] == true;
        let answer = self.send(client, mutation, input_type, input).await?;
        let result = &answer["data"]["result"];
        if self.json {
            print(format_args!("{:#}", answer.get("errors").map_or(result, |_| &answer)))?;
        }
        check_errors(&answer)?;
        if !self.json {
            print(in_words(result, dry_run).join("\n"))?;
        }
        Ok(count(&result["changeCount"]))
    }

    /// The server's whole answer, with the mutation's field named `result`.
    pub async fn send(
        &self,
        client: &Client,
        mutation: &str,
        input_type: &str,
        input: Value,
    ) -> Outcome<Value> {
        let progress = spinner(if input["dryRun"] == true {
            "Checking the file"
        } else {
            "Applying the file"
        });
        let query = format!(
            "mutation($input: {input_type}!, $limit: Int!, $effects: Boolean!) {{
                result: {mutation}(input: $input) {{ {SELECTION} }}
            }}"
        );
        let variables = json!({ "input": input, "limit": self.limit, "effects": self.limit > 0 });
        let answer = client.send(&json!({ "query": query, "variables": variables })).await;
        progress.finish_and_clear();
        answer
    }
}

/// The work is one transaction on the server, so there is a time to show but no share done.
fn spinner(doing: &'static str) -> ProgressBar {
    if !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style).with_message(doing);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

pub fn count(value: &Value) -> u64 {
    value.as_u64().unwrap_or(0)
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn section(lines: &mut Vec<String>, title: &str, listed: Vec<String>, total: u64) {
    if listed.is_empty() {
        return;
    }
    let more = total.saturating_sub(listed.len() as u64);
    lines.push(format!("{title}:"));
    lines.extend(listed.into_iter().map(|line| format!("  {line}")));
    lines.extend((more > 0).then(|| format!("  and {more} more; raise --limit to list them")));
    lines.push(String::new());
}

fn effect(change: &Value) -> String {
    let who = change["userEmail"].as_str().unwrap_or(text(&change["userName"]));
    let place = text(&change["workspaceName"]);
    match (change["before"].as_str(), change["after"].as_str()) {
        (Some(before), Some(after)) => format!("~ {who} goes from {before} to {after} in {place}"),
        (Some(before), None) => format!("- {who} loses {before} in {place}"),
        (None, after) => format!("+ {who} gains {} in {place}", after.unwrap_or_default()),
    }
}

fn permission_change(change: &Value) -> Vec<String> {
    let who = change["userEmail"].as_str().unwrap_or(text(&change["userName"]));
    let place = match (&change["resource"], change["workspaceName"].as_str()) {
        (Value::Null, Some(workspace)) => format!("in {workspace}"),
        (Value::Null, None) => "on the vault".to_owned(),
        (resource, _) => format!("on {} {}", text(&resource["type"]), resource["resourceId"]),
    };
    let held = |one: &Value| match one["when"].as_str() {
        Some(when) => format!("{} (when {when})", text(&one["name"])),
        None => text(&one["name"]).to_owned(),
    };
    let line = |(sign, verb, key): (char, &str, &str)| {
        let names: Vec<_> = items(&change[key]).iter().map(held).collect();
        (!names.is_empty()).then(|| format!("{sign} {who} {verb} {} {place}", names.join(", ")))
    };
    [('-', "loses", "lost"), ('+', "gains", "gained")].into_iter().filter_map(line).collect()
}

pub fn in_words(result: &Value, dry_run: bool) -> Vec<String> {
    let (preview, changes, mut lines) =
        (&result["preview"], count(&result["changeCount"]), Vec::new());
    let each = |list: &Value, line: fn(&Value) -> String| items(list).iter().map(line).collect();
    let effects = count(&preview["gainCount"]) + count(&preview["lossCount"]);
    section(
        &mut lines,
        "Edits",
        each(&preview["edits"], |edit| text(&edit["text"]).into()),
        changes,
    );
    section(&mut lines, "Effect on access", each(&preview["effects"], effect), effects);
    let changed = items(&preview["permissionChanges"]).iter();
    let changed = changed.map(|change| permission_change(change).join("\n  ")).collect();
    section(&mut lines, "Effect on permissions", changed, count(&preview["permissionChangeCount"]));
    let orphans =
        each(&preview["ownerlessWorkspaces"], |place| format!("! {}", text(&place["name"])));
    section(&mut lines, "Left without an Owner", orphans, 0);
    section(&mut lines, "Notes", each(&result["notes"], |note| text(note).into()), 0);
    let (revision, plural) = (text(&result["revision"]), if changes == 1 { "" } else { "s" });
    lines.push(match (changes, dry_run) {
        (0, _) => format!("No changes. The vault is at revision {revision}."),
        (_, true) => format!("{changes} change{plural} to make, planned at revision {revision}."),
        (_, false) => {
            format!("Made {changes} change{plural}. The vault is at revision {revision}.")
        }
    });
    lines
}
