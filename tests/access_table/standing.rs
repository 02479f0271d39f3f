//! All that the model needs to know of a caller.

use crate::matrix::{Duty, GlobalRole, Level, Permission, Role};

#[derive(Clone, Copy, PartialEq)]
pub enum Credential {
    SignIn,
    Token,
    Invalid,
}

/// A custom role, which also holds `invoice:view`, and where the caller has it.
#[derive(Clone, Copy)]
pub struct Custom {
    pub name: &'static str,
    pub level: Level,
    pub built_in: &'static [Permission],
}

#[derive(Clone, Copy)]
pub struct Standing {
    pub credential: Credential,
    pub global: GlobalRole,
    /// In `$workspace`, if the credential reaches it.
    pub role: Option<Role>,
    pub custom: Option<Custom>,
    pub duty: Option<Duty>,
    pub permissions: Option<&'static [Permission]>,
    pub workspace_scoped: bool,
    pub foreign: bool,
    /// An account of the server's, which names our vault and is no user of it.
    pub of_server: bool,
}

pub fn signed_in(global: GlobalRole, role: Option<Role>) -> Standing {
    Standing {
        credential: Credential::SignIn,
        global,
        role,
        custom: None,
        duty: None,
        permissions: None,
        workspace_scoped: false,
        foreign: false,
        of_server: false,
    }
}

impl Standing {
    fn custom_gives(&self, level: Level, permission: Permission) -> bool {
        self.custom.is_some_and(|it| it.level == level && it.built_in.contains(&permission))
    }

    pub fn is_operator(&self) -> bool {
        self.of_server && self.global == GlobalRole::SuperAdmin
    }

    pub fn enters(&self) -> bool {
        self.role.is_some() || self.custom.is_some_and(|it| it.level == Level::Workspace)
    }

    /// Before a token's scope narrows it, as is the next.
    pub fn has_globally(&self, permission: Permission) -> bool {
        self.global.has(permission) || self.custom_gives(Level::Vault, permission)
    }

    pub fn has_in_workspace(&self, permission: Permission) -> bool {
        self.role.is_some_and(|role| role.has(permission))
            || self.custom_gives(Level::Workspace, permission)
    }

    /// Its lowest role is READ, and no token's list of permissions names it.
    pub fn views_invoices(&self, level: Level) -> bool {
        let by_role = self.role.is_some() && level >= Level::Workspace;
        self.permissions.is_none() && (by_role || self.custom.is_some_and(|it| it.level <= level))
    }
}
