//! Files, apart from their bytes, which travel over `/files`.

use async_graphql::{Context, Object};

use super::item::{self, Described, Placed, SeenItem, item_type, relabel_input};
use crate::domain::{Kind, Result};
use crate::graphql::machinery::shapes::{DeletedPayload, IdInput};

item_type! {
    /// A stored file. Upload one with `POST /files?workspace=ID&name=NAME`.
    File(Described, Placed, FileFields),
    FileConnection, FileEdge, FilePayload { file }
}

struct FileFields(SeenItem);

#[Object]
impl FileFields {
    /// In bytes. A whole number, but too large at times for an Int.
    async fn size(&self) -> Result<f64> {
        Ok(self.0.file()?.size as f64)
    }

    /// The SHA-256 of its bytes, in hex.
    async fn sha256(&self) -> Result<&str> {
        Ok(&self.0.file()?.sha256)
    }

    /// Where to download it, with the same `Authorization` header.
    async fn url(&self) -> String {
        self.0.view.download_url(self.0.item.id)
    }
}

relabel_input!(UpdateFileInput);

#[derive(Default)]
pub struct FileMutation;

#[Object]
impl FileMutation {
    /// Renames or describes a file. Takes EDIT_FILES.
    async fn update_file(
        &self,
        ctx: &Context<'_>,
        input: UpdateFileInput,
    ) -> Result<Option<FilePayload>> {
        Ok(FilePayload::of(item::relabel(ctx, Kind::File, input.into()).await?))
    }

    /// Deletes a file and its bytes. Takes EDIT_FILES.
    async fn delete_file(
        &self,
        ctx: &Context<'_>,
        input: IdInput,
    ) -> Result<Option<DeletedPayload>> {
        item::delete(ctx, Kind::File, input).await
    }
}
