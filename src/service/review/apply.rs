//! Applying an access file: one transaction, judged on its final state.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::reconcile::Reconciler;
use super::{Plan, Step};
use crate::domain::Permission::{
    AccessAllWorkspaces, CreateWorkspaces, InviteUsers, ManageAccess, ManageTeams, ManageUsers,
};
use crate::domain::{Error, ErrorCode, Result, Revision, User, WorkspaceId};
use crate::formats::Problems;
use crate::formats::access_file::{self, AccessFile};
use crate::service::{Caller, Edit, View};

pub struct ApplyOptions {
    pub dry_run: bool,
    pub prune: bool,
    pub expected_revision: Option<String>,
}

pub struct Applied {
    pub plan: Arc<Plan>,
    pub notes: Vec<String>,
    /// After a dry run, the revision that it was planned against.
    pub revision: Revision,
}

impl View {
    /// An access file speaks for the whole vault, so it takes all that a Super Admin has over it.
    pub(super) fn authorize_access_files(&self) -> Result<()> {
        for permission in
            [ManageUsers, InviteUsers, ManageTeams, CreateWorkspaces, AccessAllWorkspaces]
        {
            self.authorize(permission)?;
        }
        if self.sees_all_access() {
            return Ok(());
        }
        Err(Error::forbidden(format!(
            "This takes the {ManageAccess} permission in every workspace, which the scope of this token leaves out. Use another token."
        )))
    }

    /// Whether the caller may send a file of the whole vault, which can be large.
    pub fn may_send_bulk(&self) -> bool {
        self.may(InviteUsers)
    }
}

impl Caller {
    pub async fn apply_access(&self, document: String, options: ApplyOptions) -> Result<Applied> {
        self.screen("applyAccess", self.view()?.authorize_access_files()).await?;
        let reading = tokio::task::spawn_blocking(move || access_file::read(&document));
        let (file, problems) = reading.await.map_err(Error::internal)?;
        let mut edit = self.edit_or_rehearse(options.dry_run).await?;
        let outcome = edit.apply_access(&file, problems, &options).await;
        edit.conclude("applyAccess", outcome).await.map_err(|error| match error.code() {
            ErrorCode::LastSuperAdmin if options.prune => Error::new(
                error.code(),
                "Pruning deactivates everyone whom the file does not list, and would leave no Super Admin. List one under `users`.",
            ),
            _ => error,
        })
    }

    /// Logs a refusal that was found before any transaction, and before any costly reading.
    pub(super) async fn screen(&self, action: &str, verdict: Result<()>) -> Result<()> {
        if verdict.is_ok() {
            return Ok(());
        }
        let mut edit = self.edit().await?;
        edit.attempt(action);
        edit.finish(verdict).await.map(drop)
    }

    pub(super) async fn edit_or_rehearse(&self, dry_run: bool) -> Result<Edit> {
        if dry_run { Ok(self.view()?.rehearse()) } else { self.edit_access().await }
    }
}

impl Edit {
    async fn apply_access(
        &mut self,
        file: &AccessFile,
        problems: Problems,
        options: &ApplyOptions,
    ) -> Result<Vec<String>> {
        self.attempt("applyAccess");
        self.authorize_access_files()?;
        let revision = self.revision().to_string();
        if options.expected_revision.as_ref().is_some_and(|expected| expected.trim() != revision) {
            let message = format!(
                "Access has changed since that plan, and is at revision {revision}. Plan again."
            );
            return Err(Error::conflict("expectedRevision", message));
        }
        let (for_users, for_teams) = (self.authorize(ManageUsers)?, self.authorize(ManageTeams)?);
        let mut work = Reconciler { edit: self, problems, notes: Vec::new() };
        let workspaces = work.workspaces(&file.workspaces).await?;
        let listed = work.users(&file.users, &|_: Option<&User>, _: &User| Ok(for_users)).await?;
        if options.prune {
            work.prune_users(&for_users, &listed).await?;
            work.prune_teams(&for_teams, &file.teams).await?;
        }
        work.teams(&for_teams, &file.teams, true).await?;
        work.grants(&workspaces).await?;
        work.problems.into_result("document").map(|()| work.notes)
    }

    /// Commits, unless this is a rehearsal. `outcome` holds the notes.
    pub(super) async fn conclude(
        mut self,
        action: &str,
        outcome: Result<Vec<String>>,
    ) -> Result<Applied> {
        let promotion_notes = self.promotion_notes().await;
        let planned = outcome.and_then(|mut notes| {
            notes.extend(promotion_notes?);
            Ok((Arc::new(self.plan()?), notes))
        });
        if self.is_rehearsal() {
            let revision = self.progress().0.revision();
            return planned.map(|(plan, notes)| Applied { plan, notes, revision });
        }
        if let Ok((plan, _)) = &planned {
            self.audit(action, plan).await;
        }
        let done = self.finish(planned).await?;
        Ok(Applied { revision: done.view.revision(), plan: done.item.0, notes: done.item.1 })
    }

    /// An event for each user, team and workspace that changed, where their Owners and the log's
    /// filters find it, and last one for the whole.
    async fn audit(&mut self, action: &str, plan: &Plan) {
        #[derive(Default)]
        struct Changed {
            name: String,
            workspace: Option<WorkspaceId>,
            before: Map<String, Value>,
            after: Map<String, Value>,
        }
        let mut owners: BTreeMap<String, Changed> = BTreeMap::new();
        for change in &plan.changes {
            tokio::task::coop::consume_budget().await;
            let Some(step) = Step::of(&plan.states, change) else { continue };
            let key = format!("{} {}", step.noun, step.subject);
            let changed = owners.entry(step.owner_id).or_default();
            (changed.name, changed.workspace) = (step.owner_name, step.workspace);
            changed.before.extend(step.before.map(|state| (key.clone(), state.into())));
            changed.after.extend(step.after.map(|state| (key, state.into())));
        }
        for (id, Changed { name, workspace, before, after }) in owners {
            self.event.target(id, name).workspace_id = workspace;
            (self.event.before, self.event.after) = (Some(before.into()), Some(after.into()));
            self.attempt(action);
        }
        let (vault, revision) = (self.vault().clone(), self.revision().to_string());
        let whole = json!({ "changeCount": plan.change_count(), "revision": revision });
        self.event.target(vault.id, vault.name).after(whole);
    }
}
