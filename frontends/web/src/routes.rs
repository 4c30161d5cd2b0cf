//! Carries the page's requests to the workbench's logic, and its answers back.

use crate::{guard, page};
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use serde_json::value::RawValue;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};
use toyvm_lab::Library;
use toyvm_workbench::Workbench;

const PREFIX: &str = "/api/";

fn clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed()
}

/// Does the work off the thread that takes requests.
async fn carry(State(workbench): State<Arc<Workbench>>, uri: Uri, body: Bytes) -> Response {
    let work = move || {
        let route = uri.path_and_query().and_then(|path| path.as_str().strip_prefix(PREFIX));
        workbench.answer(route.unwrap_or_default(), &body)
    };
    match tokio::task::spawn_blocking(work).await {
        Ok(Ok(json)) => ([(CONTENT_TYPE, "application/json")], json).into_response(),
        Ok(Err(refusal)) => {
            (StatusCode::from_u16(refusal.status).unwrap_or(StatusCode::BAD_REQUEST), refusal.message).into_response()
        }
        Err(_) => (StatusCode::INTERNAL_SERVER_ERROR, "That went wrong inside toyvm.").into_response(),
    }
}

/// The same for a request that has to say that it is JSON.
async fn carry_json(workbench: State<Arc<Workbench>>, uri: Uri, Json(body): Json<Box<RawValue>>) -> Response {
    carry(workbench, uri, body.get().to_owned().into()).await
}

pub(crate) fn router(library: Library, port: u16) -> Router {
    let seed = RandomState::new().hash_one(port);
    Workbench::JSON_ROUTES
        .iter()
        .fold(Router::new(), |router, route| router.route(&format!("{PREFIX}{route}"), post(carry_json)))
        .route(&format!("{PREFIX}open/{{isa}}/{{name}}"), post(carry))
        .fallback(get(page::file))
        .layer(DefaultBodyLimit::max(Workbench::MOST_REQUEST_BYTES))
        .layer(middleware::from_fn_with_state(port, guard::guard))
        .with_state(Arc::new(Workbench::new(library, clock, seed)))
}
