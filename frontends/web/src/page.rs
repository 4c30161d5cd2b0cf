//! The page's files. They are built in, and nothing else is ever served.

use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../page/", $name)))),*] };
}

static FILES: &[(&str, &str)] = files! {
    "index.html" "icon.svg"
    "base.css" "compare.css" "editor.css" "inspector.css" "lessons.css" "narrow.css" "run.css"
    "api.js" "compare.js" "dom.js" "drafts.js" "editor.js" "files.js" "inspector.js" "lessons.js" "machine.js" "main.js"
    "links.js" "site.js" "worker-carrier.js" "panels.js" "player.js" "reference.js" "run.js"
};

pub(crate) async fn file(uri: Uri) -> Response {
    let wanted = if uri.path() == "/" { "/index.html" } else { uri.path() };
    let Some((name, text)) = FILES.iter().find(|(name, _)| wanted.strip_prefix('/') == Some(name)) else {
        return (StatusCode::NOT_FOUND, "There is no such page.").into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    ([(CONTENT_TYPE, kind)], *text).into_response()
}
