//! The two matrices: the only place where a built-in role is tied to a permission.

use crate::domain::GlobalRole::{self, Member, SuperAdmin, WorkspaceAdmin};
use crate::domain::Permission;
use crate::domain::WorkspaceRole::{self, Execute, Owner, Read, Write};

/// Who has a permission.
#[derive(Clone, Copy, Debug)]
pub enum Holders {
    /// These global roles.
    Global(&'static [GlobalRole]),
    /// This workspace role and those above it.
    AtLeast(WorkspaceRole),
}

#[rustfmt::skip]
pub const fn holders(permission: Permission) -> Holders {
    use Holders::{AtLeast, Global};
    use Permission as P;
    match permission {
        P::InviteUsers           => Global(&[SuperAdmin]),
        P::ManageGlobalSettings  => Global(&[SuperAdmin]),
        P::ManageTeams           => Global(&[SuperAdmin]),
        P::ManageModules         => Global(&[SuperAdmin]),
        P::AccessAllWorkspaces   => Global(&[SuperAdmin]),
        P::ManageUsers           => Global(&[SuperAdmin]),
        P::ViewAuditLog          => Global(&[SuperAdmin]),
        P::ViewUsersAndTeams     => Global(&[SuperAdmin, WorkspaceAdmin]),
        P::CreateWorkspaces      => Global(&[SuperAdmin, WorkspaceAdmin]),
        P::DeleteWorkspaces      => Global(&[SuperAdmin, WorkspaceAdmin]),
        P::ManageOwnAccount      => Global(&[SuperAdmin, WorkspaceAdmin, Member]),
        P::ManageOwnTokens       => Global(&[SuperAdmin, WorkspaceAdmin, Member]),

        P::ManageAccess          => AtLeast(Owner),
        P::ManageVariables       => AtLeast(Owner),
        P::ManageWorkspace       => AtLeast(Owner),
        P::EditWorkflows         => AtLeast(Write),
        P::CopyFromLibrary       => AtLeast(Write),
        P::EditProjects          => AtLeast(Write),
        P::EditSolutions         => AtLeast(Write),
        P::EditFiles             => AtLeast(Write),
        P::DeleteRuns            => AtLeast(Write),
        P::ExecuteWorkflows      => AtLeast(Execute),
        P::ViewWorkflows         => AtLeast(Read),
        P::ViewProjects          => AtLeast(Read),
        P::ViewRuns              => AtLeast(Read),
        P::ViewFilesAndVariables => AtLeast(Read),
        P::ViewSolutions         => AtLeast(Read),
        P::BrowseLibrary         => AtLeast(Read),
    }
}

pub fn is_global(permission: Permission) -> bool {
    matches!(holders(permission), Holders::Global(_))
}

pub fn global_role_has(role: GlobalRole, permission: Permission) -> bool {
    matches!(holders(permission), Holders::Global(roles) if roles.contains(&role))
}

/// The workspace role that a permission takes when it is used on a workspace.
pub fn role_needed(permission: Permission) -> Option<WorkspaceRole> {
    match holders(permission) {
        Holders::AtLeast(role) => Some(role),
        Holders::Global(_) if permission == Permission::DeleteWorkspaces => Some(Owner),
        Holders::Global(_) => None,
    }
}

/// The other administrative permissions would let their holder take more than was given.
pub fn may_be_in_custom_role(permission: Permission) -> bool {
    use Permission as P;
    match holders(permission) {
        Holders::AtLeast(_) => permission != P::ManageAccess,
        Holders::Global(_) => matches!(
            permission,
            P::ViewAuditLog
                | P::ViewUsersAndTeams
                | P::CreateWorkspaces
                | P::DeleteWorkspaces
                | P::ManageModules
        ),
    }
}
