//! Managing webhooks: a vault's own, or the operator's for the whole server.

use secrecy::SecretString;

use super::webhook_change::{WebhookChange, parse_url};
use crate::authz::Permit;
use crate::domain::Permission::ManageUsers;
use crate::domain::{
    AuditEvent, Delivery, DeliveryStatus, Error, ErrorCode, Page, PageRequest, Result, Webhook,
    WebhookId,
};
use crate::service::{Caller, Service};

/// A webhook, with the right to read its deliveries.
#[derive(Clone)]
pub struct ManagedWebhook {
    service: Service,
    permit: Permit,
    pub webhook: Webhook,
}

impl ManagedWebhook {
    pub async fn deliveries(
        &self,
        status: Option<DeliveryStatus>,
        page: &PageRequest,
    ) -> Result<Page<Delivery>> {
        self.service.store.read().deliveries(&self.permit, self.webhook.id, status, page).await
    }
}

impl Caller {
    async fn authorize_webhooks(&self) -> Result<Permit> {
        if self.is_about_server() {
            self.authorize_operator(None).await
        } else {
            self.view()?.authorize(ManageUsers)
        }
    }

    /// Oldest first.
    pub async fn webhooks(&self) -> Result<Vec<ManagedWebhook>> {
        let permit = self.authorize_webhooks().await?;
        let all = self.service.store.read().webhooks(&permit).await?.into_iter();
        Ok(all
            .map(|webhook| ManagedWebhook { service: self.service.clone(), permit, webhook })
            .collect())
    }

    /// `None` for one that the caller may not manage.
    pub async fn webhook(&self, id: WebhookId) -> Result<Option<ManagedWebhook>> {
        match self.webhooks().await {
            Err(error) if error.code() == ErrorCode::Forbidden => Ok(None),
            all => Ok(all?.into_iter().find(|one| one.webhook.id == id)),
        }
    }

    /// With its secret, if that is new.
    pub async fn change_webhook(
        &self,
        change: WebhookChange,
    ) -> Result<(ManagedWebhook, Option<SecretString>)> {
        let (service, action) = (&self.service, change.action());
        // Looking up a name may be slow, so it is done before anything is locked.
        if let WebhookChange::Create { url, .. } | WebhookChange::Update { url: Some(url), .. } =
            &change
            && self.authorize_webhooks().await.is_ok()
        {
            let refused =
                |cause| Error::bad_input("url", format!("Events cannot be sent there: {cause}."));
            service.webhook_client.check(&parse_url(url)?).await.map_err(refused)?;
        }
        let mut event = AuditEvent::new(action);
        let (permit, (webhook, secret)) = if self.is_about_server() {
            let permit = self.authorize_operator(None).await?;
            let tx = service.store.begin_alone().await?;
            service.keys.confirm(tx.read()).await?;
            let changed = service.change_webhook(&tx, permit, change, &mut event).await?;
            tx.commit().await?;
            tracing::info!(
                action,
                webhook = event.target_id,
                origin = event.target_name,
                "the operator changed a webhook"
            );
            (permit, changed)
        } else {
            let mut edit = self.edit_access().await?;
            edit.attempt(action);
            event = edit.event.clone();
            let outcome = match edit.authorize(ManageUsers) {
                Ok(permit) => service
                    .change_webhook(edit.open_tx()?, permit, change, &mut event)
                    .await
                    .map(|changed| (permit, changed)),
                Err(refusal) => Err(refusal),
            };
            edit.event = event;
            edit.finish(outcome).await?.item
        };
        service.wake_deliveries.notify_one();
        Ok((ManagedWebhook { service: service.clone(), permit, webhook }, secret))
    }
}
