//! The event stream.

use entity::event::{Column, Entity, Model};
use entity::{delivery, vault};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use crate::authz::Permit;
use crate::domain::{
    DeliveryStatus, Duty, Error, Event, EventId, NewEvent, Page, PageRequest, Permission, Result,
    Revision, Right, Timestamp, VaultId,
};
use crate::store::machinery::error::{from_json, stored, to_json};
use crate::store::machinery::paging::Listing;
use crate::store::machinery::transaction::ROWS_PER_STATEMENT;
use crate::store::{Reader, Store, Tx};

const READERS: &[Right] = &[Right::Permission(Permission::ViewAuditLog), Right::Duty(Duty::Decide)];

/// Without its vault's slug, which the row does not have.
pub(super) fn event_from(row: Model) -> Result<Event> {
    Ok(Event {
        id: stored(&row.id)?,
        vault: stored(&row.vault_id)?,
        slug: String::new(),
        kind: stored(&row.kind)?,
        at: Timestamp::from_micros(row.at),
        revision: row.revision,
        data: from_json(&row.data)?,
    })
}

impl Reader<'_> {
    /// Oldest first.
    pub async fn events(&self, permit: &Permit, page: &PageRequest) -> Result<Page<Event>> {
        let (parent, order) = (Column::VaultId, Column::Id);
        let listing =
            Listing { rows: Entity::find(), parent, order, descending: false, convert: event_from };
        self.page(listing, permit.vault_for(READERS)?.to_string(), page).await
    }

    pub async fn is_in_stream(&self, permit: &Permit, id: EventId) -> Result<bool> {
        let in_vault = Column::VaultId.eq(permit.vault_for(READERS)?.to_string());
        Ok(Entity::find_by_id(id.to_string()).filter(in_vault).one(&self.db).await?.is_some())
    }

    /// [`EventId::NONE`] if there is none yet.
    pub async fn last_event(&self, permit: &Permit) -> Result<EventId> {
        let row = vault::Entity::find_by_id(permit.vault_for(READERS)?.to_string()).one(&self.db);
        let row = row.await?.ok_or_else(|| Error::not_found("vault"))?;
        Ok(EventId::from_client(&row.last_event))
    }
}

impl Store {
    /// For each vault, what moves with every event and every change to access or credentials.
    pub async fn stream_ends(
        &self,
        vaults: &[VaultId],
    ) -> Result<Vec<(VaultId, (Revision, EventId))>> {
        use vault::Column::{Id, LastEvent, Revision};
        let (db, mut ends) = (self.readers(), Vec::new());
        for some in vaults.chunks(ROWS_PER_STATEMENT) {
            let query = vault::Entity::find().select_only().columns([Id, Revision, LastEvent]);
            let query = query.filter(Id.is_in(some.iter().map(ToString::to_string)));
            for row in db.poll(query.build(db.get_database_backend())).await? {
                let (id, revision, last): (String, _, String) = row.try_get_many_by_index()?;
                ends.push((stored(&id)?, (revision, EventId::from_client(&last))));
            }
        }
        Ok(ends)
    }
}

impl Tx {
    /// Adds to the stream, and to the queue of each webhook that wants it. Returns the last.
    pub(in crate::store) async fn append_events(
        &self,
        vault: VaultId,
        (revision, at): (Revision, Timestamp),
        events: Vec<NewEvent>,
    ) -> Result<Option<EventId>> {
        if events.is_empty() {
            return Ok(None);
        }
        let webhooks = self.read().webhooks_hearing(vault).await?;
        let (mut rows, mut deliveries, mut last) = (Vec::new(), Vec::new(), None);
        for (NewEvent { kind, data }, id) in events.into_iter().zip(EventId::sequence(at)?) {
            deliveries.extend(webhooks.iter().filter(|it| it.wants(kind)).map(|it| {
                delivery::Model {
                    webhook_id: it.id.to_string(),
                    event_id: id.to_string(),
                    status: DeliveryStatus::Pending.to_string(),
                    attempts: 0,
                    response_status: None,
                    error: None,
                    queued_at: at.micros(),
                    attempted_at: None,
                }
            }));
            let (vault_id, kind, data) = (vault.to_string(), kind.to_string(), to_json(data)?);
            rows.push(Model {
                id: id.to_string(),
                vault_id,
                kind,
                at: at.micros(),
                revision,
                data,
            });
            last = Some(id);
        }
        self.insert(rows).await?;
        self.insert(deliveries).await?;
        Ok(last)
    }
}
