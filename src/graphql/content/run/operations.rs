//! Finding, starting, stopping and deleting runs.

use async_graphql::{Context, ID, InputObject, Object};

use super::{RunObject, RunPayload};
use crate::domain::{Kind, Result, RunId};
use crate::graphql::machinery::context::{caller, view};
use crate::graphql::machinery::scalar::Json;
use crate::graphql::machinery::shapes::{DeletedPayload, IdInput};
use crate::service::content::NewRun;

#[derive(Default)]
pub struct RunQuery;

#[Object]
impl RunQuery {
    /// One run. Takes VIEW_RUNS or being the runner that holds it, and is null otherwise.
    async fn run(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Its ID.")] id: ID,
    ) -> Result<Option<RunObject>> {
        let view = view(ctx)?;
        Ok(view.run(RunId::from_client(&id)).await?.map(|run| view.seen(run).into()))
    }
}

/// What to run, and where.
#[derive(InputObject)]
struct StartRunInput {
    /// The workflow's ID.
    workflow: ID,
    /// Any JSON up to 256 KiB, for the runner. Whoever sees the run sees it: keep secrets in
    /// variables.
    inputs: Option<Json>,
    /// The version to run. Defaults to the newest.
    version: Option<i32>,
    /// The fleet's ID. Defaults to the vault's default fleet.
    fleet: Option<ID>,
}

#[derive(Default)]
pub struct RunMutation;

#[Object]
impl RunMutation {
    /// Pins a version of a workflow and queues it for a runner. Takes EXECUTE_WORKFLOWS.
    async fn start_run(
        &self,
        ctx: &Context<'_>,
        input: StartRunInput,
    ) -> Result<Option<RunPayload>> {
        let new = NewRun {
            workflow: Kind::Workflow.id(&input.workflow),
            version: input.version,
            fleet: input.fleet.map(|id| Kind::Fleet.id(&id)),
            inputs: input.inputs.map(|inputs| inputs.0),
        };
        let mut edit = caller(ctx)?.edit().await?;
        let outcome = edit.start_run(new).await;
        Ok(RunPayload::of(edit.finish(outcome).await?))
    }

    /// Stops a queued run, or asks its runner to. Idempotent. Takes EXECUTE_WORKFLOWS.
    async fn stop_run(&self, ctx: &Context<'_>, input: IdInput) -> Result<Option<RunPayload>> {
        let mut edit = caller(ctx)?.edit().await?;
        let outcome = edit.stop_run(RunId::from_client(&input.id)).await;
        Ok(RunPayload::of(edit.finish(outcome).await?))
    }

    /// Deletes a run that no runner holds, with its output. Takes DELETE_RUNS.
    async fn delete_run(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
    ) -> Result<Option<DeletedPayload>> {
        let mut edit = caller(ctx)?.edit().await?;
        let outcome = edit.delete_run(RunId::from_client(&input.id)).await;
        Ok(DeletedPayload::of(edit.finish(outcome).await?))
    }
}
