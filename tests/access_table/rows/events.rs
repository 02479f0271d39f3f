//! The event stream and webhooks.

use super::*;
use crate::matrix::Duty::Decide;

const READS_STREAM: Need = Any(&[Global(ViewAuditLog), Duty(Decide)]);
const MANAGES: Need = Global(ManageUsers);

const WEBHOOK: Step = Admin(
    r#"mutation { createWebhook(input: {url: $issuer, types: ["team.created"]}) { webhook { webhook: id } } }"#,
);
const DELIVERY: Step = Admin(
    "{ node(id: $webhook) { ... on Webhook { deliveries { nodes { event { sent: id } } } } } }",
);

pub fn rows() -> Vec<Row> {
    let with_delivery = [WEBHOOK, SPARE_TEAM, DELIVERY];
    vec![
        Row::query("events", READS_STREAM, "(first: 1) { nodes { vaultId } }").shows("$vault"),
        Row::query("eventCursor", READS_STREAM, ""),
        Row::subscription("events", READS_STREAM, "(after: $start) { vaultId }")
            .shows("$vault")
            .given(&[ForCaller("{ events(first: 1) { nodes { start: cursor } } }")]),
        Row::query("eventTypes", AnyCredential, ""),
        Row::query("webhooks", MANAGES, IDS).given(&[WEBHOOK]).shows("$webhook"),
        node("Webhook", "$webhook", ToSee(&MANAGES)).given(&[WEBHOOK]),
        Row::field("Webhook.deliveries", "$webhook", ToSee(&MANAGES), "{ nodes { status } }")
            .given(&with_delivery),
        write("updateWebhook", MANAGES, "id: $webhook").given(&[WEBHOOK]),
        write("rotateWebhookSecret", MANAGES, "id: $webhook").given(&[WEBHOOK]),
        write("redeliverEvent", MANAGES, "webhook: $webhook, event: $sent").given(&with_delivery),
        consume("deleteWebhook", MANAGES, "id: $webhook").given(&[WEBHOOK]),
        write("createWebhook", MANAGES, "url: $issuer"),
    ]
}
