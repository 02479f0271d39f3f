//! The event stream, and its delivery to webhooks.

table! {
    /// One event of a vault's stream.
    event "events" {
        key id: String,
        col vault_id: String,
        col kind: String,
        col at: i64,
        col revision: i64,
        col data: String,
    }
}

table! {
    /// An instant at which a grant runs out, and that has no events yet.
    expiry "expiries" {
        key vault_id: String,
        key at: i64,
    }
}

table! {
    /// Where events are sent. Nothing is sent before `due_at`, which is a back-off or a lease.
    webhook "webhooks" {
        key id: String,
        col vault_id: String,
        col url: String,
        col types: String,
        col secrets: String,
        col due_at: i64,
        col created_at: i64,
    }
}

table! {
    /// One event for one webhook: first in the queue, and then in the log.
    delivery "deliveries" {
        key webhook_id: String,
        key event_id: String,
        col status: String,
        col attempts: i64,
        col response_status: Option<i32>,
        col error: Option<String>,
        col queued_at: i64,
        col attempted_at: Option<i64>,
    }
}
