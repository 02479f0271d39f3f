//! Files. The bytes travel outside any transaction, so a slow upload holds no lock.

use std::time::Duration;

use futures_util::stream::BoxStream;
use futures_util::{StreamExt, TryStreamExt};
use sha2::{Digest, Sha256};

use super::NewItem;
use crate::authz::Permit;
use crate::domain::{
    Details, Error, ErrorCode, FileFacts, Item, ItemId, Kind, Result, Timestamp, WorkspaceId, hex,
};
use crate::service::{Caller, Edit, Seen, Service, View};
use crate::store::{ByteStream, Bytes, FileStore};

const UPLOAD_LIFE: Duration = Duration::from_secs(24 * 60 * 60);

/// Where files are kept, and how large they may be.
pub struct Files {
    pub store: FileStore,
    pub max_bytes: u64,
}

pub struct Download {
    pub file: Item,
    pub bytes: ByteStream,
}

impl Files {
    fn check_size(&self, bytes: u64) -> Result<()> {
        if bytes <= self.max_bytes {
            return Ok(());
        }
        let message = format!("The file is over the size limit of {} bytes.", self.max_bytes);
        Err(Error::new(ErrorCode::LimitExceeded, message))
    }

    async fn write(&self, path: &str, bytes: BoxStream<'_, Result<Bytes>>) -> Result<FileFacts> {
        let (mut size, mut hasher) = (0, Sha256::new());
        let measured = bytes.map(|chunk| {
            let chunk = chunk?;
            size += chunk.len() as u64;
            hasher.update(&chunk);
            self.check_size(size).map(|()| chunk)
        });
        self.store.write(path, measured.boxed()).await?;
        Ok(FileFacts { size, sha256: hex(&hasher.finalize()) })
    }
}

impl View {
    pub async fn download(&self, id: ItemId) -> Result<Download> {
        let missing = || Kind::File.not_found();
        let file = self.item(id).await?.ok_or_else(missing)?;
        let permit = self.authorize_viewing(Kind::File, file.workspace)?;
        let path = self.db().blob_of(&permit, &file).await?.ok_or_else(missing)?;
        Ok(Download { file, bytes: self.service.files.store.read(&path).await? })
    }

    pub fn download_url(&self, id: ItemId) -> String {
        format!("{}/files/{id}", self.service.public_url)
    }
}

impl Caller {
    /// Decides before the first byte is read, and again after the last.
    pub async fn upload(
        &self,
        workspace: WorkspaceId,
        name: &str,
        declared_size: u64,
        bytes: BoxStream<'_, Result<Bytes>>,
    ) -> Result<Seen<Item>> {
        let service = &self.service;
        let mut precheck = self.edit().await?;
        if let Err(refusal) = precheck.draft_file(workspace, name).await {
            return precheck.finish(Err(refusal)).await;
        }
        let path = format!("{}/{}", precheck.vault().id, uuid::Uuid::now_v7().simple());
        drop(precheck);
        service.files.check_size(declared_size)?;
        service.store.keep_blob(&path, service.clock.now() + UPLOAD_LIFE).await?;

        let store = async {
            let facts = service.files.write(&path, bytes).await?;
            let mut edit = self.edit().await?;
            let outcome = edit.add_file(workspace, name, &path, facts).await;
            edit.finish(outcome).await
        };
        let outcome = store.await;
        if outcome.is_err() {
            // Not removed outright: a commit that seemed to fail may have gone through.
            service.store.keep_blob(&path, Timestamp::from_micros(0)).await?;
            let _ = service.sweep_files().await;
        }
        outcome
    }
}

impl Edit {
    async fn draft_file(&mut self, workspace: WorkspaceId, name: &str) -> Result<(Permit, Item)> {
        let permit = self.attempt_new("uploadFile", Kind::File, Some(workspace))?;
        let (place, name) = (workspace.into(), name.to_owned());
        let file = self
            .draft(NewItem { kind: Kind::File, place, name, description: None }, Details::None)?;
        self.check_name_is_free(&permit, &file).await?;
        Ok((permit, file))
    }

    async fn add_file(
        &mut self,
        workspace: WorkspaceId,
        name: &str,
        path: &str,
        facts: FileFacts,
    ) -> Result<Item> {
        let (permit, file) = self.draft_file(workspace, name).await?;
        let file = self.save_item(&permit, Item { details: Details::File(facts), ..file }).await?;
        if !self.tx().await?.attach_blob(&permit, path, &file).await? {
            return Err(Error::new(
                ErrorCode::LimitExceeded,
                "An upload must end within 24 hours.",
            ));
        }
        Ok(file)
    }
}

impl Service {
    /// Removes the bytes of deleted files and of broken uploads.
    pub(in crate::service) async fn sweep_files(&self) -> Result<()> {
        loop {
            let paths = self.store.read().garbage(self.clock.now()).await?;
            if paths.is_empty() {
                return Ok(());
            }
            let removals = futures_util::stream::iter(paths.clone()).map(Ok);
            let remove = |path: String| async move { self.files.store.remove(&path).await };
            removals.try_for_each_concurrent(8, remove).await?;
            self.store.forget_blobs(&paths).await?;
        }
    }
}
