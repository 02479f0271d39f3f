//! What can be allowed or denied.

use std::fmt;
use std::str::FromStr;

use async_graphql::Enum;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumIter, EnumMessage, EnumString};

use super::PermissionId;
use super::id::MalformedId;

/// Something that a role may allow, in the whole vault or in one workspace.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Enum,
    Display,
    EnumIter,
    EnumMessage,
    EnumString,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE", ascii_case_insensitive)]
pub enum Permission {
    /// Global: invite, create or import users.
    InviteUsers,
    /// Global: the vault's name, fleets, Docker registries, variables and sign-in settings.
    ManageGlobalSettings,
    /// Global: create, edit and delete teams and their membership.
    ManageTeams,
    /// Global: maintain custom modules and the library.
    ManageModules,
    /// Global: act as Owner in every workspace.
    AccessAllWorkspaces,
    /// Global: see all users and teams.
    ViewUsersAndTeams,
    /// Global: create workspaces.
    CreateWorkspaces,
    /// Global: delete workspaces in which one has the OWNER role.
    DeleteWorkspaces,
    /// Global: one's own name, password and sign-ins.
    ManageOwnAccount,
    /// Global: one's own API tokens.
    ManageOwnTokens,
    /// Global: change global roles, deactivate and delete users, revoke their tokens and ask
    /// about anyone's access.
    ManageUsers,
    /// Global: read the vault's whole audit log.
    ViewAuditLog,
    /// In a workspace: add, change and remove users and teams.
    ManageAccess,
    /// In a workspace: set and delete variables.
    ManageVariables,
    /// In a workspace: create, update and delete workflows.
    EditWorkflows,
    /// In a workspace: copy library entries into it.
    CopyFromLibrary,
    /// In a workspace: create, update and delete projects.
    EditProjects,
    /// In a workspace: start and stop runs.
    ExecuteWorkflows,
    /// In a workspace: see workflows.
    ViewWorkflows,
    /// In a workspace: see projects.
    ViewProjects,
    /// In a workspace: see runs.
    ViewRuns,
    /// In a workspace: see files and variables.
    ViewFilesAndVariables,
    /// In a workspace: see solutions and their data.
    ViewSolutions,
    /// In a workspace: browse the vault's library.
    BrowseLibrary,
    /// In a workspace: rename and describe it, and read its audit events.
    ManageWorkspace,
    /// In a workspace: change solutions and their data.
    EditSolutions,
    /// In a workspace: upload and delete files.
    EditFiles,
    /// In a workspace: delete runs.
    DeleteRuns,
}

/// A job that a service account may carry, apart from its roles.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Enum,
    Display,
    EnumString,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Duty {
    /// Ask about anyone's access.
    Decide,
    /// Claim runs and report on them.
    Run,
    /// Provision users and teams over SCIM.
    Provision,
    /// Register resources in any workspace, and change and unregister them.
    Register,
}

/// One of ours, or one of a vault's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum AnyPermission {
    BuiltIn(Permission),
    Defined(PermissionId),
}

impl From<Permission> for AnyPermission {
    fn from(permission: Permission) -> Self {
        Self::BuiltIn(permission)
    }
}

impl From<PermissionId> for AnyPermission {
    fn from(id: PermissionId) -> Self {
        Self::Defined(id)
    }
}

/// A built-in permission's name, or a defined one's ID.
impl fmt::Display for AnyPermission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(permission) => permission.fmt(f),
            Self::Defined(id) => id.fmt(f),
        }
    }
}

impl FromStr for AnyPermission {
    type Err = MalformedId;

    fn from_str(text: &str) -> Result<Self, MalformedId> {
        text.parse().map(Self::BuiltIn).or_else(|_| text.parse().map(Self::Defined))
    }
}

/// What a decision is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Right {
    Permission(Permission),
    Defined(PermissionId),
    Duty(Duty),
}

impl From<Permission> for Right {
    fn from(permission: Permission) -> Self {
        Self::Permission(permission)
    }
}

impl From<AnyPermission> for Right {
    fn from(permission: AnyPermission) -> Self {
        match permission {
            AnyPermission::BuiltIn(permission) => Self::Permission(permission),
            AnyPermission::Defined(id) => Self::Defined(id),
        }
    }
}

impl From<Duty> for Right {
    fn from(duty: Duty) -> Self {
        Self::Duty(duty)
    }
}

impl fmt::Display for Right {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Permission(permission) => write!(f, "the {permission} permission"),
            Self::Defined(id) => write!(f, "the permission {id}"),
            Self::Duty(duty) => write!(f, "the {duty} duty"),
        }
    }
}
