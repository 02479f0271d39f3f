//! SCIM 2.0 (RFC 7643 and 7644) under `/scim/v2`.

mod discovery;
mod fault;
mod filter;
mod grammar;
mod input;
mod leavers;
mod operation;
mod patch;
mod read;
mod resource;
mod schema;
mod search;
mod selection;
mod write;

use std::sync::Arc;

use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{any, get, post};
use axum::{Extension, Router, middleware};
use serde_json::{Value, json};

use super::App;
use schema::Kind;

const BASE: &str = "/scim/v2";
const MEDIA_TYPE: &str = "application/scim+json";

pub fn routes() -> Router<Arc<App>> {
    let mut router = Router::new()
        .route("/", get(read::list))
        .route("/.search", post(read::search))
        .route("/ServiceProviderConfig", get(discovery::configuration))
        .route("/ResourceTypes", get(discovery::resource_types))
        .route("/ResourceTypes/{id}", get(discovery::resource_types))
        .route("/Schemas", get(discovery::schemas))
        .route("/Schemas/{id}", get(discovery::schemas))
        .route("/Bulk", any(fault::not_offered))
        .route("/Me", any(fault::not_offered));
    for kind in Kind::ALL {
        let one = get(read::one).put(write::change).patch(write::change).delete(write::delete);
        let path = kind.endpoint();
        router = router.merge(
            Router::new()
                .route(path, get(read::list).post(write::create))
                .route(&format!("{path}/.search"), post(read::search))
                .route(&format!("{path}/{{id}}"), one)
                .route_layer(Extension(kind)),
        );
    }
    let router = router
        .method_not_allowed_fallback(fault::wrong_method)
        .fallback(fault::no_route)
        .layer(middleware::map_response(fault::into_scim_error));
    Router::new().nest(BASE, router)
}

fn base_url(app: &App) -> String {
    format!("{}{BASE}", app.service.public_url())
}

fn answer(body: &Value) -> Response {
    ([(CONTENT_TYPE, MEDIA_TYPE)], body.to_string()).into_response()
}

fn list_of(resources: Vec<Value>, total: usize, start: usize) -> Value {
    let mut list = json!({
        "schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"],
        "totalResults": total,
        "startIndex": start,
        "itemsPerPage": resources.len(),
    });
    list["Resources"] = resources.into();
    list
}
