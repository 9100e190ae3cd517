//! The guards of `report serve`, each against a server that the test starts.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::{DECK, Desk};

struct Server {
    process: Child,
    host: String,
    token: String,
    /// The project's folder is `job` in it.
    desk: Desk,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

impl Server {
    fn new() -> Self {
        let desk = Desk::new().and("secret.csv", "Cover\n987\n986\n985\n").and("secret.toml", "# 987\n");
        fs::create_dir(desk.path("job")).unwrap();
        let desk = desk.and("job/p.toml", DECK);
        let mut command = desk.command(&["serve", "job/p.toml", "--no-open"]);
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let parts: Vec<_> = address.split('/').collect();
        Self { process, host: parts[2].to_owned(), token: parts[3].to_owned(), desk }
    }

    fn send(&self, line: &str, headers: &str, body: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = format!("{line} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream
    }

    fn get(&self, path: &str, headers: &str) -> (u16, String) {
        answer(self.send(&format!("GET {path}"), headers, b""))
    }

    fn start_post(&self, route: &str, length: usize, body: &[u8]) -> TcpStream {
        let headers = format!("Host: {}\r\nContent-Length: {length}\r\n", self.host);
        self.send(&format!("POST /{}/{route}", self.token), &headers, body)
    }

    fn post(&self, route: &str, body: impl ToString) -> (u16, Value) {
        let body = body.to_string();
        let (status, text) = answer(self.start_post(route, body.len(), body.as_bytes()));
        (status, serde_json::from_str(text.split_once("\r\n\r\n").unwrap().1).unwrap())
    }

    fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.desk.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

fn answer(mut stream: TcpStream) -> (u16, String) {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    (text[9..12].parse().unwrap(), text)
}

#[test]
fn only_the_printed_address_opens_the_page_and_only_from_the_page() {
    let (server, other) = (Server::new(), Server::new());
    let (page, host) = (format!("/{}/", server.token), format!("Host: {}\r\n", server.host));
    assert!(server.host.starts_with("127.0.0.1:") && server.token.len() == 32 && server.token != other.token);
    let (status, text) = server.get(&page, &format!("{host}Origin: http://{}\r\n", server.host));
    assert_eq!(status, 200);
    assert!(
        text.contains("content-security-policy: default-src 'none'; script-src 'self';")
            && !text.contains("unsafe")
    );

    for path in ["/", "/page.js", &format!("/{}/", other.token), &format!("/{}/", &server.token[..31])] {
        assert_eq!(server.get(path, &host).0, 403, "{path}");
    }
    let foreign = [
        format!("Host: {}\r\n", server.host.replace("127.0.0.1", "rebound.test")),
        format!("Host: {}\r\n", other.host),
        format!("{host}Origin: http://{}\r\n", other.host),
        format!("{host}Origin: null\r\n"),
        String::new(),
    ];
    foreign.iter().for_each(|headers| assert_eq!(server.get(&page, headers).0, 403, "{headers}"));
}

#[cfg(target_os = "linux")]
#[test]
fn it_listens_on_the_loopback_address_alone() {
    let server = Server::new();
    let port = format!(":{:04X}", server.host.rsplit(':').next().unwrap().parse::<u16>().unwrap());
    let tables = ["tcp", "tcp6"]
        .map(|name| fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default())
        .concat();
    let sockets = tables.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let listening: Vec<_> =
        sockets.filter(|cells| cells[3] == "0A" && cells[1].ends_with(&port)).map(|cells| cells[1]).collect();
    assert_eq!(listening, [format!("0100007F{port}")]);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_folder_is_read_or_written() {
    let server = Server::new();
    for (target, link) in [
        ("../secret.csv", "link.csv"),
        ("../secret.toml", "link.toml"),
        ("..", "up"),
        ("../new.toml", "loose.toml"),
    ] {
        std::os::unix::fs::symlink(target, server.desk.path("job").join(link)).unwrap();
    }
    let whole = server.desk.path("secret.csv").display().to_string();
    for file in ["../secret.csv", "link.csv", "up/secret.csv", &whole, "../missing.csv"] {
        let text = format!("{DECK}[[component.measurements]]\nquantity = 'cover'\nfile = '{file}'\n");
        let state = json!({ "file": "p.toml", "text": text, "draft": { "keys": { "file": file } } });
        for route in ["form", "see", "sheet", "overview"] {
            let words = server.post(route, &state).1.to_string();
            assert!(
                words.contains("only inside the project") && !words.contains("987"),
                "{route}, {file}: {words}"
            );
        }
        assert_eq!(server.post("stock", json!({ "file": file })).0, 422);
    }
    for file in [
        "../secret.toml",
        "link.toml",
        "up/secret.toml",
        "../new.toml",
        "loose.toml",
        "..\\new.toml",
        ".hidden.toml",
        "run.sh",
    ] {
        for route in ["open", "save", "plan"] {
            assert_eq!(server.post(route, json!({ "file": file, "text": DECK })).0, 422, "{route}, {file}");
        }
    }
    for name in ["..%2Fnew.csv", "up%2Fnew.csv", ".profile", ""] {
        assert_eq!(server.post(&format!("upload?{name}"), "1\n2\n").0, 422, "{name}");
    }
    assert_eq!(server.post("upload?link.csv", "1\n2\n").1["file"], "link-2.csv");
    for path in ["p.toml", "../secret.csv", "..%2Fsecret.csv"] {
        assert_eq!(
            server.get(&format!("/{}/{path}", server.token), &format!("Host: {}\r\n", server.host)).0,
            404
        );
    }
    assert_eq!(server.names(""), ["job", "secret.csv", "secret.toml"]);
    assert_eq!(
        server.desk.read("secret.toml") + &server.desk.read("secret.csv"),
        "# 987\nCover\n987\n986\n985\n"
    );
}

#[test]
fn an_upload_has_the_readers_limits_and_replaces_nothing() {
    let server = Server::new();
    assert_eq!(answer(server.start_post("upload?big.csv", 200_000_001, b"")).0, 413);
    assert_eq!(server.post("upload?broken.xlsx", "PK\x03\x04 and no more").0, 422);
    let names = ["1\n2\n", "3\n4\n", "1\n2\n", "3\n4\n"]
        .map(|text| server.post("upload?c.csv", text).1["file"].take());
    assert_eq!(names, ["c.csv", "c-2.csv", "c.csv", "c-2.csv"]);
    assert_eq!(server.names("job"), ["c-2.csv", "c.csv", "p.toml"]);
}

#[test]
fn a_file_is_saved_only_over_the_version_that_was_opened() {
    let server = Server::new();
    let opened = server.post("open", json!({ "file": "p.toml" })).1["version"].take();
    let save = |text: &str, version: &Value| {
        server.post("save", json!({ "file": "p.toml", "text": text, "version": version })).1["version"].take()
    };
    assert!(save("# new", &Value::Null).is_null());
    let second = save("# second", &opened);
    assert!(second.is_string() && save("# from another tab", &opened).is_null());
    assert_eq!(
        (server.desk.read("job/p.toml"), server.names("job")),
        ("# second".to_owned(), vec!["p.toml".to_owned()])
    );
}

#[test]
fn a_slow_or_abandoned_request_does_not_block_the_next() {
    let server = Server::new();
    let component = |number| {
        format!(
            "[[component]]\nname = 'P{number}'\nexposure = 'XS3'\ncement = 'CEM I'\nw_c = 0.4\ncover = {}\n",
            40.0 + 0.01 * f64::from(number)
        )
    };
    let long =
        json!({ "file": "p.toml", "text": DECK.to_owned() + &(0..3000).map(component).collect::<String>() })
            .to_string();
    let mut slow = server.start_post("overview", long.len(), long.as_bytes());
    let _stalled: Vec<_> = (0..20)
        .flat_map(|_| [server.start_post("see", 100, b"{"), TcpStream::connect(&server.host).unwrap()])
        .collect();
    drop(server.start_post("overview", long.len(), long.as_bytes()));

    let (status, shown) = server.post("see", json!({ "file": "p.toml", "text": DECK }));
    assert!(status == 200 && shown["html"].as_str().unwrap().contains("The target is met"));
    slow.set_nonblocking(true).unwrap();
    assert_eq!(slow.read(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
