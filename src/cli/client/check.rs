//! `grantline check`.

use clap::Args;
use serde_json::json;

use super::connection::{ClientArgs, check_errors};
use crate::authz::matrix;
use crate::cli::failure::{Failure, Outcome, print};
use crate::domain::Permission;

#[derive(Args)]
pub struct CheckArgs {
    /// A permission, such as VIEW_RUNS, in any letter case
    #[arg(value_parser = permission)]
    permission: Permission,
    /// Whom it is about, by email or ID [default: you, within your token's scope]
    #[arg(long, env = "GRANTLINE_USER")]
    user: Option<String>,
    /// Where, by name or ID. A workspace permission needs it
    #[arg(long, env = "GRANTLINE_WORKSPACE")]
    workspace: Option<String>,
    #[command(flatten)]
    client: ClientArgs,
}

fn permission(text: &str) -> Result<Permission, String> {
    text.trim().parse().map_err(|_| {
        let all = <Permission as strum::IntoEnumIterator>::iter().map(|one| one.to_string());
        format!("the permissions are {}", all.collect::<Vec<_>>().join(", "))
    })
}

pub async fn run(args: CheckArgs) -> Outcome {
    let CheckArgs { permission, user, workspace, client } = args;
    if workspace.is_none() && !matrix::is_global(permission) {
        return Err(format!("{permission} is a workspace permission, so give --workspace").into());
    }
    let client = client.client()?;
    let own = client.send(&json!({ "query": "{ viewer { id } vault { id } }" })).await?;
    check_errors(&own)?;
    let user = user.map_or_else(|| own["data"]["viewer"]["id"].clone(), Into::into);
    let resource = match workspace {
        Some(workspace) => json!({ "type": "workspace", "id": workspace }),
        None => json!({ "type": "vault", "id": own["data"]["vault"]["id"] }),
    };
    let question = json!({
        "subject": { "type": "user", "id": user },
        "action": { "name": permission },
        "resource": resource,
        "context": { "explain": true },
    });
    let answer = client.evaluate(&question).await?;
    let allowed = answer["decision"].as_bool().ok_or("the server's answer has no decision")?;
    let reason = answer["context"]["reason"].as_str().unwrap_or_default();
    print(format_args!("{}: {reason}", if allowed { "allowed" } else { "denied" }))?;
    if allowed { Ok(()) } else { Err(Failure::answer_is_no()) }
}
