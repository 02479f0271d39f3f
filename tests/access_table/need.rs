//! What the access model says that a caller gets.

use std::fmt;

use super::standing::{Credential, Standing};
use crate::matrix::{self, Level, Permission};

/// What an operation takes. "The workspace" is `$workspace`.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// Not even a credential.
    Anyone,
    AnyCredential,
    /// Refused before any credential is looked at.
    Nobody,
    /// A sign-in and not an API token.
    SignIn,
    /// Not a service account.
    Human,
    Global(Permission),
    /// This permission in the workspace.
    In(Permission),
    /// The first permission in the workspace, on a thing that is named by its ID. To whoever
    /// lacks the second too, the thing seems not to exist.
    On(Permission, Permission),
    /// This permission in `$open`, where everyone in the vault has WRITE.
    InOpen(Permission),
    /// This permission in any workspace.
    Somewhere(Permission),
    /// To enter a workspace in which no caller has a grant.
    EveryWorkspace,
    /// Any role in the workspace, a custom one too.
    Enters,
    /// The defined permission `invoice:view` on the vault, in the workspace or on `$invoice`.
    ViewsInvoices(Level),
    /// At least this role in the workspace.
    AtLeast(matrix::Role),
    Duty(matrix::Duty),
    Operator,
    /// A user's credential, and not the token of one of the server's accounts.
    User,
    /// Judged in order.
    All(&'static [Need]),
    /// With none of them, refused as for the first.
    Any(&'static [Need]),
    /// Without it, the thing seems not to exist.
    ToSee(&'static Need),
    /// On a thing that the caller sees already, so that a refusal has nothing to hide.
    Openly(&'static Need),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Refusal {
    Hidden,
    Forbidden,
    Unauthenticated,
}

impl Need {
    /// The single conditions that it is made of.
    pub fn parts(self) -> Vec<Self> {
        match self {
            Self::All(needs) | Self::Any(needs) => {
                needs.iter().flat_map(|need| need.parts()).collect()
            }
            Self::ToSee(need) | Self::Openly(need) => need.parts(),
            Self::On(permission, _) => vec![Self::In(permission)],
            _ => vec![self],
        }
    }

    pub fn judge(self, caller: &Standing) -> Result<(), Refusal> {
        if !matches!(self, Self::Anyone | Self::Nobody) && caller.credential == Credential::Invalid
        {
            return Err(Refusal::Unauthenticated);
        }
        let role = caller.enters().then_some(caller.role).ok_or(Refusal::Hidden);
        let named = |permission| caller.permissions.map(|scope| scope.contains(&permission));
        let met = match self {
            Self::Anyone | Self::AnyCredential => true,
            Self::Nobody => false,
            Self::SignIn => caller.credential == Credential::SignIn,
            Self::Human => caller.duty.is_none(),
            Self::Global(permission) => {
                caller.has_globally(permission)
                    && named(permission).unwrap_or(!caller.workspace_scoped)
            }
            Self::In(permission) => {
                role?;
                caller.has_in_workspace(permission) && named(permission).unwrap_or(true)
            }
            Self::On(permission, view) => {
                let sees = Self::In(view).judge(caller).is_ok();
                let hide = |refusal| if sees { refusal } else { Refusal::Hidden };
                return Self::In(permission).judge(caller).map_err(hide);
            }
            Self::InOpen(permission) if caller.of_server => {
                return Self::In(permission).judge(caller);
            }
            Self::InOpen(permission) => {
                let enters = caller.permissions.is_none() || caller.role.is_some();
                let role = (enters && !caller.workspace_scoped).then_some(matrix::Role::Write);
                return Self::In(permission).judge(&Standing { role, custom: None, ..*caller });
            }
            Self::Somewhere(permission) => {
                (caller.workspace_scoped || caller.has_in_workspace(permission))
                    && named(permission).unwrap_or(true)
            }
            Self::EveryWorkspace => {
                let all = caller.global.has(Permission::AccessAllWorkspaces);
                return role
                    .ok()
                    .filter(|_| all && !caller.workspace_scoped)
                    .map(drop)
                    .ok_or(Refusal::Hidden);
            }
            Self::Enters => return role.map(drop),
            Self::ViewsInvoices(level) => caller.views_invoices(level),
            Self::AtLeast(lowest) => role? >= Some(lowest),
            Self::Duty(duty) => {
                caller.duty == Some(duty) || (caller.is_operator() && duty != matrix::Duty::Run)
            }
            Self::Operator => caller.is_operator(),
            Self::User => !caller.of_server,
            Self::All(needs) => return needs.iter().try_for_each(|need| need.judge(caller)),
            Self::Any(needs) if needs.iter().any(|need| need.judge(caller).is_ok()) => true,
            Self::Any(needs) => return needs[0].judge(caller),
            Self::ToSee(need) => return need.judge(caller).map_err(|_| Refusal::Hidden),
            Self::Openly(need) => need.judge(caller).is_ok(),
        };
        if met { Ok(()) } else { Err(Refusal::Forbidden) }
    }
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let join = |needs: &[Self], word| {
            let part = |need: &Self| match need {
                Self::All(_) | Self::Any(_) | Self::ToSee(Self::All(_) | Self::Any(_)) => {
                    format!("({need})")
                }
                _ => need.to_string(),
            };
            needs.iter().map(part).collect::<Vec<_>>().join(word)
        };
        match self {
            Self::Anyone => f.write_str("no credential"),
            Self::AnyCredential => f.write_str("any credential"),
            Self::Nobody => f.write_str("refused to all"),
            Self::SignIn => f.write_str("a sign-in"),
            Self::Human => f.write_str("a person"),
            Self::Global(permission) | Self::In(permission) | Self::On(permission, _) => {
                write!(f, "{permission}")
            }
            Self::InOpen(permission) => write!(f, "{permission} in the other workspace"),
            Self::Somewhere(permission) => write!(f, "{permission} in some workspace"),
            Self::EveryWorkspace => write!(f, "{}", Permission::AccessAllWorkspaces),
            Self::Enters => f.write_str("a role in the workspace"),
            Self::ViewsInvoices(level) => write!(f, "`invoice:view` on the {level}"),
            Self::AtLeast(role) => write!(f, "the {role} role"),
            Self::Duty(duty) => write!(f, "the {duty} duty"),
            Self::Operator => f.write_str("the operator's token"),
            Self::User => f.write_str("a user's credential"),
            Self::All(needs) => f.write_str(&join(needs, " and ")),
            Self::Any(needs) => f.write_str(&join(needs, " or ")),
            Self::ToSee(need) | Self::Openly(need) => write!(f, "{need}"),
        }
    }
}
