//! Invitations.

use entity::invitation::{Column, Entity, Model};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use crate::authz::Permit;
use crate::domain::InvitationStatus::{Pending, Revoked};
use crate::domain::Permission::InviteUsers;
use crate::domain::{
    Digest, Email, Invitation, InvitationId, Page, PageRequest, Result, Timestamp, VaultId,
};
use crate::store::machinery::error::stored;
use crate::store::machinery::paging::Listing;
use crate::store::{Reader, Tx};

fn invitation_from(row: Model) -> Result<Invitation> {
    Ok(Invitation {
        id: stored(&row.id)?,
        vault: stored(&row.vault_id)?,
        email: row.email.into(),
        global_role: stored(&row.global_role)?,
        status: stored(&row.status)?,
        invited_by: stored(&row.invited_by)?,
        expires_at: Timestamp::from_micros(row.expires_at),
        created_at: Timestamp::from_micros(row.created_at),
    })
}

fn in_vault(permit: &Permit) -> Result<Expr> {
    Ok(Column::VaultId.eq(permit.vault_for(&[InviteUsers])?.to_string()))
}

impl Reader<'_> {
    pub async fn find_invitation_by_secret(&self, digest: Digest) -> Result<Option<Invitation>> {
        let row = Entity::find().filter(Column::Digest.eq(digest.to_hex())).one(&self.db).await?;
        row.map(invitation_from).transpose()
    }

    pub async fn invitation(
        &self,
        permit: &Permit,
        id: InvitationId,
    ) -> Result<Option<Invitation>> {
        let row =
            Entity::find_by_id(id.to_string()).filter(in_vault(permit)?).one(&self.db).await?;
        row.map(invitation_from).transpose()
    }

    /// The one to this address that is neither used nor withdrawn. It may have expired.
    pub async fn pending_invitation(
        &self,
        permit: &Permit,
        email: &Email,
    ) -> Result<Option<Invitation>> {
        let query = Entity::find()
            .filter(in_vault(permit)?)
            .filter(Column::EmailKey.eq(email.key().as_str()))
            .filter(Column::Status.eq(Pending.to_string()));
        query.one(&self.db).await?.map(invitation_from).transpose()
    }

    /// Newest first.
    pub async fn invitations(
        &self,
        permit: &Permit,
        page: &PageRequest,
    ) -> Result<Page<Invitation>> {
        let listing = Listing {
            rows: Entity::find(),
            parent: Column::VaultId,
            order: Column::Id,
            descending: true,
            convert: invitation_from,
        };
        self.page(listing, permit.vault_for(&[InviteUsers])?.to_string(), page).await
    }
}

impl Tx {
    /// Ends any earlier invitation to the same address.
    pub async fn insert_invitation(
        &self,
        permit: &Permit,
        invitation: &Invitation,
        digest: Digest,
    ) -> Result<()> {
        let vault = permit.vault_for(&[InviteUsers])?;
        let email_key = invitation.email.key().as_str().to_owned();
        self.revoke_pending(vault, Column::EmailKey.eq(&email_key)).await?;
        self.insert(vec![Model {
            id: invitation.id.to_string(),
            vault_id: vault.to_string(),
            digest: digest.to_hex(),
            email: invitation.email.to_string(),
            email_key,
            global_role: invitation.global_role.to_string(),
            status: invitation.status.to_string(),
            invited_by: invitation.invited_by.to_string(),
            expires_at: invitation.expires_at.micros(),
            created_at: invitation.created_at.micros(),
        }])
        .await
    }

    pub async fn save_invitation_status(&self, permit: &Permit, new: &Invitation) -> Result<()> {
        Entity::update_many()
            .col_expr(Column::Status, Expr::val(new.status.to_string()))
            .filter(in_vault(permit)?)
            .filter(Column::Id.eq(new.id.to_string()))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    pub(in crate::store) async fn revoke_pending(&self, vault: VaultId, which: Expr) -> Result<()> {
        Entity::update_many()
            .col_expr(Column::Status, Expr::val(Revoked.to_string()))
            .filter(Column::VaultId.eq(vault.to_string()))
            .filter(Column::Status.eq(Pending.to_string()))
            .filter(which)
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
