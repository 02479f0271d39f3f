//! The changes that can be made to a webhook, whoever owns it.

use itertools::Itertools;
use secrecy::SecretString;
use serde_json::{Value, json};
use strum::IntoEnumIterator;
use url::Url;

use super::delivery::LEASE;
use super::signature::Secrets;
use crate::authz::Permit;
use crate::domain::{AuditEvent, Error, ErrorCode, EventId, EventKind, Result, Webhook, WebhookId};
use crate::formats::no_such;
use crate::service::{Patch, Service};
use crate::store::Tx;

const MOST_WEBHOOKS: usize = 20;
const LONGEST_URL: usize = 2000;

pub enum WebhookChange {
    Create { url: String, types: Option<Vec<String>> },
    Update { id: WebhookId, url: Option<String>, types: Patch<Vec<String>> },
    RotateSecret(WebhookId),
    Redeliver(WebhookId, EventId),
    Delete(WebhookId),
}

impl WebhookChange {
    pub(super) fn action(&self) -> &'static str {
        match self {
            Self::Create { .. } => "createWebhook",
            Self::Update { .. } => "updateWebhook",
            Self::RotateSecret(_) => "rotateWebhookSecret",
            Self::Redeliver(..) => "redeliverEvent",
            Self::Delete(_) => "deleteWebhook",
        }
    }
}

pub(super) fn parse_url(text: &str) -> Result<Url> {
    let is_plain = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && url.as_str().len() <= LONGEST_URL
            && (url.username(), url.password(), url.fragment()) == ("", None, None)
    };
    Url::parse(text.trim()).ok().filter(is_plain).ok_or_else(|| {
        let form =
            "Write `url` like https://app.example.com/hooks, with no password and no fragment";
        Error::bad_input("url", format!("{form}, in at most {LONGEST_URL} characters."))
    })
}

fn parse_types(names: Option<Vec<String>>) -> Result<Option<Vec<EventKind>>> {
    let Some(names) = names else { return Ok(None) };
    if names.is_empty() {
        return Err(Error::bad_input(
            "types",
            "Name at least one type, or leave `types` out for all.",
        ));
    }
    let parse = |name: &String| {
        let unknown = |_| {
            Error::bad_input(
                "types",
                no_such("event type", name, EventKind::iter().map(<&str>::from)),
            )
        };
        name.parse::<EventKind>().map_err(unknown)
    };
    Ok(Some(
        names.iter().map(parse).collect::<Result<Vec<_>>>()?.into_iter().sorted().dedup().collect(),
    ))
}

/// The rest of a URL often holds a secret.
fn origin_of(webhook: &Webhook) -> String {
    Url::parse(&webhook.url).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
}

fn audited(webhook: &Webhook) -> Value {
    json!({ "id": webhook.id, "origin": origin_of(webhook), "types": webhook.types })
}

impl Service {
    pub(super) async fn change_webhook(
        &self,
        tx: &Tx,
        permit: Permit,
        change: WebhookChange,
        event: &mut AuditEvent,
    ) -> Result<(Webhook, Option<SecretString>)> {
        let (all, now) = (tx.read().webhooks(&permit).await?, self.clock.now());
        let find = |id| {
            all.iter().find(|it| it.id == id).cloned().ok_or_else(|| Error::not_found("webhook"))
        };
        let (webhook, secrets) = match change {
            WebhookChange::Create { url, types } => {
                if all.len() >= MOST_WEBHOOKS {
                    let message =
                        format!("There may be at most {MOST_WEBHOOKS} webhooks. Delete one first.");
                    return Err(Error::new(ErrorCode::LimitExceeded, message));
                }
                let (id, secrets) = (WebhookId::generate(), Secrets::generate()?);
                let webhook = Webhook {
                    id,
                    url: parse_url(&url)?.into(),
                    types: parse_types(types)?,
                    secrets: self.keys.seal.seal(id, &secrets)?,
                    created_at: now,
                };
                tx.insert_webhook(&permit, &webhook).await?;
                event.after(audited(&webhook));
                (webhook, Some(secrets))
            }
            WebhookChange::Update { id, url, types } => {
                let mut webhook = find(id)?;
                event.before(audited(&webhook));
                webhook.url =
                    url.map_or(Ok(webhook.url), |url| parse_url(&url).map(String::from))?;
                webhook.types = types.map_or(Ok(webhook.types), parse_types)?;
                tx.update_webhook(&permit, &webhook).await?;
                tx.hasten(id, now + LEASE).await?;
                event.after(audited(&webhook));
                (webhook, None)
            }
            WebhookChange::RotateSecret(id) => {
                let mut webhook = find(id)?;
                let secrets = self.keys.seal.open::<Secrets>(id, &webhook.secrets)?.rotated(now)?;
                webhook.secrets = self.keys.seal.seal(id, &secrets)?;
                tx.update_webhook(&permit, &webhook).await?;
                (webhook, Some(secrets))
            }
            WebhookChange::Redeliver(id, sent) => {
                let webhook = find(id)?;
                tx.read()
                    .delivery(id, sent)
                    .await?
                    .ok_or_else(|| Error::not_found("delivery").about("event"))?;
                tx.requeue(&permit, (id, sent), now).await?;
                tx.hasten(id, now + LEASE).await?;
                event.after(json!({ "event": sent }));
                (webhook, None)
            }
            WebhookChange::Delete(id) => {
                let webhook = find(id)?;
                tx.delete_webhook(&permit, id).await?;
                event.before(audited(&webhook));
                (webhook, None)
            }
        };
        event.target(webhook.id, origin_of(&webhook));
        Ok((webhook, secrets.as_ref().map(Secrets::shown)))
    }
}
