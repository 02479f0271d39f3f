//! The fields of a workspace that list its content.

use async_graphql::{Context, ID, InputObject, Object};

use super::file::FileConnection;
use super::item::{self, Listing, NameFilter};
use super::project::ProjectConnection;
use super::run::RunConnection;
use super::solution::SolutionConnection;
use super::variable::VariableConnection;
use super::workflow::WorkflowConnection;
use crate::domain::{Item, Kind, Page, Result, RunStatus, WorkspaceId};
use crate::graphql::machinery::context::page;
use crate::service::{Seen, content};

pub struct WorkspaceContent(pub Seen<WorkspaceId>);

/// Which runs to list.
#[derive(Default, InputObject)]
struct RunFilter {
    /// Only runs of the workflow with this ID.
    workflow: Option<ID>,
    /// Only runs with this status.
    status: Option<RunStatus>,
}

impl WorkspaceContent {
    async fn list(&self, ctx: &Context<'_>, kind: Kind, listing: Listing) -> Result<Page<Item>> {
        item::list(ctx, &self.0.view, kind, self.0.item.into(), listing).await
    }
}

#[Object]
impl WorkspaceContent {
    /// Its projects, by name. Takes VIEW_PROJECTS.
    async fn projects(
        &self,
        ctx: &Context<'_>,
        filter: Option<NameFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<ProjectConnection>> {
        let found = self.list(ctx, Kind::Project, (filter, first, after)).await?;
        Ok(ProjectConnection::of(&self.0.view, found))
    }

    /// Its workflows, in a project or not, by name. Takes VIEW_WORKFLOWS.
    async fn workflows(
        &self,
        ctx: &Context<'_>,
        filter: Option<NameFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<WorkflowConnection>> {
        let found = self.list(ctx, Kind::Workflow, (filter, first, after)).await?;
        Ok(WorkflowConnection::of(&self.0.view, found))
    }

    /// Its own variables, by name. Takes VIEW_FILES_AND_VARIABLES.
    async fn variables(
        &self,
        ctx: &Context<'_>,
        filter: Option<NameFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<VariableConnection>> {
        let found = self.list(ctx, Kind::Variable, (filter, first, after)).await?;
        Ok(VariableConnection::of(&self.0.view, found))
    }

    /// Its files, by name. Takes VIEW_FILES_AND_VARIABLES.
    async fn files(
        &self,
        ctx: &Context<'_>,
        filter: Option<NameFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<FileConnection>> {
        let found = self.list(ctx, Kind::File, (filter, first, after)).await?;
        Ok(FileConnection::of(&self.0.view, found))
    }

    /// Its solutions, by name. Takes VIEW_SOLUTIONS.
    async fn solutions(
        &self,
        ctx: &Context<'_>,
        filter: Option<NameFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<SolutionConnection>> {
        let found = self.list(ctx, Kind::Solution, (filter, first, after)).await?;
        Ok(SolutionConnection::of(&self.0.view, found))
    }

    /// Its runs, newest first. Takes VIEW_RUNS.
    async fn runs(
        &self,
        ctx: &Context<'_>,
        filter: Option<RunFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<RunConnection>> {
        let RunFilter { workflow, status } = filter.unwrap_or_default();
        let filter =
            content::RunFilter { workflow: workflow.map(|id| Kind::Workflow.id(&id)), status };
        let Seen { view, item } = &self.0;
        Ok(RunConnection::of(view, view.runs_in(*item, filter, &page(ctx, first, after)?).await?))
    }
}
