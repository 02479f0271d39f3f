//! Access reports. They hold names as they were, since what they name may be gone.

use std::sync::Arc;

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};

use super::change::{AccessChange, PermissionChange};
use crate::authz::{Difference, Graph, Source};
use crate::domain::{Principal, Result, Timestamp, UserId, WorkspaceId, WorkspaceRole};
use crate::graphql::access::membership::AccessSourceKind;
use crate::graphql::access::source::SourceFields;
use crate::graphql::machinery::context::{page, view};
use crate::graphql::machinery::shapes::connection;
use crate::service::Seen;
use crate::service::governance::{self, ReportFilter};

connection!(AccessRecordConnection, AccessRecordEdge, AccessRecord);
connection!(AccessChangeConnection, AccessChangeEdge, AccessChange);
connection!(PermissionChangeConnection, PermissionChangeEdge, PermissionChange);

/// What one user held in one workspace at one instant: by a role there, by a grant on the vault, or
/// by a grant on one of its resources.
#[derive(SimpleObject)]
pub struct AccessRecord {
    /// The user's ID.
    user_id: ID,
    /// Their name at that time.
    user_name: String,
    /// Null for a service account.
    user_email: Option<String>,
    /// The workspace's ID.
    workspace_id: ID,
    /// Its name at that time.
    workspace_name: String,
    /// The highest role of any source.
    role: WorkspaceRole,
    /// The strongest first.
    sources: Vec<RecordedSource>,
}

/// One reason why someone had access.
#[derive(SimpleObject)]
pub struct RecordedSource {
    /// The way by which it came.
    kind: AccessSourceKind,
    /// The role that it gave.
    pub role: WorkspaceRole,
    /// The team's ID, for a TEAM_GRANT.
    team_id: Option<ID>,
    /// The team's name at that time.
    team_name: Option<String>,
    /// Null if it had no end.
    expires_at: Option<Timestamp>,
    #[graphql(flatten)]
    details: SourceFields,
}

impl RecordedSource {
    pub fn of(graph: &Arc<Graph>, source: &Source) -> Self {
        let (kind, team) = match source {
            Source::GlobalRole => (AccessSourceKind::GlobalRole, None),
            Source::Grant(grant) => match grant.principal {
                Principal::User(_) => (AccessSourceKind::DirectGrant, None),
                Principal::Team(id) => (AccessSourceKind::TeamGrant, graph.team(id)),
            },
        };
        let (team_id, team_name) = team.map(|team| (team.id.into(), team.name.to_string())).unzip();
        let details = SourceFields { graph: graph.clone(), source: source.clone() };
        Self {
            kind,
            role: source.role().rank(),
            team_id,
            team_name,
            expires_at: source.expires_at(),
            details,
        }
    }
}

impl From<Seen<governance::AccessRecord>> for AccessRecord {
    fn from(Seen { item, .. }: Seen<governance::AccessRecord>) -> Self {
        let workspace = item.workspace.as_ref().map(|it| (it.id.into(), it.name.to_string()));
        let (workspace_id, workspace_name) = workspace.unwrap_or_default();
        Self {
            user_id: item.user.id.into(),
            user_name: item.user.name.to_string(),
            user_email: item.user.email.as_ref().map(ToString::to_string),
            workspace_id,
            workspace_name,
            role: item.role,
            sources: item
                .sources
                .iter()
                .map(|s| RecordedSource::of(&item.moment.graph, s))
                .collect(),
        }
    }
}

/// Which part of the vault to report on.
#[derive(Default, InputObject)]
struct AccessFilter {
    /// Only the workspace with this ID.
    workspace: Option<ID>,
    /// Only the user with this ID.
    user: Option<ID>,
}

fn read(filter: Option<AccessFilter>) -> ReportFilter {
    let AccessFilter { workspace, user } = filter.unwrap_or_default();
    let workspace = workspace.map(|id| WorkspaceId::from_client(&id));
    ReportFilter { workspace, user: user.map(|id| UserId::from_client(&id)) }
}

#[derive(Default)]
pub struct ReportQuery;

#[Object]
impl ReportQuery {
    /// Who can or could enter which workspace, by workspace and then by user. Takes
    /// VIEW_AUDIT_LOG, or MANAGE_ACCESS in the workspace that the filter names.
    async fn access_report(
        &self,
        ctx: &Context<'_>,
        filter: Option<AccessFilter>,
        #[graphql(desc = "A past instant. Defaults to now.")] as_of: Option<Timestamp>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<AccessRecordConnection>> {
        let view = view(ctx)?;
        let report =
            view.access_report(read(filter), as_of).await?.keeping(|row| row.workspace.is_some());
        Ok(AccessRecordConnection::of(view, report.into_page(page(ctx, first, after)?).await?))
    }

    /// Whose role differs between two instants, by workspace and then by user. Takes
    /// VIEW_AUDIT_LOG, or MANAGE_ACCESS in the workspace that the filter names.
    async fn access_changes(
        &self,
        ctx: &Context<'_>,
        filter: Option<AccessFilter>,
        #[graphql(desc = "The earlier instant.")] from: Timestamp,
        #[graphql(desc = "The later one. Defaults to now.")] to: Option<Timestamp>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<AccessChangeConnection>> {
        let view = view(ctx)?;
        let report =
            view.access_changes(read(filter), from, to).await?.keeping(Difference::changes_role);
        Ok(AccessChangeConnection::of(view, report.into_page(page(ctx, first, after)?).await?))
    }

    /// Whose permissions from custom roles and defined permissions differ between two instants, each
    /// judged by the roles of its time. Takes VIEW_AUDIT_LOG, or MANAGE_ACCESS in the workspace that
    /// the filter names.
    async fn permission_changes(
        &self,
        ctx: &Context<'_>,
        filter: Option<AccessFilter>,
        #[graphql(desc = "The earlier instant.")] from: Timestamp,
        #[graphql(desc = "The later one. Defaults to now.")] to: Option<Timestamp>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<PermissionChangeConnection>> {
        let view = view(ctx)?;
        let report = view
            .access_changes(read(filter), from, to)
            .await?
            .keeping(Difference::changes_permissions);
        Ok(PermissionChangeConnection::of(view, report.into_page(page(ctx, first, after)?).await?))
    }
}
