//! When each API token was last used: noted in memory, and saved now and then.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::domain::{ApiToken, ApiTokenId, Result, Timestamp};
use crate::store::Store;

#[derive(Default)]
pub struct TokenUse {
    unsaved: Mutex<HashMap<ApiTokenId, Timestamp>>,
}

impl TokenUse {
    pub fn note(&self, token: ApiTokenId, at: Timestamp) {
        self.unsaved.lock().insert(token, at);
    }

    /// A stored token, with any use that this process has not saved yet.
    pub fn complete(&self, token: ApiToken) -> ApiToken {
        let last_used_at = token.last_used_at.max(self.unsaved.lock().get(&token.id).copied());
        ApiToken { last_used_at, ..token }
    }

    pub async fn save(&self, store: &Store) -> Result<()> {
        let uses = self.unsaved.lock().clone();
        for (token, at) in uses {
            store.note_token_use(token, at).await?;
            let mut unsaved = self.unsaved.lock();
            if unsaved.get(&token) == Some(&at) {
                unsaved.remove(&token);
            }
        }
        Ok(())
    }
}
