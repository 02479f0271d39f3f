//! Sends events to webhooks: at least once, in order, by whichever replica is first.

use std::time::Duration;

use reqwest::StatusCode;
use reqwest::header::CONTENT_TYPE;
use url::Url;

use super::signature::Secrets;
use crate::domain::{Delivery, DeliveryStatus, Error, Event, Result, Webhook};
use crate::service::Service;
use crate::service::machinery::background::work_off;
use crate::service::machinery::outbound::{WAIT, root_cause};
use crate::store::Lease;

/// Longer than an attempt, so that no two overlap.
pub(super) const LEASE: Duration = WAIT.saturating_add(Duration::from_secs(5));
/// Each further wait is four times as long.
const FIRST_RETRY: Duration = Duration::from_secs(4);
const LONGEST_RETRY: Duration = Duration::from_secs(60 * 60);
const GIVE_UP_AFTER: Duration = Duration::from_secs(3 * 24 * 60 * 60);
/// A receiver that does not answer holds one of these, and no connection to the database.
const WEBHOOKS_AT_ONCE: usize = 256;
/// Then it queues again behind the other webhooks.
const EVENTS_PER_TURN: usize = 1000;

impl Service {
    /// Never returns.
    pub(in crate::service) async fn deliver_events(&self) {
        let due = || self.store.due_webhooks(self.clock.now());
        let deliver = |lease| self.clone().deliver(lease);
        work_off(
            WEBHOOKS_AT_ONCE,
            &self.wake_deliveries,
            due,
            |lease: &Lease| lease.webhook,
            deliver,
        )
        .await;
    }

    async fn deliver(self, mut lease: Lease) -> Result<()> {
        let mut pause = Duration::ZERO;
        for _ in 0..EVENTS_PER_TURN {
            if !self.store.hold(&mut lease, self.clock.now() + LEASE).await? {
                return Ok(());
            }
            let Some((webhook, delivery)) = self.store.next_delivery(lease.webhook).await? else {
                break;
            };
            let delivery = self.attempt(&webhook, delivery).await?;
            self.store.save_attempt(&delivery).await?;
            if delivery.status == DeliveryStatus::Pending {
                pause = (FIRST_RETRY * (1 << (2 * (delivery.attempts - 1).clamp(0, 8))))
                    .min(LONGEST_RETRY);
                break;
            }
        }
        self.store.hold(&mut lease, self.clock.now() + pause).await.map(drop)
    }

    async fn attempt(&self, webhook: &Webhook, delivery: Delivery) -> Result<Delivery> {
        let (now, answer) = (self.clock.now(), self.post(webhook, &delivery.event).await?);
        let status = match answer {
            Ok(status) if status.is_success() => DeliveryStatus::Delivered,
            _ if now < delivery.queued_at + GIVE_UP_AFTER => DeliveryStatus::Pending,
            _ => {
                tracing::warn!(webhook = %webhook.id, event = %delivery.event.id, "a delivery was given up");
                DeliveryStatus::Failed
            }
        };
        Ok(Delivery {
            status,
            attempts: delivery.attempts + 1,
            response_status: answer.as_ref().ok().map(StatusCode::as_u16),
            error: answer.err(),
            attempted_at: Some(now),
            ..delivery
        })
    }

    /// The receiver's status, or why there is none. Its body is never read.
    async fn post(&self, webhook: &Webhook, event: &Event) -> Result<Result<StatusCode, String>> {
        let secrets: Secrets = self.keys.seal.open(webhook.id, &webhook.secrets)?;
        let url = Url::parse(&webhook.url).map_err(Error::internal)?;
        let client = match self.webhook_client.client_for(&url) {
            Ok(client) => client,
            Err(refusal) => return Ok(Err(refusal.to_string())),
        };
        let (id, now, body) = (event.id.to_string(), self.clock.now(), event.payload().to_string());
        let request = client
            .post(url)
            .header(CONTENT_TYPE, "application/json")
            .header("webhook-signature", secrets.sign(&id, now, &body)?)
            .header("webhook-timestamp", now.seconds())
            .header("webhook-id", id);
        let response = request.body(body).send().await;
        Ok(response.map(|it| it.status()).map_err(|error| root_cause(&error.without_url())))
    }
}
