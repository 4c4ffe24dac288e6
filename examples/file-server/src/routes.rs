//! `PUT`, `GET` and `HEAD` on `/NAME`.

use std::io::{self, ErrorKind, SeekFrom};
use std::ops::Range;
use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use futures_util::TryStreamExt;
use http_range::{HttpRange, HttpRangeParseError};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncSeekExt};
use tokio_util::io::{ReaderStream, StreamReader};
use xchacha20decbrw1305::chunked::CHUNK_LEN;

use crate::store::Store;

pub fn router(store: Store) -> Router {
    Router::new()
        .route("/{name}", get(download).put(upload))
        .with_state(Arc::new(store))
}

async fn upload(State(store): State<Arc<Store>>, Path(name): Path<String>, body: Body) -> Response {
    let contents = StreamReader::new(body.into_data_stream().map_err(io::Error::other));
    match store.put(&name, contents).await {
        Ok(()) => StatusCode::NO_CONTENT.into_response(),
        Err(error) => refusal(&name, &error),
    }
}

async fn download(
    State(store): State<Arc<Store>>,
    Path(name): Path<String>,
    request: HeaderMap,
) -> Response {
    let response = respond(&store, &name, &request).await;
    response.unwrap_or_else(|error| refusal(&name, &error))
}

async fn respond(store: &Store, name: &str, request: &HeaderMap) -> io::Result<Response> {
    let mut reader = store.get(name).await?;
    // This checks the key and the last chunk, so the length is authentic.
    let length = reader.seek(SeekFrom::End(0)).await?;
    let (status, range, content_range) = match wanted(request, length) {
        Wanted::All => (StatusCode::OK, 0..length, None),
        Wanted::Part(range) => {
            let text = format!("bytes {}-{}/{length}", range.start, range.end - 1);
            (StatusCode::PARTIAL_CONTENT, range, Some(text))
        }
        Wanted::Nothing => {
            let text = format!("bytes */{length}");
            (
                StatusCode::RANGE_NOT_SATISFIABLE,
                length..length,
                Some(text),
            )
        }
    };
    reader.seek(SeekFrom::Start(range.start)).await?;
    // A fault in the first chunk can still get a status of its own.
    reader.fill_buf().await?;

    // A later fault ends the connection short of the promised length, which every client notices.
    let count = range.end - range.start;
    let name = name.to_owned();
    let body = ReaderStream::with_capacity(reader.take(count), CHUNK_LEN)
        .inspect_err(move |error| eprintln!("file-server: {name:?}: {error}"));
    let headers = [
        (header::CONTENT_LENGTH, count.to_string()),
        (header::CONTENT_TYPE, "application/octet-stream".into()),
        (header::ACCEPT_RANGES, "bytes".into()),
    ];
    let content_range = content_range.map(|text| [(header::CONTENT_RANGE, text)]);
    Ok((status, headers, content_range, Body::from_stream(body)).into_response())
}

enum Wanted {
    All,
    Part(Range<u64>),
    Nothing,
}

/// HTTP lets a server ignore `Range`, as this does if it is malformed or lists several.
fn wanted(request: &HeaderMap, length: u64) -> Wanted {
    // No validator is ever sent, so none can match.
    let is_conditional = request.contains_key(header::IF_RANGE);
    let Some(ranges) = request.get(header::RANGE).filter(|_| !is_conditional) else {
        return Wanted::All;
    };
    match HttpRange::parse_bytes(ranges.as_bytes(), length).as_deref() {
        Ok([part]) if part.length > 0 => Wanted::Part(part.start..part.start + part.length),
        Err(HttpRangeParseError::NoOverlap) => Wanted::Nothing,
        _ => Wanted::All,
    }
}

fn refusal(name: &str, error: &io::Error) -> Response {
    let status = match error.kind() {
        ErrorKind::NotFound => StatusCode::NOT_FOUND,
        ErrorKind::InvalidFilename => StatusCode::BAD_REQUEST,
        _ => {
            eprintln!("file-server: {name:?}: {error}");
            StatusCode::INTERNAL_SERVER_ERROR
        }
    };
    (status, format!("{error}\n")).into_response()
}
