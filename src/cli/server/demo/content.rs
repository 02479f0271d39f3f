//! What is in the demo's workspaces, and the runner that has worked there.

use serde_json::{Value, json};

use super::seed::{Demo, mutation, run};
use crate::cli::client::connection::Client;
use crate::cli::failure::Outcome;

pub const RUNNER: &str = "Runner";

/// In the form that `examples/runner.rs` executes. The steps only print.
fn steps(steps: &[(&str, &str)]) -> Value {
    let steps = steps.iter().map(|(name, command)| json!({ "name": name, "run": command }));
    json!({ "steps": steps.collect::<Vec<_>>() })
}

impl Demo {
    pub(super) async fn add_content(&mut self, admin: &Client) -> Outcome {
        let entry = add_shared(admin).await?;
        let copy = json!({ "id": entry, "workspace": self.id("Cloud Audit")? });
        run(admin, mutation!(copyFromLibrary(TransferInput) "workflow { id }"), copy).await?;

        let (recon, wes) = (self.id("Recon")?.to_owned(), self.client("wes")?);
        let set = mutation!(setVariable(SetVariableInput) "variable { id }");
        for (name, value, secret) in [("DOMAIN", "example.com", false), ("API_KEY", "s4mple", true)]
        {
            let input =
                json!({ "workspace": recon, "name": name, "value": value, "secret": secret });
            run(&self.client("olga")?, set, input).await?;
        }
        let workflow = add_workflows(&wes, &recon).await?;
        add_findings(&wes, &recon).await?;
        wes.upload(&recon, "scope.txt", "example.com\n*.example.com\n").await?;

        let account = json!({ "name": RUNNER, "duties": ["RUN"] });
        let create = mutation!(createServiceAccount(CreateServiceAccountInput) "user { id }");
        let input = json!({ "user": run(admin, create, account).await?, "name": "Demo" });
        let issue = mutation!(createServiceToken(CreateServiceTokenInput) "secret");
        self.tokens.insert(RUNNER, run(admin, issue, input).await?);
        self.add_runs(&workflow).await
    }

    /// One that has completed, and one that waits for a runner.
    async fn add_runs(&self, workflow: &str) -> Outcome {
        let (ann, runner) = (self.client("ann")?, self.client(RUNNER)?);
        let start = mutation!(startRun(StartRunInput) "run { id }");
        let id = run(&ann, start, json!({ "workflow": workflow })).await?;
        run(&runner, mutation!(claimRun(ClaimRunInput) "__typename"), json!({})).await?;
        let text = "== List\nwww.example.com\nmail.example.com\n== Report\nSent with key s4mple\n";
        let append = mutation!(appendRunOutput(AppendRunOutputInput) "run { id }");
        run(&runner, append, json!({ "id": id, "text": text })).await?;
        let finish = mutation!(finishRun(FinishRunInput) "run { id }");
        run(&runner, finish, json!({ "id": id, "status": "COMPLETED" })).await?;
        run(&ann, start, json!({ "workflow": workflow })).await.map(drop)
    }
}

/// What belongs to the whole vault. Returns a library entry.
async fn add_shared(admin: &Client) -> Outcome<String> {
    let region = json!({ "name": "REGION", "value": "eu-west-1" });
    run(admin, mutation!(setVariable(SetVariableInput) "variable { id }"), region).await?;
    let fleet = json!({ "name": "Data centre", "description": "Reaches the internal network" });
    run(admin, mutation!(createFleet(CreateFleetInput) "fleet { id }"), fleet).await?;
    let registry = json!({ "name": "Company images", "url": "registry.example.com" });
    let create = mutation!(createDockerRegistry(CreateDockerRegistryInput) "dockerRegistry { id }");
    run(admin, create, registry).await?;
    let module = json!({ "name": "Notify", "definition": steps(&[("Notify", "echo Done")]) });
    run(admin, mutation!(createModule(CreateDefinitionInput) "module { id }"), module).await?;
    let entry = json!({
        "name": "Find public buckets", "description": "Lists storage that anyone can read",
        "definition": steps(&[("Look", "echo No public buckets in $REGION")]),
    });
    let create = mutation!(createLibraryEntry(CreateDefinitionInput) "libraryEntry { id }");
    run(admin, create, entry).await
}

/// Returns one that has two versions.
async fn add_workflows(client: &Client, workspace: &str) -> Outcome<String> {
    let project = json!({ "workspace": workspace, "name": "Perimeter" });
    let project =
        run(client, mutation!(createProject(CreateProjectInput) "project { id }"), project);
    let project = project.await?;
    let create = mutation!(createWorkflow(CreateWorkflowInput) "workflow { id }");
    let check = steps(&[("Check", "echo The certificate of $DOMAIN is valid")]);
    let input =
        json!({ "workspace": workspace, "name": "Check certificates", "definition": check });
    run(client, create, input).await?;
    let list = ("List", "echo www.$DOMAIN; echo mail.$DOMAIN");
    let input = json!({
        "workspace": workspace, "project": project, "name": "List subdomains",
        "description": "Finds the hosts under our domain", "definition": steps(&[list]),
    });
    let id = run(client, create, input).await?;
    let definition = steps(&[list, ("Report", "echo Sent with key $API_KEY")]);
    let update = mutation!(updateWorkflow(UpdateWorkflowInput) "workflow { id }");
    run(client, update, json!({ "id": id, "definition": definition })).await
}

async fn add_findings(client: &Client, workspace: &str) -> Outcome {
    let input = json!({ "workspace": workspace, "name": "Attack surface" });
    let solution =
        run(client, mutation!(createSolution(CreateSolutionInput) "solution { id }"), input);
    let input = json!({ "solution": solution.await?, "name": "Hosts" });
    let dataset = run(client, mutation!(createDataset(CreateDatasetInput) "dataset { id }"), input);
    let rows = [("www", 443), ("mail", 25), ("vpn", 1194)]
        .map(|(host, port)| json!({ "host": format!("{host}.example.com"), "port": port }));
    let input = json!({ "dataset": dataset.await?, "rows": rows });
    run(client, mutation!(addDatasetRows(AddDatasetRowsInput) "__typename"), input).await.map(drop)
}
