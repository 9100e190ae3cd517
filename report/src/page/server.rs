//! HTTP on 127.0.0.1. Each request computes on threads of its own, so that none waits for another.

use std::convert::Infallible;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use betaline_console::{print, progress, tell};
use betaline_engine::Error;
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{CONTENT_TYPE, HeaderValue, LOCATION};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use serde_json::json;
use tokio::time::{sleep, timeout};

use super::folder::Folder;
use super::guard::{self, Admission, Guard};
use super::mistakes::in_words;
use super::request::{Answer, Call};
use super::{routes, views};

/// For a request's head, and for its body.
const PATIENCE: [Duration; 2] = [Duration::from_secs(30), Duration::from_secs(120)];
/// After the system has run out of connections.
const PAUSE: Duration = Duration::from_millis(100);

struct Site {
    guard: Guard,
    folder: Folder,
}

/// Runs until the process is stopped.
pub fn serve(project: Option<&Path>, port: Option<u16>, opens_browser: bool) -> Result<(), Error> {
    let folder = Folder::of(project)?;
    let taken = |error| {
        Error::new(
            format!("cannot listen on port {}: {error}", port.unwrap_or(0)),
            "give another --port, or none",
        )
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(0))).map_err(taken)?;
    listener.set_nonblocking(true).map_err(taken)?;
    let guard = Guard::new(listener.local_addr().map_err(taken)?.port())?;
    progress::end();
    print(&format!("{}\n", guard.address()))?;
    tell("The page is at that address, which is for you alone. Ctrl-C stops it.");
    if opens_browser && open::that_detached(guard.address_for_one_visit()).is_err() {
        tell("note: No browser could be started, so copy the address into one.");
    }
    let site = Arc::new(Site { guard, folder });
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Error::internal)?;
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener).map_err(Error::internal)?;
        loop {
            let Ok((stream, _)) = listener.accept().await else {
                sleep(PAUSE).await;
                continue;
            };
            stream.set_nodelay(true).ok();
            let site = Arc::clone(&site);
            let service = service_fn(move |request| respond(Arc::clone(&site), request));
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).header_read_timeout(PATIENCE[0]);
            tokio::spawn(http.serve_connection(TokioIo::new(stream), service));
        }
    })
}

async fn respond(site: Arc<Site>, request: Request<Incoming>) -> Result<Response<Full<Bytes>>, Infallible> {
    let (head, body) = request.into_parts();
    let mut response = match site.guard.admit(&head.headers, head.uri.path()) {
        Admission::Refused => {
            let words = "This address does not open the page. Use the one that `report serve` printed.\n";
            response(StatusCode::FORBIDDEN, Answer::new("text/plain; charset=utf-8", words))
        }
        Admission::Redirect(to) => {
            let mut response = response(StatusCode::SEE_OTHER, Answer::new("text/plain", ""));
            response.headers_mut().extend(HeaderValue::try_from(to).ok().map(|to| (LOCATION, to)));
            response
        }
        Admission::Route(route) => {
            let answer = match head.method {
                Method::GET => views::file(route).ok_or_else(not_found),
                Method::POST => call(site, route, head.uri.query().unwrap_or_default(), body).await,
                _ => Err(not_found()),
            };
            answer.map_or_else(refusal, |answer| response(StatusCode::OK, answer))
        }
    };
    for (name, value) in guard::HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    Ok(response)
}

fn response(status: StatusCode, answer: Answer) -> Response<Full<Bytes>> {
    let mut response = Response::new(Full::from(answer.bytes));
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(answer.media_type));
    response
}

fn refusal((status, error): (StatusCode, Error)) -> Response<Full<Bytes>> {
    response(status, Answer::json(&json!({ "refusal": in_words(&error) })))
}

fn not_found() -> (StatusCode, Error) {
    (StatusCode::NOT_FOUND, Error::new("the page has no such part", "load the page again"))
}

/// Raised when a request's connection has closed.
struct Abandonment(Arc<AtomicBool>);

impl Drop for Abandonment {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

async fn call(
    site: Arc<Site>,
    route: &str,
    query: &str,
    body: Incoming,
) -> Result<Answer, (StatusCode, Error)> {
    let (handler, limit) = routes::named(route).ok_or_else(not_found)?;
    let body = receive(body, limit).await?;
    let (query, abandonment) = (query.to_owned(), Abandonment(Arc::default()));
    let is_abandoned = Arc::clone(&abandonment.0);
    let work = tokio::task::spawn_blocking(move || {
        let threads = rayon::ThreadPoolBuilder::new().build().map_err(Error::internal)?;
        threads.install(|| {
            handler(&Call { folder: &site.folder, query: &query, body: &body, is_abandoned: &is_abandoned })
        })
    });
    let result = work.await.map_err(|fault| (StatusCode::INTERNAL_SERVER_ERROR, Error::internal(fault)))?;
    result.map_err(|error| (StatusCode::UNPROCESSABLE_ENTITY, error))
}

async fn receive(body: Incoming, limit: u64) -> Result<Bytes, (StatusCode, Error)> {
    let too_large = || {
        let error = Error::new(
            format!("this is larger than {} MB", limit / 1_000_000),
            "split it into several files",
        );
        (StatusCode::PAYLOAD_TOO_LARGE, error)
    };
    if body.size_hint().lower() > limit {
        return Err(too_large());
    }
    match timeout(PATIENCE[1], Limited::new(body, limit as usize).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        _ => Err((StatusCode::REQUEST_TIMEOUT, Error::new("the request did not arrive whole", "try again"))),
    }
}
