//! The whole vault at one instant, to be read as a grid a window at a time.

use async_graphql::{Context, ID, Object, SimpleObject};

use super::report::RecordedSource;
use crate::authz::{Moment, Source, WorkspaceNode};
use crate::domain::{
    Error, ErrorCode, Name, Principal, Result, Search, Timestamp, WorkspaceId, WorkspaceRole,
};
use crate::graphql::machinery::context::{page, view};
use crate::graphql::machinery::shapes::connection;
use crate::service::Seen;

const MAX_CELLS: usize = 10_000;

connection!(SnapshotEntryConnection, SnapshotEntryEdge, SnapshotEntry);

/// A user, a team or a workspace as it was.
#[derive(SimpleObject)]
pub struct SnapshotEntry {
    /// Its ID.
    id: ID,
    /// Its name at that time.
    name: String,
    /// A person's email.
    email: Option<String>,
}

impl SnapshotEntry {
    fn of(id: impl Into<ID>, name: &Name, search: &Option<Search>) -> Option<Self> {
        let found = search.iter().all(|search| search.finds(name));
        found.then(|| Self { id: id.into(), name: name.to_string(), email: None })
    }
}

impl From<Seen<Self>> for SnapshotEntry {
    fn from(seen: Seen<Self>) -> Self {
        seen.item
    }
}

/// The role of one user or team in one workspace.
#[derive(SimpleObject)]
struct AccessCell {
    /// The user's or the team's ID.
    principal_id: ID,
    /// The workspace's ID.
    workspace_id: ID,
    /// The highest role of any source.
    role: WorkspaceRole,
    /// The strongest first.
    sources: Vec<RecordedSource>,
}

struct AccessSnapshot(Seen<Moment>);

impl AccessSnapshot {
    /// True if no workspace is named.
    fn enters(&self, principal: &ID, workspace: Option<&ID>) -> bool {
        workspace.is_none_or(|id| {
            let place = self.0.item.graph.workspace(WorkspaceId::from_client(id));
            place.is_some_and(|place| self.cell(principal, place).is_some())
        })
    }

    /// In the workspace or, without one, on the vault.
    fn sources(&self, principal: &ID, workspace: Option<&WorkspaceNode>) -> Option<Vec<Source>> {
        let Moment { graph, at } = &self.0.item;
        Some(match principal.parse() {
            Ok(user) => graph.all_sources_of(graph.user(user)?, workspace, *at),
            Err(_) => {
                let team = Principal::Team(principal.parse().ok()?);
                Source::ranked(false, graph.holdings_in(workspace, team, *at))
            }
        })
    }

    fn cell(&self, principal: &ID, workspace: &WorkspaceNode) -> Option<AccessCell> {
        let graph = &self.0.item.graph;
        let sources = self.sources(principal, Some(workspace))?;
        Some(AccessCell {
            role: sources.first()?.role().rank(),
            principal_id: principal.clone(),
            workspace_id: workspace.id.into(),
            sources: sources.iter().map(|source| RecordedSource::of(graph, source)).collect(),
        })
    }
}

/// The vault at one instant.
#[Object]
impl AccessSnapshot {
    /// The instant.
    async fn at(&self) -> Timestamp {
        self.0.at
    }

    /// The users that there were, by name. Takes VIEW_AUDIT_LOG.
    async fn users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A piece of the name or the email.")] search: Option<String>,
        #[graphql(desc = "Only those with a role in the workspace with this ID.")]
        workspace: Option<ID>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<SnapshotEntryConnection>> {
        let (graph, search) = (&self.0.item.graph, Search::new(search.as_deref()));
        let select = |id| {
            let user = graph
                .user(id)
                .filter(|user| search.iter().all(|search| search.finds_user(user)))?;
            let email = user.email.as_ref().map(ToString::to_string);
            Some(SnapshotEntry { id: id.into(), name: user.name.to_string(), email })
        };
        let select = |id| select(id).filter(|user| self.enters(&user.id, workspace.as_ref()));
        let all = search.is_none() && workspace.is_none();
        let found = page(ctx, first, after)?.of_index(graph.user_order(), all, select);
        Ok(SnapshotEntryConnection::of(&self.0.view, found))
    }

    /// The teams that there were, by name. Takes VIEW_AUDIT_LOG.
    async fn teams(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A piece of the name.")] search: Option<String>,
        #[graphql(desc = "Only those with a role in the workspace with this ID.")]
        workspace: Option<ID>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<SnapshotEntryConnection>> {
        let (graph, search) = (&self.0.item.graph, Search::new(search.as_deref()));
        let select = |id| SnapshotEntry::of(id, &graph.team(id)?.name, &search);
        let select = |id| select(id).filter(|team| self.enters(&team.id, workspace.as_ref()));
        let all = search.is_none() && workspace.is_none();
        let found = page(ctx, first, after)?.of_index(graph.team_order(), all, select);
        Ok(SnapshotEntryConnection::of(&self.0.view, found))
    }

    /// The workspaces that there were, by name. Takes VIEW_AUDIT_LOG.
    async fn workspaces(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A piece of the name.")] search: Option<String>,
        #[graphql(desc = "Only those in which the user or team with this ID has a role.")]
        principal: Option<ID>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<SnapshotEntryConnection>> {
        let (graph, search) = (&self.0.item.graph, Search::new(search.as_deref()));
        let select = |id| SnapshotEntry::of(id, &graph.workspace(id)?.name, &search);
        let entered =
            |place: &SnapshotEntry| principal.iter().all(|id| self.enters(id, Some(&place.id)));
        let select = |id| select(id).filter(entered);
        let all = search.is_none() && principal.is_none();
        let found = page(ctx, first, after)?.of_index(graph.workspace_order(), all, select);
        Ok(SnapshotEntryConnection::of(&self.0.view, found))
    }

    /// What one user or team held by grants on the vault.
    async fn on_vault(
        &self,
        #[graphql(desc = "The ID of a user or a team.")] principal: ID,
    ) -> Vec<RecordedSource> {
        let sources = self.sources(&principal, None).unwrap_or_default();
        sources.iter().map(|source| RecordedSource::of(&self.0.item.graph, source)).collect()
    }

    /// The roles of some users or teams in some workspaces. A pair with no role is left out.
    async fn cells(
        &self,
        #[graphql(desc = "IDs of users and teams.")] principals: Vec<ID>,
        #[graphql(desc = "IDs of workspaces. The two lists may make 10,000 pairs.")]
        workspaces: Vec<ID>,
    ) -> Result<Option<Vec<AccessCell>>> {
        if principals.len().saturating_mul(workspaces.len()) > MAX_CELLS {
            let message = format!("Ask for at most {MAX_CELLS} cells at a time.");
            return Err(Error::new(ErrorCode::LimitExceeded, message).about("principals"));
        }
        let places = workspaces
            .iter()
            .filter_map(|id| self.0.item.graph.workspace(WorkspaceId::from_client(id)));
        Ok(Some(
            places
                .flat_map(|place| principals.iter().filter_map(|id| self.cell(id, place)))
                .collect(),
        ))
    }
}

#[derive(Default)]
pub struct SnapshotQuery;

#[Object]
impl SnapshotQuery {
    /// The whole vault, now or in the past. Takes VIEW_AUDIT_LOG.
    async fn access_snapshot(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A past instant. Defaults to now.")] as_of: Option<Timestamp>,
    ) -> Result<Option<AccessSnapshot>> {
        let view = view(ctx)?;
        let pinned = ctx.look_ahead().field("at").exists();
        Ok(Some(AccessSnapshot(view.seen(view.snapshot(as_of, pinned).await?))))
    }
}
