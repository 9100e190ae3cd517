//! Who gets in: only a browser that has the printed address, and only from the page itself.

use std::sync::atomic::{AtomicBool, Ordering};

use betaline_engine::Error;
use hyper::HeaderMap;
use hyper::header::{HOST, ORIGIN};

/// On every answer.
pub const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub struct Guard {
    port: u16,
    token: String,
    /// Stands in for the token once. The browser is started with it, since other users can see a program's arguments.
    ticket: String,
    is_ticket_valid: AtomicBool,
}

pub enum Admission<'a> {
    /// With the path after the token.
    Route(&'a str),
    Redirect(String),
    Refused,
}

impl Guard {
    pub fn new(port: u16) -> Result<Self, Error> {
        Ok(Self { port, token: secret()?, ticket: secret()?, is_ticket_valid: AtomicBool::new(true) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    pub fn address_for_one_visit(&self) -> String {
        format!("http://127.0.0.1:{}/{}", self.port, self.ticket)
    }

    /// A foreign `Host` is a name that was pointed at this machine, and a foreign `Origin` another site's script.
    pub fn admit<'a>(&self, headers: &HeaderMap, path: &'a str) -> Admission<'a> {
        let mut hosts = headers.get_all(HOST).iter().map(|host| host.to_str().unwrap_or_default());
        let Some(host) = hosts.next().filter(|host| self.is_own(host) && hosts.next().is_none()) else {
            return Admission::Refused;
        };
        if headers.get_all(ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
            return Admission::Refused;
        }
        let path = path.strip_prefix('/').unwrap_or_default();
        match path.split_once('/') {
            Some((token, route)) if is_same(token, &self.token) => Admission::Route(route),
            None if is_same(path, &self.token)
                || (is_same(path, &self.ticket) && self.is_ticket_valid.swap(false, Ordering::SeqCst)) =>
            {
                Admission::Redirect(format!("/{}/", self.token))
            }
            _ => Admission::Refused,
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port == self.port.to_string()
    }
}

/// 128 bits from the operating system.
fn secret() -> Result<String, Error> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(Error::internal)?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// In a time that does not tell how much of a guess was right.
fn is_same(guess: &str, secret: &str) -> bool {
    guess.len() == secret.len()
        && guess.bytes().zip(secret.bytes()).fold(0, |bits, (a, b)| bits | (a ^ b)) == 0
}

#[test]
fn the_browsers_ticket_works_once() {
    let guard = Guard::new(8000).unwrap();
    let headers = HeaderMap::from_iter([(HOST, "127.0.0.1:8000".parse().unwrap())]);
    let path = format!("/{}", guard.ticket);
    assert!(matches!(guard.admit(&headers, &format!("{path}/")), Admission::Refused));
    assert!(
        matches!(guard.admit(&headers, &path), Admission::Redirect(to) if guard.address().ends_with(&to))
    );
    assert!(matches!(guard.admit(&headers, &path), Admission::Refused));
}
