//! Findings.

use async_graphql::{Context, ID, InputObject, Object};

use crate::domain::{Result, WorkspaceId};
use crate::graphql::machinery::context::{page, view};
use crate::graphql::machinery::shapes::{connection, object};
use crate::service::governance::{Finding, FindingKind};

object!(FindingObject, Finding);
connection!(FindingConnection, FindingEdge, FindingObject);

/// Something about access that is worth acting on.
#[Object(name = "Finding")]
impl FindingObject {
    /// What was found.
    async fn kind(&self) -> FindingKind {
        self.item.kind
    }

    /// One sentence for a person.
    async fn message(&self) -> &str {
        &self.item.message
    }

    /// The ID of the workspace, the grant, the user or the token.
    async fn target_id(&self) -> ID {
        ID::from(&self.item.target)
    }

    /// The workspace that it is in.
    async fn workspace_id(&self) -> Option<ID> {
        self.item.workspace.map(ID::from)
    }

    /// The user or the team that it concerns.
    async fn principal_id(&self) -> Option<ID> {
        self.item.principal.map(ID::from)
    }
}

/// Which findings to list.
#[derive(Default, InputObject)]
struct FindingFilter {
    /// Only this kind.
    kind: Option<FindingKind>,
    /// Only those in the workspace with this ID.
    workspace: Option<ID>,
}

#[derive(Default)]
pub struct FindingQuery;

#[Object]
impl FindingQuery {
    /// What to look at, the most pressing kind first. Takes VIEW_AUDIT_LOG, or MANAGE_ACCESS in
    /// the workspace that the filter names.
    async fn findings(
        &self,
        ctx: &Context<'_>,
        filter: Option<FindingFilter>,
        first: Option<i32>,
        after: Option<String>,
    ) -> Result<Option<FindingConnection>> {
        let (view, FindingFilter { kind, workspace }) = (view(ctx)?, filter.unwrap_or_default());
        let workspace = workspace.map(|id| WorkspaceId::from_client(&id));
        Ok(FindingConnection::of(
            view,
            view.findings(kind, workspace, &page(ctx, first, after)?).await?,
        ))
    }
}
