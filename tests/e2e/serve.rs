//! What `toyvm serve` answers and refuses. The page itself is tested in a browser, from frontends/web.

mod any_text;
mod drafts;
mod released;
mod runs;

use crate::support::Folder;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Child;

struct Server {
    child: Child,
    host: String,
    _folder: Folder,
}

impl Server {
    fn start() -> Self {
        let folder = Folder::with("secret.txt", "on disk");
        let mut child =
            folder.command(env!("CARGO_BIN_EXE_toyvm"), &["serve", "--port", "0", "--no-open"]).spawn().unwrap();
        let address = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(address.starts_with("http://127.0.0.1:"));
        Server { child, host: address["http://".len()..].trim_end_matches('/').to_owned(), _folder: folder }
    }

    /// The status and the whole answer. The headers only name other hosts; the connection always goes to this server.
    fn send(&self, request: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let headers = format!(
            "{headers}\r\nConnection: close\r\nContent-Type: application/json\r\nContent-Length: {}",
            body.len()
        );
        // A server that refuses a request may hang up before all of it is sent.
        _ = write!(stream, "{request} HTTP/1.1\r\n{headers}\r\n\r\n{body}");
        let mut answer = Vec::new();
        _ = stream.read_to_end(&mut answer);
        let answer = String::from_utf8(answer).unwrap();
        (answer[9..12].parse().unwrap(), answer)
    }

    fn call(&self, name: &str, request: Value) -> Result<Value, u16> {
        self.post(name, &request.to_string())
    }

    fn post(&self, name: &str, body: &str) -> Result<Value, u16> {
        match self.send(&format!("POST /api/{name}"), &format!("Host: {}", self.host), body) {
            (200, answer) => Ok(serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap()),
            (status, _) => Err(status),
        }
    }

    fn begin(&self, text: &str) -> Value {
        self.call("start", json!({"isa": "umach", "text": text, "input": "", "isAllInput": true})).unwrap()["id"].take()
    }

    fn act(&self, id: &Value, action: Value) -> Result<Value, u16> {
        self.call("move", json!({"id": id, "action": action, "breakpoints": [], "memoryAt": "", "wantsCounts": false}))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn only_its_own_host_and_origin_are_answered() {
    let server = Server::start();
    let own = format!("Host: {}", server.host);
    let (status, page) = server.send("GET /", &format!("{own}\r\nOrigin: http://{}", server.host), "");
    assert!(status == 200 && page.contains("content-security-policy: default-src 'none'"));
    let foreign = [
        own.replace("127.0.0.1", "other.test"),
        "Host: 127.0.0.1:1".into(),
        format!("{own}\r\nOrigin: http://other.test"),
        format!("{own}\r\nOrigin: null"),
    ];
    for headers in foreign {
        assert_eq!(
            [server.send("GET /", &headers, "").0, server.send("POST /api/catalog", &headers, "{}").0],
            [403, 403],
            "{headers}"
        );
    }
}

#[test]
fn nothing_is_served_from_disk() {
    let server = Server::start();
    for path in ["/secret.txt", "/../secret.txt", "/types.d.ts"] {
        assert_eq!(server.send(&format!("GET {path}"), &format!("Host: {}", server.host), "").0, 404);
    }
}

#[test]
fn requests_sources_steps_output_and_sessions_are_bounded() {
    let server = Server::start();
    assert_eq!(server.call("analyse", json!({"isa": "hmmm", "text": " ".repeat(2 << 20)})), Err(413));
    assert_eq!(server.call("analyse", json!({"isa": "hmmm", "text": "\n".repeat(5001)})), Err(422));
    let counting = server.begin("top: INC R1\nJMP top");
    let view = server.act(&counting, json!({"goto": u64::MAX})).unwrap();
    assert!(view["isUnfinished"] == true && view["steps"].as_u64() < Some(1 << 30));
    let writing = server.begin("top: INC R1\nWAKE 1\nJMP top");
    let ending = (0..10_000)
        .map(|_| server.act(&writing, json!("run")).unwrap()["ending"].take())
        .find(|ending| !ending.is_null());
    assert_eq!(ending.unwrap()["name"], "output-limit");
    (0..7).for_each(|_| drop(server.begin("NOP")));
    assert_eq!(
        (server.act(&counting, json!("look")).err(), server.act(&writing, json!("look")).err()),
        (Some(410), None)
    );
}

#[test]
fn a_request_that_cannot_be_read_gets_the_status_for_that() {
    let server = Server::start();
    let requests = [("analyse", "{"), ("analyse", "{}"), ("unknown", "{}"), ("open/hmmm/%FF", ""), ("open/z80/a", "")];
    assert_eq!(requests.map(|(route, body)| server.post(route, body).unwrap_err()), [400, 422, 405, 400, 422]);
}

#[test]
fn a_port_in_use_gets_a_clear_message() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    Folder::new()
        .toyvm(&["serve", "--no-open", "--port", &port])
        .exits(2)
        .says(&format!("port {port} is in use"))
        .says("--port");
}

#[test]
fn lines_that_are_misnumbered_alike_are_one_problem() {
    let analysis = Server::start().call("analyse", json!({"isa": "hmmm", "text": "1 nop\n2 nop\n3 halt"})).unwrap();
    assert_eq!(analysis["problems"].as_array().unwrap().len(), 1);
}

#[test]
fn a_refusal_that_ends_in_a_question_gets_no_full_stop() {
    let server = Server::start();
    let refusal = |name: &str, request: Value| {
        server.send(&format!("POST /api/{name}"), &format!("Host: {}", server.host), &request.to_string()).1
    };
    let hardware = json!({"pipeline": "", "predict": "", "cache": "", "miss": "", "slow": "dib=3"});
    let sweep = |ranges| json!({"drafts": [{"isa": "hmmm", "text": "halt"}], "ranges": ranges, "hardware": hardware});
    let (id, action) = (server.begin("total: DIE"), json!({"set": {"place": "totl", "value": "1"}}));
    let set = json!({"id": id, "action": action, "breakpoints": [], "memoryAt": "", "wantsCounts": false});
    for answer in [refusal("sweep", sweep("1")), refusal("move", set)] {
        assert!(answer.contains("`?") && !answer.contains("?."), "{answer}");
    }
    assert!(refusal("sweep", sweep("9..1")).contains("write 1..9."));
}
