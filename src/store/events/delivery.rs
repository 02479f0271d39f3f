//! Each webhook's queue, which is also its log.
//!
//! A webhook's `due_at` keeps every server away from it: while one of them sends, and while it backs
//! off. So its events go out one at a time, in order.

use std::time::Duration;

use entity::delivery::{Column, Entity, Model};
use entity::{event, vault, webhook};
use sea_orm::sea_query::Expr;
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter};

use super::event::event_from;
use super::webhook::webhook_from;
use crate::authz::Permit;
use crate::domain::Permission::ManageUsers;
use crate::domain::{
    Delivery, DeliveryStatus, Event, EventId, Page, PageRequest, Result, Timestamp, Webhook,
    WebhookId,
};
use crate::store::machinery::error::stored;
use crate::store::machinery::paging::Listing;
use crate::store::{Reader, Store, Tx};

const LOG_KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// A webhook, and its `due_at` as this server last saw or set it.
#[derive(Clone, Copy)]
pub struct Lease {
    pub webhook: WebhookId,
    until: Timestamp,
}

impl Reader<'_> {
    /// The newest event first. The webhook must be one that the permit has listed.
    pub async fn deliveries(
        &self,
        permit: &Permit,
        webhook: WebhookId,
        status: Option<DeliveryStatus>,
        page: &PageRequest,
    ) -> Result<Page<Delivery>> {
        permit.vault_for(&[ManageUsers])?;
        let rows = status
            .iter()
            .fold(Entity::find(), |all, it| all.filter(Column::Status.eq(it.to_string())));
        let (parent, order) = (Column::WebhookId, Column::EventId);
        let listing = Listing { rows, parent, order, descending: true, convert: Ok };
        let Page { items, has_next, has_previous, total } =
            self.page(listing, webhook.to_string(), page).await?;
        let (keys, rows): (Vec<_>, Vec<_>) = items.into_iter().unzip();
        let items = keys
            .into_iter()
            .zip(self.with_events(rows).await?)
            .filter_map(|(key, it)| Some((key, it?)));
        Ok(Page { items: items.collect(), has_next, has_previous, total })
    }

    pub async fn delivery(&self, webhook: WebhookId, event: EventId) -> Result<Option<Delivery>> {
        let row =
            Entity::find_by_id((webhook.to_string(), event.to_string())).one(&self.db).await?;
        Ok(self.with_events(Vec::from_iter(row)).await?.pop().flatten())
    }

    /// `None` for one whose event has just been erased.
    async fn with_events(&self, rows: Vec<Model>) -> Result<Vec<Option<Delivery>>> {
        let ids = rows.iter().map(|row| row.event_id.clone()).collect();
        let events =
            self.by_keys(event::Entity::find(), event::Column::Id, ids, event_from).await?;
        let ids =
            events.iter().map(|it| it.as_ref().map(|it| it.vault.to_string()).unwrap_or_default());
        let slugs = self
            .by_keys(vault::Entity::find(), vault::Column::Id, ids.collect(), |row| Ok(row.slug))
            .await?;
        let join = |((row, event), slug): ((Model, Option<Event>), Option<String>)| {
            let Some((event, slug)) = event.zip(slug) else { return Ok(None) };
            Ok(Some(Delivery {
                webhook: stored(&row.webhook_id)?,
                event: Event { slug, ..event },
                status: stored(&row.status)?,
                attempts: row.attempts,
                response_status: row.response_status.and_then(|status| status.try_into().ok()),
                error: row.error,
                attempted_at: row.attempted_at.map(Timestamp::from_micros),
                queued_at: Timestamp::from_micros(row.queued_at),
            }))
        };
        rows.into_iter().zip(events).zip(slugs).map(join).collect()
    }
}

impl Store {
    /// Those that have something to send, the longest due first.
    pub async fn due_webhooks(&self, now: Timestamp) -> Result<Vec<Lease>> {
        let due = "SELECT id, due_at FROM webhooks WHERE due_at <= $1
            AND EXISTS (SELECT 1 FROM deliveries WHERE webhook_id = webhooks.id AND status = 'PENDING')
            AND NOT EXISTS (SELECT 1 FROM vaults WHERE vaults.id = vault_id AND status = 'DELETED')
            ORDER BY due_at LIMIT 1000";
        let (db, mut leases) = (self.readers(), Vec::new());
        for row in db.poll(db.sql(due, [now.micros().into()])).await? {
            let (id, due_at): (String, i64) = row.try_get_many_by_index()?;
            leases.push(Lease { webhook: stored(&id)?, until: Timestamp::from_micros(due_at) });
        }
        Ok(leases)
    }

    /// Keeps the others away until `until`. False if one of them was first, or the webhook is gone.
    pub async fn hold(&self, lease: &mut Lease, until: Timestamp) -> Result<bool> {
        let held = webhook::Entity::update_many()
            .col_expr(webhook::Column::DueAt, Expr::val(until.micros()))
            .filter(webhook::Column::Id.eq(lease.webhook.to_string()))
            .filter(webhook::Column::DueAt.eq(lease.until.micros()));
        lease.until = until;
        Ok(held.exec(&self.writers()).await?.rows_affected == 1)
    }

    pub async fn next_delivery(&self, id: WebhookId) -> Result<Option<(Webhook, Delivery)>> {
        let db = self.read();
        // The status is spelt out, or the index of pending deliveries would not be used.
        let next = "SELECT * FROM deliveries WHERE webhook_id = $1 AND status = 'PENDING' ORDER BY event_id LIMIT 1";
        let row = Entity::find()
            .from_raw_sql(db.db.sql(next, [id.to_string().into()]))
            .one(&db.db)
            .await?;
        let Some(delivery) = db.with_events(Vec::from_iter(row)).await?.pop().flatten() else {
            return Ok(None);
        };
        let row = webhook::Entity::find_by_id(id.to_string()).one(&db.db).await?;
        Ok(row.map(webhook_from).transpose()?.map(|webhook| (webhook, delivery)))
    }

    /// Unless it has been queued anew meanwhile.
    pub async fn save_attempt(&self, delivery: &Delivery) -> Result<()> {
        Entity::update_many()
            .col_expr(Column::Status, Expr::val(delivery.status.to_string()))
            .col_expr(Column::Attempts, Expr::val(delivery.attempts))
            .col_expr(Column::ResponseStatus, Expr::val(delivery.response_status.map(i32::from)))
            .col_expr(Column::Error, Expr::val(delivery.error.clone()))
            .col_expr(Column::AttemptedAt, Expr::val(delivery.attempted_at.map(Timestamp::micros)))
            .filter(Column::WebhookId.eq(delivery.webhook.to_string()))
            .filter(Column::EventId.eq(delivery.event.id.to_string()))
            .filter(Column::QueuedAt.eq(delivery.queued_at.micros()))
            .exec(&self.writers())
            .await?;
        Ok(())
    }

    pub async fn delete_old_deliveries(&self, now: Timestamp) -> Result<()> {
        let db = self.writers();
        let old = "DELETE FROM deliveries WHERE queued_at < $1 AND (status <> 'PENDING'
            OR NOT EXISTS (SELECT 1 FROM webhooks WHERE webhooks.id = webhook_id))";
        db.execute_raw(db.sql(old, [(now - LOG_KEPT_FOR).micros().into()])).await?;
        Ok(())
    }
}

impl Tx {
    pub async fn requeue(
        &self,
        permit: &Permit,
        (webhook, event): (WebhookId, EventId),
        now: Timestamp,
    ) -> Result<()> {
        permit.vault_for(&[ManageUsers])?;
        Entity::update_many()
            .col_expr(Column::Status, Expr::val(DeliveryStatus::Pending.to_string()))
            .col_expr(Column::QueuedAt, Expr::val(now.micros()))
            .filter(Column::WebhookId.eq(webhook.to_string()))
            .filter(Column::EventId.eq(event.to_string()))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    /// Ends a back-off. What ends by `leased_until` may be an attempt under way, and is left alone.
    pub async fn hasten(&self, id: WebhookId, leased_until: Timestamp) -> Result<()> {
        webhook::Entity::update_many()
            .col_expr(webhook::Column::DueAt, Expr::val(0_i64))
            .filter(webhook::Column::Id.eq(id.to_string()))
            .filter(webhook::Column::DueAt.gt(leased_until.micros()))
            .exec(&self.db)
            .await?;
        Ok(())
    }
}
