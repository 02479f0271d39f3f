//! What resolvers take from the request.

use async_graphql::{Context, Request};

use crate::domain::{Error, PageRequest, Result};
use crate::service::{Caller, View};

pub fn attach(request: Request, caller: Caller) -> Request {
    request.data(caller)
}

pub(in crate::graphql) fn caller<'a>(ctx: &Context<'a>) -> Result<&'a Caller> {
    ctx.data_opt::<Caller>().ok_or_else(|| Error::internal("a request has no caller"))
}

/// For root fields. Nested ones use the view of their parent, which after a mutation is newer.
pub(in crate::graphql) fn view<'a>(ctx: &Context<'a>) -> Result<&'a View> {
    caller(ctx)?.view()
}

pub(in crate::graphql) fn page(
    ctx: &Context<'_>,
    first: Option<i32>,
    after: Option<String>,
) -> Result<PageRequest> {
    PageRequest::parse(first, after.as_deref(), ctx.look_ahead().field("totalCount").exists())
}

/// The error of a look-up that was given both of its keys, or neither.
pub(in crate::graphql) fn one_key(other: &str) -> Error {
    Error::bad_input("id", format!("Give either `id` or `{other}`."))
}
