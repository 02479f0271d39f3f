//! How an error reaches a GraphQL client.

use std::sync::Arc;

use async_graphql::extensions::{
    Extension, ExtensionContext, ExtensionFactory, NextExecute, NextResolve, ResolveInfo,
};
use async_graphql::{ErrorExtensions, Response, ServerError, ServerResult, Value, async_trait};
use parking_lot::Mutex;

use crate::domain::Error;

impl From<Error> for async_graphql::Error {
    fn from(error: Error) -> Self {
        Self::new(error.message()).extend_with(|_, extensions| {
            extensions.set("code", error.code().as_str());
            if let Some(field) = error.field() {
                extensions.set("field", field);
            }
            if !error.problems().is_empty() {
                extensions
                    .set("problems", async_graphql::to_value(error.problems()).unwrap_or_default());
            }
            if let Some(seconds) = error.retry_after() {
                extensions.set("retryAfter", seconds);
            }
        })
    }
}

/// Makes a nullable field that fails null, and leaves its siblings intact, as the specification
/// asks. The library would null the field's parent.
pub struct NullFailedFields;

#[derive(Default)]
struct Caught(Mutex<Vec<ServerError>>);

impl ExtensionFactory for NullFailedFields {
    fn create(&self) -> Arc<dyn Extension> {
        Arc::new(Caught::default())
    }
}

#[async_trait::async_trait]
impl Extension for Caught {
    async fn execute(
        &self,
        ctx: &ExtensionContext<'_>,
        operation: Option<&str>,
        next: NextExecute<'_>,
    ) -> Response {
        let mut response = next.run(ctx, operation).await;
        response.errors.splice(0..0, self.0.lock().drain(..));
        response
    }

    async fn resolve(
        &self,
        ctx: &ExtensionContext<'_>,
        info: ResolveInfo<'_>,
        next: NextResolve<'_>,
    ) -> ServerResult<Option<Value>> {
        let nullable = !info.return_type.ends_with('!');
        match next.run(ctx, info).await {
            Err(error) if nullable => {
                self.0.lock().push(error);
                Ok(Some(Value::Null))
            }
            outcome => outcome,
        }
    }
}
