//! Starts the server on a free loopback port, and uses it through a real client.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{fs, iter};

use ureq::http::Response;
use ureq::{Agent, Body, SendBody};
use xchacha20decbrw1305::chunked::{self, CHUNK_LEN, HEADER_LEN, TAG_LEN};

const KEY: [u8; 32] = [7; 32];
const LENGTH: usize = 40 * CHUNK_LEN + 100;

struct Server {
    process: Child,
    url: String,
    client: Agent,
    home: tempfile::TempDir,
}

impl Server {
    /// It holds `file`, which is `contents(LENGTH)`.
    fn start() -> Self {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join("key"), KEY).unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_file-server"))
            .args(["key", "store", "127.0.0.1:0"])
            .current_dir(&home)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let client = Agent::config_builder().http_status_as_error(false);
        let server = Self {
            url: lines.next().unwrap().unwrap(),
            client: client.proxy(None).build().into(),
            process,
            home,
        };
        assert_eq!(server.put("file", &contents(LENGTH)), 204);
        server
    }

    fn put(&self, name: &str, mut bytes: &[u8]) -> u16 {
        let request = self.client.put(format!("{}/{name}", self.url));
        let response = request.send(SendBody::from_reader(&mut bytes));
        response.unwrap().status().as_u16()
    }

    fn try_get(&self, name: &str, headers: &[(&str, &str)]) -> Result<Response<Body>, ureq::Error> {
        let mut request = self.client.get(format!("{}/{name}", self.url));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        request.call()
    }

    /// The status, `Content-Range` and the body.
    fn get(&self, name: &str, headers: &[(&str, &str)]) -> (u16, String, Vec<u8>) {
        let (head, mut body) = self.try_get(name, headers).unwrap().into_parts();
        let range = head.headers.get("content-range");
        let range = range.map_or("", |range| range.to_str().unwrap());
        (
            head.status.as_u16(),
            range.into(),
            body.read_to_vec().unwrap(),
        )
    }

    fn stored(&self, name: &str) -> PathBuf {
        self.home.path().join("store").join(name)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn contents(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

fn sealed_offset(chunk: usize) -> usize {
    HEADER_LEN + chunk * (CHUNK_LEN + TAG_LEN)
}

#[test]
fn an_upload_is_stored_encrypted_and_comes_back() {
    let server = Server::start();
    for length in [0, 1, CHUNK_LEN, LENGTH] {
        assert_eq!(server.put("file", &contents(length)), 204);
        let stored = fs::read(server.stored("file")).unwrap();
        assert!(chunked::decrypt(&KEY.into(), b"file", &stored).unwrap() == contents(length));
        assert!(server.get("file", &[]) == (200, String::new(), contents(length)));
        let head = server.client.head(format!("{}/file", server.url)).call();
        assert_eq!(
            head.unwrap().headers()["content-length"],
            length.to_string()
        );
    }
}

#[test]
fn ranges_are_served() {
    let server = Server::start();
    let whole = contents(LENGTH);
    for (asked, part) in [
        ("0-0", 0..1),
        ("16383-16384", 16383..16385),
        ("16384-49151", 16384..49152),
        ("500000-", 500_000..LENGTH),
        ("655400-99999999", 655_400..LENGTH),
        ("-150", LENGTH - 150..LENGTH),
        ("-99999999", 0..LENGTH),
    ] {
        let range = format!("bytes {}-{}/{LENGTH}", part.start, part.end - 1);
        let reply = server.get("file", &[("range", &format!("bytes={asked}"))]);
        assert!(reply == (206, range, whole[part].to_vec()), "{asked}");
    }
    let beyond = server.get("file", &[("range", &format!("bytes={LENGTH}-"))]);
    assert_eq!(beyond, (416, format!("bytes */{LENGTH}"), Vec::new()));
    for ignored in [
        &[("range", "bytes=0-1,5-6")][..],
        &[("range", "bytes=9-5")],
        &[("range", "lines=1-2")],
        &[("range", "bytes=0-1"), ("if-range", "\"old\"")],
    ] {
        assert!(server.get("file", ignored) == (200, String::new(), whole.clone()));
    }
}

#[test]
fn a_download_that_meets_a_damaged_chunk_fails() {
    let server = Server::start();
    let mut stored = fs::read(server.stored("file")).unwrap();
    stored[sealed_offset(30)] ^= 1;
    fs::write(server.stored("file"), stored).unwrap();

    for headers in [&[][..], &[("range", "bytes=0-600000")]] {
        let mut received = Vec::new();
        // The connection may end even before the status has gone out.
        let outcome = server.try_get("file", headers).and_then(|response| {
            Ok(response
                .into_body()
                .as_reader()
                .read_to_end(&mut received)?)
        });
        assert!(outcome.is_err());
        assert!(contents(30 * CHUNK_LEN).starts_with(&received));
    }
    let at_damage = server.get("file", &[("range", &format!("bytes={}-", 30 * CHUNK_LEN))]);
    assert_eq!(at_damage.0, 500);
    assert_eq!(at_damage.2, b"chunk 30 was altered or moved\n");
    assert_eq!(
        server.get("file", &[("range", "bytes=0-9")]).2,
        contents(10)
    );
}

#[test]
fn a_file_that_was_cut_or_renamed_is_not_served() {
    let server = Server::start();
    let stored = fs::read(server.stored("file")).unwrap();
    fs::write(server.stored("renamed"), &stored).unwrap();
    assert_eq!(server.get("renamed", &[]).0, 500);
    for cut in [0, sealed_offset(3), sealed_offset(3) + 16, stored.len() - 1] {
        fs::write(server.stored("file"), &stored[..cut]).unwrap();
        assert_eq!(server.get("file", &[]).0, 500);
    }
}

#[test]
fn an_upload_that_breaks_off_changes_nothing() {
    let server = Server::start();
    let mut connection = TcpStream::connect(server.url.strip_prefix("http://").unwrap()).unwrap();
    let head = b"PUT /file HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n\r\n";
    let request: Vec<u8> = head
        .iter()
        .copied()
        .chain(iter::repeat_n(1, 50_000))
        .collect();
    connection.write_all(&request).unwrap();
    connection.shutdown(Shutdown::Write).unwrap();
    let mut reply = String::new();
    connection.read_to_string(&mut reply).unwrap();
    assert!(!reply.starts_with("HTTP/1.1 2"), "{reply}");

    assert!(server.get("file", &[]).2 == contents(LENGTH));
    assert_eq!(fs::read_dir(server.stored("")).unwrap().count(), 1);
}

#[test]
fn names_stay_in_the_folder() {
    let server = Server::start();
    assert_eq!(server.get("absent", &[]).0, 404);
    for name in ["..%2Fkey", "a%2F..%2F..%2Fkey", ".partial-x", "a%00"] {
        assert_eq!(server.get(name, &[]).0, 400, "{name}");
        let request = server.client.put(format!("{}/{name}", server.url));
        assert_eq!(request.send_empty().unwrap().status(), 400, "{name}");
    }
    assert_eq!(fs::read(server.home.path().join("key")).unwrap(), KEY);
}
