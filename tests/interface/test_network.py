"""SERVICE and FROM reach a server, here one of the test's own, only with permission."""

from __future__ import annotations

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pyoxigraph as ox
import pytest
from interface.support import FAMILY, HEADER, NS, reason, table

import elasp
from elasp.cli import main

BINDINGS = [{"x": {"type": "uri", "value": NS + name}} for name in ("Mary", "Rex")]


@pytest.fixture
def server(monkeypatch):
    """The address of a local server, and the paths that it has been asked for."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.reply("text/turtle", HEADER + ":Eve a :Human .")

        def do_POST(self):
            form = self.rfile.read(int(self.headers["Content-Length"])).decode()
            try:
                ox.Store().query(parse_qs(form)["query"][0])
            except SyntaxError:
                self.send_error(400)
                return
            if self.path == "/down":
                self.send_error(503)
                return
            rows = {"head": {"vars": ["x"]}, "results": {"bindings": BINDINGS}}
            self.reply("application/sparql-results+json", json.dumps(rows))

        def reply(self, kind, text):
            requests.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", kind)
            self.send_header("Content-Length", str(len(text)))
            self.end_headers()
            self.wfile.write(text.encode())

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{http.server_port}/", requests
        http.shutdown()


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?x ?p ?o } }",
        "SELECT * { FILTER EXISTS { sErViCe SILENT<URL>{ ?x ?p ?o } } }",
        "PREFIX : <URL> SELECT * { SERVICE:x { ?x ?p ?o } }",
        "PREFIX : <URL> SELECT * { FILTER(1<2)SERVICE:x#>\n{ ?x ?p ?o } }",
        "SELECT * { ?s ?p trueSERVICE <URL> { ?x ?p ?o } }",
        "SELECT * { \\u0053ERVICE <URL> { ?x ?p ?o } }",
        "SELECT * FROM <URL> { ?x ?p ?o }",
    ],
)
def test_no_spelling_reaches_the_network_unasked(server, query):
    url, requests = server
    with pytest.raises(elasp.InputError):
        reason(FAMILY).query(query.replace("URL", url))
    assert requests == []


def test_the_word_alone_is_harmless():
    query = "SELECT ?service { BIND('SERVICE <urn:x> {}' AS ?service) } # SERVICE"
    assert table(reason(FAMILY).query(query)) == ["SERVICE <urn:x> {}"]


def test_a_service_is_joined_with_what_is_certain(server):
    query = f"SELECT ?x {{ ?x a :Child SERVICE <{server[0]}> {{ ?x a :Famous }} }}"
    assert table(reason(FAMILY).query(query, network=True)) == ["Mary"]


def test_a_service_is_sent_standard_sparql(server):
    remote = "?x a [ :p -1, “a”@en, '1'^^xsd:int ] GRAPH ?g { ?x :p* ?n } FILTER(?n<5&&?n>3 ∧ ?n-1)"
    query = f"SELECT ?x {{ VALUES ?at {{ <{server[0]}> }} SERVICE ?at {{ {remote} }} }}"
    assert table(reason(FAMILY).query(query, network=True)) == ["Mary", "Rex"]


def test_a_service_that_fails_is_an_error_unless_it_is_silent(server):
    query = f"SELECT ?x {{ ?x a :Human SERVICE SILENT <{server[0]}down> {{ ?x a :Famous }} }}"
    assert table(reason(FAMILY).query(query, network=True)) == ["Mary"]
    with pytest.raises(elasp.InputError, match="503"):
        reason(FAMILY).query(query.replace("SILENT", ""), network=True)


def test_from_is_fetched_like_an_import(server, tmp_path, capsys):
    url, requests = server
    (tmp_path / "family.ttl").write_text(HEADER + FAMILY)
    query = f"SELECT ?x FROM <{url}eve> {{ ?x a :Human, :Being }}"
    command = ["query", str(tmp_path / "family.ttl"), "--query", query]
    assert (main(command), requests) == (2, [])
    assert (main([*command, "--fetch-imports"]), requests) == (0, ["/eve"])
    assert capsys.readouterr().out.split()[2:] == ["Eve", "Mary"]


@pytest.mark.parametrize("sent", [b"", b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{"])
def test_the_time_limit_ends_the_request_to_a_service_that_stalls(sent, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    hung_up = threading.Event()

    def stall(listener):
        with listener.accept()[0] as connection:
            connection.sendall(sent)
            while connection.recv(4096):
                pass
        hung_up.set()

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=stall, args=(listener,), daemon=True).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        query = f"SELECT * {{ SERVICE <{url}> {{ ?s ?p ?o }} }}"
        assert not reason(FAMILY, timeout=1).query(query, network=True).complete
        assert hung_up.wait(5)
