//! Who could enter which workspace at one instant, and how that differs between two.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::authz::{Comparison, Moment, RoleChange, Source, UserNode, WorkspaceNode};
use crate::domain::{
    Error, Page, PageRequest, Result, Timestamp, UserId, WorkspaceId, WorkspaceRole,
};
use crate::service::View;

#[derive(Clone, Copy, Debug, Default)]
pub struct ReportFilter {
    pub workspace: Option<WorkspaceId>,
    pub user: Option<UserId>,
}

#[derive(Clone)]
pub struct AccessRecord {
    pub moment: Moment,
    pub user: Arc<UserNode>,
    pub workspace: Arc<WorkspaceNode>,
    pub role: WorkspaceRole,
}

impl AccessRecord {
    pub fn sources(&self) -> Vec<Source> {
        self.workspace.sources_of(&self.user, self.moment.at)
    }
}

type RowsIn<T> = Box<dyn Fn(&Arc<WorkspaceNode>) -> Vec<T> + Send + Sync>;

/// Rows that are made one workspace at a time, so that a report of millions never is in memory.
pub struct Report<T> {
    /// By name.
    pub(super) workspaces: Vec<Arc<WorkspaceNode>>,
    /// By the user's name.
    pub(super) rows_in: RowsIn<T>,
    user_of: fn(&T) -> &UserNode,
}

/// A deleted workspace and a later one may have the same name.
fn place(workspace: &WorkspaceNode) -> String {
    workspace.name.key().then(workspace.id).as_str().to_owned()
}

impl<T> Report<T> {
    fn new(
        mut workspaces: Vec<Arc<WorkspaceNode>>,
        user_of: fn(&T) -> &UserNode,
        rows_in: impl Fn(&Arc<WorkspaceNode>) -> Vec<T> + Send + Sync + 'static,
    ) -> Self {
        workspaces.sort_by(|a, b| (a.name.key(), a.id).cmp(&(b.name.key(), b.id)));
        Self { workspaces, rows_in: Box::new(rows_in), user_of }
    }

    fn page(&self, page: &PageRequest) -> Page<T> {
        let count =
            || self.workspaces.iter().map(|workspace| (self.rows_in)(workspace).len()).sum();
        let after = page.after.as_deref().unwrap_or_default();
        let is_past =
            |w: &Arc<WorkspaceNode>| place(w).as_str() < after && !after.starts_with(&place(w));
        let rest = self.workspaces[self.workspaces.partition_point(is_past)..].iter().flat_map(
            |workspace| {
                let (place, user_of) = (place(workspace), self.user_of);
                let keyed =
                    move |row| (format!("{place}\u{1}{}", user_of(&row).position.as_str()), row);
                (self.rows_in)(workspace).into_iter().map(keyed)
            },
        );
        page.take(
            rest.filter(|(key, _)| key.as_str() > after),
            if page.count { count() } else { 0 },
        )
    }
}

impl<T: Send + 'static> Report<T> {
    /// Off the async threads: counting, or a sparse report, may walk the whole vault.
    pub async fn into_page(self, page: PageRequest) -> Result<Page<T>> {
        tokio::task::spawn_blocking(move || self.page(&page)).await.map_err(Error::internal)
    }
}

impl View {
    pub async fn access_report(
        &self,
        filter: ReportFilter,
        as_of: Option<Timestamp>,
    ) -> Result<Report<AccessRecord>> {
        let moment = self.moment(&self.authorize_review(filter.workspace)?, "asOf", as_of).await?;
        let workspaces = match filter.workspace {
            Some(id) => moment.graph.workspace(id).into_iter().cloned().collect(),
            None => moment.graph.all_workspaces().cloned().collect(),
        };
        let rows_in = move |workspace: &Arc<WorkspaceNode>| {
            let mut users: Vec<_> = match filter.user {
                Some(id) => moment.graph.user(id).into_iter().collect(),
                None => moment.graph.members_of(workspace, moment.at).collect(),
            };
            users.sort_by_key(|user| &user.position);
            let record = |user: &Arc<UserNode>| {
                let (role, workspace) = (workspace.role_of(user, moment.at)?, workspace.clone());
                Some(AccessRecord { moment: moment.clone(), user: user.clone(), workspace, role })
            };
            users.into_iter().filter_map(record).collect()
        };
        Ok(Report::new(workspaces, |record| &record.user, rows_in))
    }

    pub async fn access_changes(
        &self,
        filter: ReportFilter,
        from: Timestamp,
        to: Option<Timestamp>,
    ) -> Result<Report<RoleChange>> {
        let permit = self.authorize_review(filter.workspace)?;
        if to.is_some_and(|to| to < from) {
            return Err(Error::bad_input("to", "`to` must not be before `from`."));
        }
        let before = self.moment(&permit, "from", Some(from)).await?;
        let states = Comparison { before, after: self.moment(&permit, "to", to).await? };
        let ids =
            filter.workspace.map_or_else(|| states.all_workspaces(), |id| BTreeSet::from([id]));
        let workspaces = ids.into_iter().filter_map(|id| states.workspace(id).cloned()).collect();
        let users = filter.user.map(|id| BTreeSet::from([id]));
        let rows_in =
            move |workspace: &Arc<WorkspaceNode>| states.changes_in(workspace.id, users.as_ref());
        Ok(Report::new(workspaces, |change| &change.user, rows_in))
    }
}
