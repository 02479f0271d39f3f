//! API tokens.

use entity::api_token::{Column, Entity, Model};
use sea_orm::sea_query::{Expr, ExprTrait};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use super::error::{from_json, stored, to_json};
use super::paging::{Listing, accounts};
use super::{Reader, Store, Tx};
use crate::authz::Permit;
use crate::domain::Permission::ManageOwnTokens;
use crate::domain::{ApiToken, ApiTokenId, Digest, Page, PageRequest, Result, Timestamp, UserId};

pub(super) fn token_from(row: Model) -> Result<ApiToken> {
    Ok(ApiToken {
        id: stored(&row.id)?,
        vault: stored(&row.vault_id)?,
        user: stored(&row.user_id)?,
        name: row.name.into(),
        hint: row.hint,
        scope: from_json(&row.scope)?,
        expires_at: row.expires_at.map(Timestamp::from_micros),
        last_used_at: row.last_used_at.map(Timestamp::from_micros),
        created_at: Timestamp::from_micros(row.created_at),
    })
}

impl Reader<'_> {
    pub async fn find_api_token_by_secret(&self, digest: Digest) -> Result<Option<ApiToken>> {
        let row = Entity::find().filter(Column::Digest.eq(digest.to_hex())).one(&self.db).await?;
        row.map(token_from).transpose()
    }

    /// Takes no permit, because whose it is decides which permit is needed.
    pub async fn find_api_token(&self, id: ApiTokenId) -> Result<Option<ApiToken>> {
        Entity::find_by_id(id.to_string()).one(&self.db).await?.map(token_from).transpose()
    }

    /// Each user's tokens, newest first.
    pub async fn api_tokens(
        &self,
        users: Vec<(Permit, UserId)>,
        page: &PageRequest,
    ) -> Result<Vec<Page<ApiToken>>> {
        let listing = Listing {
            rows: Entity::find(),
            parent: Column::UserId,
            order: Column::Id,
            descending: true,
            convert: token_from,
        };
        self.pages(listing, accounts(users, ManageOwnTokens)?, page).await
    }
}

impl Tx {
    pub async fn insert_api_token(
        &self,
        permit: &Permit,
        token: &ApiToken,
        digest: Digest,
    ) -> Result<()> {
        self.insert(vec![Model {
            id: token.id.to_string(),
            vault_id: permit.vault_for_account(token.user, ManageOwnTokens)?.to_string(),
            user_id: token.user.to_string(),
            digest: digest.to_hex(),
            name: token.name.to_string(),
            hint: token.hint.clone(),
            scope: to_json(&token.scope)?,
            expires_at: token.expires_at.map(Timestamp::micros),
            last_used_at: None,
            created_at: token.created_at.micros(),
        }])
        .await
    }

    pub async fn delete_api_token(&self, permit: &Permit, token: &ApiToken) -> Result<()> {
        permit.vault_for_account(token.user, ManageOwnTokens)?;
        Entity::delete_by_id(token.id.to_string()).exec(&self.db).await?;
        Ok(())
    }
}

impl Store {
    /// Never moves the time back, whichever replica writes last.
    pub async fn note_token_use(&self, id: ApiTokenId, at: Timestamp) -> Result<()> {
        Entity::update_many()
            .col_expr(Column::LastUsedAt, Expr::val(at.micros()))
            .filter(Column::Id.eq(id.to_string()))
            .filter(Column::LastUsedAt.is_null().or(Column::LastUsedAt.lt(at.micros())))
            .exec(&self.writers())
            .await?;
        Ok(())
    }
}
