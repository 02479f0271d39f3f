//! Where a vault's history ends, which every request waits to read.

use std::sync::atomic::Ordering;

use entity::{audit_event, vault};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect};

use crate::domain::{AuditEventId, Error, Result, Revision, VaultId};
use crate::store::directory::vault::kept_vaults;
use crate::store::machinery::connection_cache::Connection;
use crate::store::{Reader, Store};

const ON_SQLITE: &str = "SELECT revision, head, FALSE
    FROM vaults WHERE id = $1 AND status IN ('ACTIVE', 'SUSPENDED')";
/// A pooler may put another node behind a connection at any time.
const ON_POSTGRES: &str = "SELECT revision, head, current_setting('transaction_read_only') = 'on'
    FROM vaults WHERE id = $1 AND status IN ('ACTIVE', 'SUSPENDED')";

/// The newest commit. A database that is restored, or fails over to a standby that is behind, goes
/// through the same revisions again, but never through the same events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head {
    pub revision: Revision,
    pub event: AuditEventId,
}

impl Head {
    pub(in crate::store) fn stored(revision: Revision, event: &str) -> Self {
        Self { revision, event: event.parse().unwrap_or(AuditEventId::NONE) }
    }
}

impl Store {
    /// Goes to the driver directly, and runs the statement to its end, so that no snapshot stays
    /// open for the next read to see.
    pub async fn head(&self, vault: VaultId) -> Result<Head> {
        self.check_file()?;
        let (link, id) = (self.link(), vault.to_string());
        let read = async {
            let mut cached = link.cached.take(&link.readers).await.map_err(Error::unavailable)?;
            self.statements.fetch_add(1, Ordering::Relaxed);
            let mut rows: Vec<(Revision, String, bool)> = match &mut cached.connection {
                Connection::Postgres(db) => {
                    sqlx::query_as(ON_POSTGRES).bind(id).fetch_all(&mut **db).await?
                }
                Connection::Sqlite(db) => {
                    sqlx::query_as(ON_SQLITE).bind(id).fetch_all(&mut **db).await?
                }
            };
            link.cached.put(cached);
            rows.pop().ok_or_else(|| Error::not_found("vault"))
        };
        match link.guard(read).await? {
            (revision, event, false) => Ok(Head::stored(revision, &event)),
            (.., true) => {
                link.cut();
                Err(Error::unavailable("the database is read-only, and so may be behind"))
            }
        }
    }
}

impl Reader<'_> {
    /// The vault's head, unless its history does not pass through `known`.
    pub async fn head_after(&self, vault: VaultId, known: Head) -> Result<Option<Head>> {
        use vault::Column;
        let query = kept_vaults().filter(Column::Id.eq(vault.to_string())).select_only();
        let row = query.columns([Column::Revision, Column::Head]).into_tuple().one(&self.db);
        let (revision, event): (_, String) = row.await?.ok_or_else(|| Error::not_found("vault"))?;
        let head = Head::stored(revision, &event);
        let continues = revision >= known.revision
            && (head.event == known.event || self.has_event(known.event).await?);
        Ok(continues.then_some(head))
    }

    async fn has_event(&self, id: AuditEventId) -> Result<bool> {
        let query = audit_event::Entity::find_by_id(id.to_string()).select_only();
        let found = query.column(audit_event::Column::Id).into_tuple::<String>().one(&self.db);
        Ok(found.await?.is_some())
    }
}
