//! Whether a row of a list of people is about someone who has left.

use super::spelling::squeeze;

/// Headers under which "no" means that they have left.
const IS_ACTIVE: &[&str] = &[
    "active",
    "isactive",
    "enabled",
    "isenabled",
    "accountenabled",
    "aktiv",
    "actif",
    "activo",
    "attivo",
];
/// Headers under which "yes" does.
const IS_INACTIVE: &[&str] = &[
    "inactive",
    "suspended",
    "issuspended",
    "disabled",
    "isdisabled",
    "accountdisabled",
    "deactivated",
    "deleted",
    "isdeleted",
    "archived",
    "terminated",
    "blocked",
    "blockcredential",
    "blocksignin",
    "signinblocked",
];
const STATUS: &[&str] = &[
    "status",
    "statusreadonly",
    "accountstatus",
    "userstatus",
    "employeestatus",
    "employmentstatus",
    "signinstatus",
    "statut",
    "estado",
    "stato",
];
/// Active Directory's flags, of which 2 is ACCOUNTDISABLE.
const FLAGS: &str = "useraccountcontrol";

const YES: &[&str] =
    &["true", "yes", "y", "1", "x", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si", "vero"];
const NO: &[&str] = &["false", "no", "n", "0", "falsch", "nein", "faux", "non", "falso", "nee"];
const GONE: &[&str] = &[
    "inactive",
    "suspended",
    "deactivated",
    "deprovisioned",
    "disabled",
    "deleted",
    "archived",
    "terminated",
    "blocked",
    "removed",
    "offboarded",
    "left",
    "former",
    "resigned",
    "retired",
    "inaktiv",
    "deaktiviert",
    "gesperrt",
    "ausgeschieden",
    "inactif",
    "désactivé",
    "suspendu",
    "inactivo",
    "desactivado",
    "suspendido",
    "inattivo",
    "sospeso",
];
/// With Okta's stages of an account, Slack's kinds of member and the usual kinds of employment.
const PRESENT: &[&str] = &[
    "active",
    "enabled",
    "allowed",
    "invited",
    "pending",
    "staged",
    "provisioned",
    "recovery",
    "passwordexpired",
    "passwordreset",
    "pendinguseraction",
    "lockedout",
    "member",
    "admin",
    "owner",
    "primaryowner",
    "multichannelguest",
    "singlechannelguest",
    "fulltime",
    "parttime",
    "contractor",
    "intern",
    "onleave",
    "aktiv",
    "actif",
    "activo",
    "attivo",
];

/// A column that tells whether people are still there.
#[derive(Clone, Copy, PartialEq)]
pub enum StatusColumn {
    IsActive,
    IsInactive,
    Status,
    Flags,
}

impl StatusColumn {
    /// `header` is squeezed.
    pub fn named(header: &str) -> Option<Self> {
        let kinds = [
            (IS_ACTIVE, Self::IsActive),
            (IS_INACTIVE, Self::IsInactive),
            (STATUS, Self::Status),
            (&[FLAGS], Self::Flags),
        ];
        kinds.into_iter().find_map(|(names, kind)| names.contains(&header).then_some(kind))
    }

    /// `None` for a word that it does not know.
    pub fn says_active(self, cell: &str) -> Option<bool> {
        let word = squeeze(cell);
        let among = |words: &[&str]| words.contains(&word.as_str());
        match self {
            Self::Flags => word.parse::<u32>().ok().map(|flags| flags & 2 == 0),
            _ if among(YES) => Some(self != Self::IsInactive),
            _ if among(NO) => Some(self == Self::IsInactive),
            _ if among(GONE) => Some(false),
            _ => among(PRESENT).then_some(true),
        }
    }
}
