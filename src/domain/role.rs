//! The roles. What each may do is in `authz::matrix`.

use std::fmt;
use std::str::FromStr;

use async_graphql::Enum;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumMessage, EnumString};

use super::id::MalformedId;
use super::{Error, Result, RoleId};

/// A user's one role in the vault.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Enum,
    Display,
    EnumMessage,
    EnumString,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum GlobalRole {
    /// Has every permission, and acts as Owner in every workspace.
    SuperAdmin,
    /// Sees users and teams, creates workspaces and deletes those that they own.
    WorkspaceAdmin,
    /// Manages their own account and tokens.
    Member,
}

/// A role in one workspace. Each includes those below it: OWNER, WRITE, EXECUTE, READ.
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
    EnumMessage,
    EnumString,
    Serialize,
    Deserialize,
)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum WorkspaceRole {
    /// Only roles that the vault has defined. It is refused as input.
    Custom,
    /// Sees the content.
    Read,
    /// Also starts and stops runs.
    Execute,
    /// Also changes the content.
    Write,
    /// Also manages access, variables and the workspace itself.
    Owner,
}

impl WorkspaceRole {
    pub const BUILT_IN: [Self; 4] = [Self::Owner, Self::Write, Self::Execute, Self::Read];

    /// For a role that a client sent as `field`.
    pub fn built_in(self, field: &str) -> Result<Self> {
        if self == Self::Custom {
            let message = format!("`{field}` must be OWNER, WRITE, EXECUTE or READ, not CUSTOM.");
            return Err(Error::bad_input(field, message));
        }
        Ok(self)
    }
}

/// What a grant gives. It is stored as a built-in role's name or a custom role's ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Role {
    BuiltIn(WorkspaceRole),
    Custom(RoleId),
}

impl Role {
    pub const OWNER: Self = Self::BuiltIn(WorkspaceRole::Owner);

    /// Custom roles do not rank, and all count as the lowest.
    pub fn rank(self) -> WorkspaceRole {
        if let Self::BuiltIn(role) = self { role } else { WorkspaceRole::Custom }
    }

    /// Whether it gives all that `other` does, however the vault's roles are edited.
    pub fn covers(self, other: Self) -> bool {
        self == other
            || matches!((self, other), (Self::BuiltIn(one), Self::BuiltIn(other)) if one > other)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(role) => role.fmt(f),
            Self::Custom(id) => id.fmt(f),
        }
    }
}

impl FromStr for Role {
    type Err = MalformedId;

    fn from_str(text: &str) -> Result<Self, MalformedId> {
        text.parse().map(Self::BuiltIn).or_else(|_| text.parse().map(Self::Custom))
    }
}

/// Whether a user is a person or a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Enum, Display, EnumString, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum UserKind {
    /// A person, with an email address.
    Human,
    /// A service account: no password, and tokens that a Super Admin issues.
    Service,
}
