//! The schema's types as data, for checking documents against them.

use std::sync::{Arc, OnceLock};

use async_graphql::async_trait::async_trait;
use async_graphql::extensions::{Extension, ExtensionContext, ExtensionFactory, NextRequest};
use async_graphql::{Response, SchemaEnv};
use futures_util::FutureExt;

use crate::graphql::schema;

/// The library shows its registry only to extensions, and each extension slows every field.
/// So a second schema is built with one, and asked once.
pub fn types() -> Option<SchemaEnv> {
    let capture = Capture::default();
    let schema = schema::builder().extension(capture.clone()).finish();
    schema.execute("").now_or_never()?;
    capture.0.get().cloned()
}

#[derive(Clone, Default)]
struct Capture(Arc<OnceLock<SchemaEnv>>);

impl ExtensionFactory for Capture {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(self.clone())
    }
}

#[async_trait]
impl Extension for Capture {
    async fn request(&self, context: &ExtensionContext<'_>, _: NextRequest<'_>) -> Response {
        self.0.get_or_init(|| context.schema_env.clone());
        Response::default()
    }
}
