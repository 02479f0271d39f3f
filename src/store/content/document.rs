//! The JSON that hangs off items: numbered definitions and the rows of datasets.

use entity::{dataset_row, version};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter};

use crate::authz::Permit;
use crate::domain::{
    DatasetRow, Document, Item, ItemId, Page, PageRequest, Result, RowId, Timestamp, Version,
    WorkspaceId,
};
use crate::store::machinery::error::stored;
use crate::store::machinery::paging::Listing;
use crate::store::{Reader, Tx};

/// An item, and a permit to read it.
#[derive(Clone, Copy, Debug)]
pub struct PermittedItem {
    permit: Permit,
    id: ItemId,
    workspace: Option<WorkspaceId>,
}

impl PermittedItem {
    pub fn new(permit: Permit, item: &Item) -> Self {
        Self { permit, id: item.id, workspace: item.workspace }
    }

    fn key(self) -> Result<String> {
        self.permit.vault_to_read(self.id.kind, self.workspace).map(|_| self.id.to_string())
    }
}

fn keys(items: Vec<PermittedItem>) -> Result<Vec<String>> {
    items.into_iter().map(PermittedItem::key).collect()
}

fn writable(permit: &Permit, item: &Item) -> Result<String> {
    permit.vault_to_write(item.id.kind, item.workspace).map(|_| item.id.to_string())
}

fn version_key(item: &str, number: i32) -> String {
    format!("{item}.{number:010}")
}

fn version_from(row: version::Model) -> Result<Version> {
    Ok(Version {
        number: row.number,
        definition: Document::stored(row.definition),
        created_by: stored(&row.created_by)?,
        created_at: Timestamp::from_micros(row.created_at),
    })
}

fn row_from(row: dataset_row::Model) -> Result<DatasetRow> {
    Ok(DatasetRow {
        id: stored(&row.id)?,
        data: Document::stored(row.data),
        created_at: Timestamp::from_micros(row.created_at),
    })
}

impl Reader<'_> {
    /// One answer for each item and number.
    pub async fn find_versions(
        &self,
        wanted: Vec<(PermittedItem, i32)>,
    ) -> Result<Vec<Option<Version>>> {
        let key = |(item, number): (PermittedItem, i32)| Ok(version_key(&item.key()?, number));
        let keys = wanted.into_iter().map(key).collect::<Result<_>>()?;
        self.by_keys(version::Entity::find(), version::Column::Id, keys, version_from).await
    }

    /// Each item's versions, newest first.
    pub async fn versions(
        &self,
        items: Vec<PermittedItem>,
        page: &PageRequest,
    ) -> Result<Vec<Page<Version>>> {
        use version::Column::{Id, ItemId};
        let rows = version::Entity::find();
        let listing =
            Listing { rows, parent: ItemId, order: Id, descending: true, convert: version_from };
        self.pages(listing, keys(items)?, page).await
    }

    /// Each dataset's rows, oldest first.
    pub async fn dataset_rows(
        &self,
        datasets: Vec<PermittedItem>,
        page: &PageRequest,
    ) -> Result<Vec<Page<DatasetRow>>> {
        use dataset_row::Column::{DatasetId, Id};
        let rows = dataset_row::Entity::find();
        let listing =
            Listing { rows, parent: DatasetId, order: Id, descending: false, convert: row_from };
        self.pages(listing, keys(datasets)?, page).await
    }
}

impl Tx {
    pub async fn insert_version(&self, permit: &Permit, item: &Item, new: Version) -> Result<()> {
        let item_id = writable(permit, item)?;
        self.insert(vec![version::Model {
            id: version_key(&item_id, new.number),
            item_id,
            number: new.number,
            definition: new.definition.into_text(),
            created_by: new.created_by.to_string(),
            created_at: new.created_at.micros(),
        }])
        .await
    }

    pub async fn insert_rows(
        &self,
        permit: &Permit,
        dataset: &Item,
        rows: &[DatasetRow],
    ) -> Result<()> {
        let dataset_id = writable(permit, dataset)?;
        let model = |row: &DatasetRow| dataset_row::Model {
            id: row.id.to_string(),
            dataset_id: dataset_id.clone(),
            data: row.data.clone().into_text(),
            created_at: row.created_at.micros(),
        };
        self.insert(rows.iter().map(model).collect()).await
    }

    /// `None` if the dataset has no such row.
    pub async fn update_row(
        &self,
        permit: &Permit,
        dataset: &Item,
        id: RowId,
        data: Document,
    ) -> Result<Option<DatasetRow>> {
        use dataset_row::{Column, Entity};
        let updated = Entity::update_many()
            .col_expr(Column::Data, Expr::val(data.into_text()))
            .filter(Column::DatasetId.eq(writable(permit, dataset)?))
            .filter(Column::Id.eq(id.to_string()))
            .exec_with_returning(&self.db)
            .await?;
        updated.into_iter().next().map(row_from).transpose()
    }

    /// How many of `ids` the dataset had.
    pub async fn delete_rows(&self, permit: &Permit, dataset: &Item, ids: &[RowId]) -> Result<u64> {
        use dataset_row::{Column, Entity};
        let deleted = Entity::delete_many()
            .filter(Column::DatasetId.eq(writable(permit, dataset)?))
            .filter(Column::Id.is_in(ids.iter().map(ToString::to_string)))
            .exec(&self.db)
            .await?;
        Ok(deleted.rows_affected)
    }
}
