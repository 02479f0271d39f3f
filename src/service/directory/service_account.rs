//! Service accounts: users with no password, whose tokens a Super Admin issues.

use std::sync::Arc;

use crate::authz::{Permit, UserNode};
use crate::domain::Permission::ManageUsers;
use crate::domain::{Duty, Error, GlobalRole, Name, Result, User, UserId, UserKind};
use crate::service::machinery::patch::rename;
use crate::service::{Edit, IssuedToken, NewToken, Patch};

fn distinct(mut duties: Vec<Duty>) -> Vec<Duty> {
    duties.sort_unstable();
    duties.dedup();
    duties
}

impl Edit {
    pub fn create_service_account(
        &mut self,
        name: &str,
        global_role: GlobalRole,
        duties: Vec<Duty>,
    ) -> Result<Arc<UserNode>> {
        self.attempt("createServiceAccount");
        let permit = self.authorize(ManageUsers)?;
        let account = User {
            id: UserId::generate(),
            kind: UserKind::Service,
            email: None,
            name: Name::parse("name", name)?,
            global_role,
            active: true,
            duties: distinct(duties),
            directory: None,
            key: None,
            properties: None,
            created_at: self.now,
        };
        self.put_user(&permit, account)
    }

    pub fn update_service_account(
        &mut self,
        id: UserId,
        name: Patch<String>,
        duties: Patch<Vec<Duty>>,
    ) -> Result<Arc<UserNode>> {
        let (permit, mut account) =
            self.manage_service_account("updateServiceAccount", "id", id)?;
        rename(&mut account.name, name)?;
        if let Some(duties) = duties {
            account.duties = distinct(duties.unwrap_or_default());
        }
        self.put_user(&permit, account)
    }

    pub async fn create_service_token(&mut self, id: UserId, new: NewToken) -> Result<IssuedToken> {
        let (permit, account) = self.manage_service_account("createServiceToken", "user", id)?;
        if !account.active {
            let message = "This service account is deactivated. Reactivate it first.";
            return Err(Error::conflict("user", message));
        }
        self.issue_token(&permit, id, new).await
    }

    fn manage_service_account(
        &mut self,
        action: &str,
        field: &str,
        id: UserId,
    ) -> Result<(Permit, User)> {
        let (permit, user) = self.manage_user(action, id)?;
        if user.kind != UserKind::Service {
            let message = format!("`{field}` must name a service account, not a person.");
            return Err(Error::bad_input(field, message));
        }
        Ok((permit, user))
    }
}
