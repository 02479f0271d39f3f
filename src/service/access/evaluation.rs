//! Questions from other services, which name things as they know them.

use crate::authz::matrix;
use crate::domain::{Permission, Result, UserId, WorkspaceId};
use crate::service::{Answer, Question, View};

/// What a permission is used on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    Vault,
    Workspace(WorkspaceId),
    /// Another vault, or a kind of thing that has no permissions.
    Unknown,
}

pub enum Evaluation {
    Decided(Answer),
    /// The question has the same answer for everyone, so anyone may hear it and its reason.
    NeverAllowed(&'static str),
}

impl Evaluation {
    pub fn allowed(&self) -> bool {
        matches!(self, Self::Decided(answer) if answer.decision.allowed())
    }
}

impl View {
    /// By ID or email. Whether the user exists shows only in an answer that the caller may have.
    pub fn user_named(&self, text: &str) -> UserId {
        let by_email = |_| self.graph.user_by_email(text).map_or(UserId::NONE, |user| user.id);
        text.parse().unwrap_or_else(by_email)
    }

    /// By ID or name. An ID is never tried as a name, so no workspace can pose as another.
    pub fn workspace_named(&self, text: &str) -> WorkspaceId {
        let by_name = |_| self.graph.workspace_by_name(text).map_or(WorkspaceId::NONE, |w| w.id);
        text.parse().unwrap_or_else(by_name)
    }

    /// By ID or slug.
    pub fn vault_named(&self, text: &str) -> Resource {
        let vault = self.graph.vault();
        let ours = text.eq_ignore_ascii_case(&vault.slug) || text.parse().ok() == Some(vault.id);
        if ours { Resource::Vault } else { Resource::Unknown }
    }

    /// As [`View::check`], but a question that makes no sense is a denial and not an error.
    pub fn evaluate(
        &self,
        user: UserId,
        permission: Option<Permission>,
        resource: Resource,
    ) -> Result<Evaluation> {
        match question(user, permission, resource) {
            Ok(question) => self.check(question).map(Evaluation::Decided),
            Err(reason) => Ok(Evaluation::NeverAllowed(reason)),
        }
    }

    pub fn reason_for(&self, evaluation: &Evaluation) -> String {
        match evaluation {
            Evaluation::Decided(answer) => self.reason(answer),
            Evaluation::NeverAllowed(reason) => (*reason).to_owned(),
        }
    }
}

pub(super) fn question(
    user: UserId,
    permission: Option<Permission>,
    resource: Resource,
) -> Result<Question, &'static str> {
    let permission = permission.ok_or("There is no such permission.")?;
    let workspace = match resource {
        Resource::Workspace(id) => Some(id),
        Resource::Vault if matrix::is_global(permission) => None,
        Resource::Vault => return Err("This is a workspace permission, so ask about a workspace."),
        Resource::Unknown => return Err("The resource is neither a workspace nor your vault."),
    };
    Ok(Question { user, permission, workspace })
}
