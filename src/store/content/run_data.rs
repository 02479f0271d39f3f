//! What goes into a run, and what comes out of it.

use entity::{run_order, run_output};
use sea_orm::EntityTrait;

use crate::authz::Permit;
use crate::domain::Permission::{ExecuteWorkflows, ViewRuns};
use crate::domain::{
    Document, Duty, OutputChunk, Page, PageRequest, Result, Run, RunId, RunOrder, Timestamp,
    WorkspaceId,
};
use crate::store::machinery::paging::Listing;
use crate::store::{Reader, Tx};

/// A run, its workspace, and a permit to read it.
pub type PermittedRun = (Permit, WorkspaceId, RunId);

fn keys(runs: Vec<PermittedRun>) -> Result<Vec<String>> {
    let open = |(permit, workspace, id): PermittedRun| {
        permit.vault_for_runs(workspace, &[ViewRuns]).map(|_| id.to_string())
    };
    runs.into_iter().map(open).collect()
}

impl Reader<'_> {
    pub async fn run_orders(&self, runs: Vec<PermittedRun>) -> Result<Vec<Option<RunOrder>>> {
        let convert = |row: run_order::Model| {
            let inputs = row.inputs.map(Document::stored);
            Ok(RunOrder { definition: Document::stored(row.definition), inputs })
        };
        self.by_keys(run_order::Entity::find(), run_order::Column::RunId, keys(runs)?, convert)
            .await
    }

    /// Each run's output, in order.
    pub async fn run_output(
        &self,
        runs: Vec<PermittedRun>,
        page: &PageRequest,
    ) -> Result<Vec<Page<OutputChunk>>> {
        let listing = Listing {
            rows: run_output::Entity::find(),
            parent: run_output::Column::RunId,
            order: run_output::Column::Place,
            descending: false,
            convert: |row| {
                Ok(OutputChunk { text: row.content, at: Timestamp::from_micros(row.at) })
            },
        };
        self.pages(listing, keys(runs)?, page).await
    }
}

impl Tx {
    pub async fn insert_run_order(
        &self,
        permit: &Permit,
        run: &Run,
        order: RunOrder,
    ) -> Result<()> {
        permit.vault_for_runs(run.workspace, &[ExecuteWorkflows])?;
        self.insert(vec![run_order::Model {
            run_id: run.id.to_string(),
            definition: order.definition.into_text(),
            inputs: order.inputs.map(Document::into_text),
        }])
        .await
    }

    /// Adds `chunk` after the output that `run` has so far.
    pub async fn append_output(
        &self,
        permit: &Permit,
        run: &Run,
        chunk: OutputChunk,
    ) -> Result<()> {
        permit.vault_for(&[Duty::Run])?;
        self.insert(vec![run_output::Model {
            run_id: run.id.to_string(),
            place: format!("{:012}", run.output_bytes),
            // PostgreSQL refuses NUL in text.
            content: chunk.text.replace('\0', "\u{FFFD}"),
            at: chunk.at.micros(),
        }])
        .await
    }
}
