//! How resolvers reach a refresh token that travels in a cookie instead of in the document.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::domain::Secret;

/// In a request's data only if the client asked for the cookie.
#[derive(Clone)]
pub struct CookieJar {
    sent: Option<String>,
    change: Arc<Mutex<Option<CookieChange>>>,
}

pub enum CookieChange {
    Set(Secret),
    Remove,
}

impl CookieJar {
    pub fn holding(sent: Option<String>) -> Self {
        Self { sent, change: Arc::default() }
    }

    pub(in crate::graphql) fn sent(&self) -> Option<String> {
        self.sent.clone()
    }

    pub(in crate::graphql) fn change(&self, change: CookieChange) {
        *self.change.lock() = Some(change);
    }

    pub fn take_change(&self) -> Option<CookieChange> {
        self.change.lock().take()
    }
}
