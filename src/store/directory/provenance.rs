//! How an account came to be, as the audit log tells it.

use entity::audit_event::{Column, Entity};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};
use serde_json::Value;

use crate::authz::Permit;
use crate::domain::Permission::ManageUsers;
use crate::domain::{ApiTokenId, Result, UserId};
use crate::store::Reader;
use crate::store::machinery::error::from_json;

impl Reader<'_> {
    pub async fn was_invited_by_token(&self, permit: &Permit, user: UserId) -> Result<bool> {
        let vault = permit.vault_for(&[ManageUsers])?.to_string();
        let first = |target: &str| {
            Entity::find()
                .filter(Column::TargetId.eq(target))
                .filter(Column::Allowed.eq(true))
                .order_by_asc(Column::Id)
        };
        // An account that came by invitation begins with the acceptance, whose `before` names it.
        let joining = first(&user.to_string())
            .filter(Column::Action.is_in(["acceptInvitation", "singleSignOn"]))
            .filter(Column::StateBefore.is_not_null());
        let joining = joining.one(&self.db).await?.filter(|event| event.vault_id == vault);
        let Some(before) = joining.and_then(|event| event.state_before) else { return Ok(false) };
        let invitation: Value = from_json(&before)?;
        let inviting = first(invitation["id"].as_str().unwrap_or_default())
            .filter(Column::Action.eq("inviteUser"));
        let credential = inviting.one(&self.db).await?.and_then(|event| event.credential_id);
        Ok(credential.is_some_and(|id| id.parse::<ApiTokenId>().is_ok()))
    }
}
