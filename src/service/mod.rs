//! The use cases, shared by every route. Reads are methods of [`View`] and writes of [`Edit`];
//! each asks the decision function before it touches anything.

mod account;
mod api_token;
mod audit;
mod caller;
mod check;
pub mod content;
mod credentials;
mod edit;
mod evaluation;
mod flood;
mod grant;
mod graphs;
pub mod identity;
mod invitation;
mod jwt;
mod keys;
mod label;
mod loader;
mod mail;
mod membership;
mod password;
mod provisioning;
pub mod review;
mod rotation;
mod seal;
mod search;
mod service_account;
mod session;
mod sign_in;
mod team;
mod throttle;
mod token_use;
mod user;
mod vault;
mod view;
mod visibility;
mod workspace;

use std::ops::Deref;
use std::time::Duration;

pub use account::Link;
pub use api_token::{IssuedToken, NewToken};
pub use caller::{Caller, Origin};
pub use check::{Answer, MAX_QUESTIONS, Question};
pub use edit::Edit;
pub use evaluation::Resource;
pub use grant::{Holder, PrincipalRef};
pub use invitation::Invited;
pub use keys::Keys;
pub use label::{Patch, Relabel};
pub use mail::{MailServer, Mailer};
pub use membership::Membership;
pub use provisioning::{Directory, TeamDraft};
pub use sign_in::{SIGN_IN_LIFE, SignedIn};
pub use user::UserFilter;
pub use vault::NewVault;
pub use view::{Seen, View};
pub use workspace::WorkspaceFilter;

use crate::domain::{Clock, Error, Opaque, Result};
use crate::store::Store;

const READY_WAIT: Duration = Duration::from_secs(5);

/// The running product, apart from its routes. Cheap to clone.
#[derive(Clone)]
pub struct Service(Opaque<Parts>);

pub struct Parts {
    store: Store,
    keys: Keys,
    clock: Clock,
    /// Where links point, with no slash at the end.
    public_url: String,
    files: content::Files,
    mailer: Option<Mailer>,
    providers: identity::Providers,
    graphs: graphs::Graphs,
    credentials: credentials::Cache,
    past: review::Past,
    passwords: password::Passwords,
    token_use: token_use::TokenUse,
}

/// What lies outside the database.
pub struct Surroundings {
    pub public_url: String,
    pub files: content::Files,
    pub mailer: Option<Mailer>,
    /// Where identity providers may be, though it is private or not https.
    pub sso_trusted_origins: Vec<url::Url>,
}

impl Deref for Service {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Service {
    pub fn new(store: Store, keys: Keys, clock: Clock, surroundings: Surroundings) -> Self {
        let Surroundings { public_url, files, mailer, sso_trusted_origins } = surroundings;
        Self(Opaque::new(Parts {
            providers: identity::Providers::trusting(sso_trusted_origins),
            graphs: graphs::Graphs::new(store.clone()),
            credentials: credentials::Cache::default(),
            past: review::Past::default(),
            passwords: password::Passwords::default(),
            token_use: token_use::TokenUse::default(),
            public_url: public_url.trim_end_matches('/').to_owned(),
            store,
            keys,
            files,
            mailer,
            clock,
        }))
    }

    pub fn public_url(&self) -> &str {
        &self.public_url
    }

    pub fn statement_count(&self) -> u64 {
        self.store.statement_count()
    }

    /// Succeeds if the database answers, takes writes and still has this server's key.
    pub async fn check_ready(&self) -> Result<()> {
        let check = async {
            self.keys.confirm(self.store.read()).await?;
            self.store.check_writable(self.clock.now()).await
        };
        tokio::time::timeout(READY_WAIT, check).await.map_err(Error::unavailable)?
    }

    /// The work that is done now and then rather than on each request.
    pub async fn tidy(&self) -> Result<()> {
        self.tidy_database().await?;
        self.sweep_files().await
    }

    async fn tidy_database(&self) -> Result<()> {
        let now = self.clock.now();
        self.token_use.save(&self.store).await?;
        self.store.delete_expired(now).await?;
        self.store.fail_lapsed_runs(now).await
    }

    /// Leaves the file store alone: an operator's command is not told where it is.
    pub async fn close(&self) -> Result<()> {
        self.tidy_database().await?;
        self.store.close().await
    }
}
