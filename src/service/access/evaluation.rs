//! Questions from other services, which name things as they know them.

use super::check::{Answer, Question};
use crate::authz::{Supplied, matrix};
use crate::domain::{AnyPermission, Result, UserId, WorkspaceId};
use crate::service::View;

/// What a permission is used on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object<'a> {
    Vault,
    Workspace(WorkspaceId),
    /// Its type and its ID.
    Resource(&'a str, &'a str),
    OtherVault,
}

pub enum Evaluation<'a> {
    Decided(Question<'a>, Answer),
    /// The question has the same answer for everyone, so anyone may hear it and its reason.
    NeverAllowed(&'static str),
}

impl Evaluation<'_> {
    pub fn allowed(&self) -> bool {
        matches!(self, Self::Decided(_, answer) if answer.decision.allowed())
    }
}

impl View {
    /// By ID, email or key. Whether the user exists shows only in an answer that the caller may
    /// have.
    pub fn user_named(&self, text: &str) -> UserId {
        self.graph.user_named(text).unwrap_or(UserId::NONE)
    }

    /// By ID or name.
    pub fn workspace_named(&self, text: &str) -> WorkspaceId {
        self.graph.workspace_named(text).unwrap_or(WorkspaceId::NONE)
    }

    /// By ID or slug.
    pub fn vault_named(&self, text: &str) -> Object<'static> {
        let vault = self.graph.vault();
        let ours = text.eq_ignore_ascii_case(&vault.slug) || text.parse().ok() == Some(vault.id);
        if ours { Object::Vault } else { Object::OtherVault }
    }

    /// As [`View::check`], but a question that makes no sense is a denial and not an error.
    pub fn evaluate<'a>(
        &self,
        user: UserId,
        permission: Option<AnyPermission>,
        object: Object<'a>,
        supplied: Supplied<'a>,
    ) -> Result<Evaluation<'a>> {
        match question(user, permission, object, supplied) {
            Ok(question) => Ok(Evaluation::Decided(question, self.check(&question)?)),
            Err(reason) => Ok(Evaluation::NeverAllowed(reason)),
        }
    }

    pub fn reason_for(&self, evaluation: &Evaluation<'_>) -> String {
        match evaluation {
            Evaluation::Decided(question, answer) => self.reason(question, answer),
            Evaluation::NeverAllowed(reason) => (*reason).to_owned(),
        }
    }
}

pub(super) fn question<'a>(
    user: UserId,
    permission: Option<AnyPermission>,
    object: Object<'a>,
    supplied: Supplied<'a>,
) -> Result<Question<'a>, &'static str> {
    use AnyPermission::{BuiltIn, Defined};
    let permission = permission.ok_or("There is no such permission.")?;
    let (workspace, resource) = match (object, permission) {
        (Object::Workspace(id), _) => (Some(id), None),
        (Object::Vault, BuiltIn(permission)) if !matrix::is_global(permission) => {
            return Err("This is a workspace permission, so ask about a workspace.");
        }
        (Object::Vault, _) => (None, None),
        (Object::Resource(kind, id), Defined(_)) => (None, Some((kind, id))),
        (Object::Resource(..), BuiltIn(_)) => {
            return Err(
                "The resource is neither a workspace nor your vault, as it must be for a built-in permission.",
            );
        }
        (Object::OtherVault, _) => {
            return Err("The resource is neither a workspace nor your vault.");
        }
    };
    Ok(Question { user, permission, workspace, resource, supplied })
}
