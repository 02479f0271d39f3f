//! Whether a proxy may let the caller's request through.

use std::sync::Arc;

use super::check::Question;
use super::evaluation::Object;
use crate::authz::{Supplied, UserNode, matrix};
use crate::domain::{AnyPermission, Error, Result};
use crate::service::{Caller, View};

/// What the proxy's configuration demands.
pub struct Passage {
    /// Its slug or its ID. Any user of any vault has a valid credential, so this cannot be left out.
    pub vault: String,
    pub workspace: Option<String>,
    pub permission: Option<String>,
    /// Its type and its ID.
    pub resource: Option<(String, String)>,
}

impl Caller {
    /// The caller's user and the slug of their vault, or FORBIDDEN with the reason.
    pub fn admit(&self, passage: &Passage) -> Result<(Arc<UserNode>, &str)> {
        if self.server_account.is_some() {
            return Err(Error::forbidden("This token is the server's, and no user's."));
        }
        let view = self.view()?;
        Ok((view.admit(passage)?, &view.vault().slug))
    }
}

impl View {
    fn admit(&self, passage: &Passage) -> Result<Arc<UserNode>> {
        if self.vault_named(&passage.vault) != Object::Vault {
            return Err(Error::forbidden(
                "This credential is not of the vault that `vault` names.",
            ));
        }
        self.refuse_if_confined()?;
        let workspace = passage.workspace.as_ref().map(|name| self.workspace_named(name));
        let Some(name) = &passage.permission else {
            // With no permission to hold a scope against, it allows only the workspaces that it names.
            let scope = self.subject().scope;
            let passes = scope.permissions.is_none()
                && workspace.map_or(scope.workspaces.is_none(), |id| self.sees_workspace(id));
            let refusal =
                "You have no role in this workspace, or the scope of this token leaves it out.";
            return if passes { self.viewer() } else { Err(Error::forbidden(refusal)) };
        };
        let permission = self.definitions().permission_named(name);
        let permission =
            permission.ok_or_else(|| Error::forbidden("There is no such permission."))?;
        if workspace.is_none()
            && matches!(permission, AnyPermission::BuiltIn(one) if !matrix::is_global(one))
        {
            return Err(Error::forbidden("This is a workspace permission, so give `workspace`."));
        }
        let resource = passage.resource.as_ref().map(|(kind, id)| (kind.as_str(), id.as_str()));
        let question = Question {
            user: self.viewer_id(),
            permission,
            workspace,
            resource,
            supplied: Supplied::default(),
        };
        let answer = self.check(&question)?;
        if answer.decision.allowed() {
            self.viewer()
        } else {
            Err(Error::forbidden(self.reason(&question, &answer)))
        }
    }
}
