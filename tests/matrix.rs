//! The tests' own copy of the two permission matrices, written from the access model.

use strum::{Display, EnumIter};

#[derive(Clone, Copy, Debug, Display, EnumIter, PartialEq)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum GlobalRole {
    SuperAdmin,
    WorkspaceAdmin,
    Member,
}

#[derive(Clone, Copy, Debug, Display, EnumIter, PartialEq, Eq, PartialOrd, Ord)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Role {
    Read,
    Execute,
    Write,
    Owner,
}

#[derive(Clone, Copy, Debug, Display, EnumIter, PartialEq)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Duty {
    Decide,
    Run,
    Provision,
    Register,
}

/// Where a grant is given. It holds there, and at the levels that follow.
#[derive(Clone, Copy, Debug, Display, PartialEq, Eq, PartialOrd, Ord)]
#[strum(serialize_all = "lowercase")]
pub enum Level {
    Vault,
    Workspace,
    Resource,
}

#[derive(Clone, Copy, Debug, Display, EnumIter, PartialEq)]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Permission {
    InviteUsers,
    ManageGlobalSettings,
    ManageTeams,
    ManageModules,
    AccessAllWorkspaces,
    ViewUsersAndTeams,
    CreateWorkspaces,
    DeleteWorkspaces,
    ManageOwnAccount,
    ManageOwnTokens,
    ManageUsers,
    ViewAuditLog,
    ManageAccess,
    ManageVariables,
    EditWorkflows,
    CopyFromLibrary,
    EditProjects,
    ExecuteWorkflows,
    ViewWorkflows,
    ViewProjects,
    ViewRuns,
    ViewFilesAndVariables,
    ViewSolutions,
    BrowseLibrary,
    ManageWorkspace,
    EditSolutions,
    EditFiles,
    DeleteRuns,
}

impl Permission {
    /// The lowest workspace role that has it. `None` for a global permission.
    pub fn lowest_role(self) -> Option<Role> {
        use Permission::*;
        match self {
            ManageAccess | ManageVariables | ManageWorkspace => Some(Role::Owner),
            EditWorkflows | CopyFromLibrary | EditProjects | EditSolutions | EditFiles
            | DeleteRuns => Some(Role::Write),
            ExecuteWorkflows => Some(Role::Execute),
            ViewWorkflows
            | ViewProjects
            | ViewRuns
            | ViewFilesAndVariables
            | ViewSolutions
            | BrowseLibrary => Some(Role::Read),
            _ => None,
        }
    }
}

impl GlobalRole {
    pub fn has(self, permission: Permission) -> bool {
        use Permission::*;
        match permission {
            ManageOwnAccount | ManageOwnTokens => true,
            ViewUsersAndTeams | CreateWorkspaces | DeleteWorkspaces => self != Self::Member,
            InviteUsers | ManageGlobalSettings | ManageTeams | ManageModules
            | AccessAllWorkspaces | ManageUsers | ViewAuditLog => self == Self::SuperAdmin,
            _ => false,
        }
    }
}

impl Role {
    pub fn has(self, permission: Permission) -> bool {
        permission.lowest_role().is_some_and(|lowest| self >= lowest)
    }
}
