//! Which bytes of the file store belong to which file, and which are garbage.

use entity::blob::{Column, Entity, Model};
use sea_orm::sea_query::{Expr, OnConflict};
use sea_orm::{ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, QuerySelect};

use super::{Reader, Store, Tx};
use crate::authz::Permit;
use crate::domain::{Item, Kind, Result, Timestamp};

impl Reader<'_> {
    pub async fn blob_of(&self, permit: &Permit, file: &Item) -> Result<Option<String>> {
        permit.vault_to_read(Kind::File, file.workspace)?;
        let row =
            Entity::find().filter(Column::FileId.eq(file.id.to_string())).one(&self.db).await?;
        Ok(row.map(|row| row.path))
    }

    /// Some of the blobs that no file has and no upload is writing.
    pub async fn garbage(&self, now: Timestamp) -> Result<Vec<String>> {
        let rows = Entity::find()
            .filter(Column::FileId.is_null())
            .filter(Column::KeepUntil.lte(now.micros()))
            .limit(500);
        Ok(rows.all(&self.db).await?.into_iter().map(|row| row.path).collect())
    }
}

impl Store {
    /// Makes `path` garbage from `until` on, unless a file has it. It is noted before the first
    /// byte is written, so that not even a crash leaves bytes that nothing knows of.
    pub async fn keep_blob(&self, path: &str, until: Timestamp) -> Result<()> {
        let row = Model { path: path.to_owned(), file_id: None, keep_until: until.micros() };
        Entity::insert(row.into_active_model())
            .on_conflict(
                OnConflict::column(Column::Path).update_column(Column::KeepUntil).to_owned(),
            )
            .exec_without_returning(&self.writers())
            .await?;
        Ok(())
    }

    pub async fn forget_blobs(&self, paths: &[String]) -> Result<()> {
        Entity::delete_many().filter(Column::Path.is_in(paths)).exec(&self.writers()).await?;
        Ok(())
    }
}

impl Tx {
    /// False if the blob has become garbage.
    pub async fn attach_blob(&self, permit: &Permit, path: &str, file: &Item) -> Result<bool> {
        permit.vault_to_write(Kind::File, file.workspace)?;
        let updated = Entity::update_many()
            .col_expr(Column::FileId, Expr::val(file.id.to_string()))
            .col_expr(Column::KeepUntil, Expr::val(0_i64))
            .filter(Column::Path.eq(path))
            .filter(Column::KeepUntil.gt(file.created_at.micros()))
            .exec(&self.db)
            .await?;
        Ok(updated.rows_affected == 1)
    }
}
