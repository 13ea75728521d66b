"""Imports come from the inputs, a catalog or a sibling, and from the network only on request."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from loading.files import EX, PREFIXES, A, B, a, from_text, turtle, write

from elasp.errors import InputError
from elasp.model import ClassAssertion, SubClassOf
from elasp.syntax.common import limits
from elasp.syntax.loading import load

BASE = PREFIXES + ":base a owl:Ontology ; owl:versionIRI :v1 ; owl:imports :main . :a a :A ."
BOTH = {ClassAssertion(A, a), SubClassOf(A, B)}


def main(imported=EX + "base"):
    return PREFIXES + f":main a owl:Ontology ; owl:imports <{imported}> . :A rdfs:subClassOf :B ."


def is_whole(knowledge):
    return (set(knowledge.axioms), knowledge.caveats) == (BOTH, ())


@pytest.mark.parametrize("iri", ["base", "base#", "v1"])
def test_from_another_input_in_a_cycle(iri):
    assert is_whole(from_text(main(EX + iri), BASE))


def test_from_a_catalog(tmp_path):
    write(tmp_path, "my parts/x.ttl", BASE)
    entry = f'<group xml:base="my%20parts/"><uri name="{EX}other" uri="x.ttl"/></group>'
    write(tmp_path, "catalog-v001.xml", f"<catalog>{entry}</catalog>")
    assert is_whole(load([write(tmp_path, "main.ttl", main(EX + "other"))]))


def part(name, header=""):
    return f"{PREFIXES}{header} :{name} a :A ."


def importing(*iris):
    return PREFIXES + ":main owl:imports " + ", ".join(f"<{iri}>" for iri in iris) + " ."


def members(knowledge):
    return sorted(axiom.individual.iri.removeprefix(EX) for axiom in knowledge.axioms)


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


CORE = EX + "lib/core"
RIGHT, WRONG = (f'<uri name="{CORE}" uri="{folder}/core"/>' for folder in ("right", "wrong"))
REWRITE = '<rewriteURI uriStartString="{}" rewritePrefix="{}"/>'.format
SUFFIX = '<uriSuffix uriSuffix="{}" uri="{}/core"/>'.format
DELEGATE = '<delegateURI uriStartString="{}" catalog="{}/c.xml"/>'.format
NEXT = '<nextCatalog catalog="{}"/>'.format


@pytest.mark.parametrize(
    "entries",
    [
        RIGHT + WRONG,
        WRONG.replace("wrong", "stale") + RIGHT,
        REWRITE(EX + "lib/", "wrong/") + RIGHT,
        REWRITE(EX + "l", "wrong/l") + REWRITE(EX + "lib/", "right/"),
        SUFFIX("/core", "wrong") + REWRITE(EX + "lib/", "right/"),
        SUFFIX("core", "wrong") + SUFFIX("/core", "right") + DELEGATE(EX, "wrong"),
        NEXT("wrong/c.xml") + DELEGATE(EX, "wrong") + DELEGATE(EX + "lib", "right"),
        NEXT("wrong/c.xml") + RIGHT,
        NEXT("gone.xml") + NEXT("catalog-v001.xml") + NEXT("right/c.xml") + NEXT("wrong/c.xml"),
        WRONG.replace(CORE, "duplicate:" + CORE) + WRONG.replace(CORE, "shadowed:" + CORE) + RIGHT,
        WRONG.replace(CORE, CORE + "#") + RIGHT,
        RIGHT.replace("http:", "https:"),
        f'<x:notes xmlns:x="urn:x">{WRONG}</x:notes>{RIGHT}',
    ],
)
def test_the_entry_that_the_catalog_standard_prefers(tmp_path, entries):
    for folder in ("right", "wrong"):
        write(tmp_path, f"{folder}/core", part(folder))
        write(tmp_path, f"{folder}/c.xml", catalog(f'<uri name="{CORE}" uri="core"/>'))
    write(tmp_path, "catalog-v001.xml", catalog(entries))
    assert members(load([write(tmp_path, "main.ttl", importing(CORE))])) == ["right"]


def test_a_stale_entry_is_named_and_no_lesser_entry_stands_in(tmp_path):
    write(tmp_path, "wrong/core", part("wrong"))
    write(tmp_path, "catalog-v001.xml", catalog(RIGHT + REWRITE(EX + "lib/", "wrong/")))
    knowledge = load([write(tmp_path, "main.ttl", importing(CORE))])
    assert knowledge.axioms == ()
    assert f"The catalog puts it at {tmp_path / 'right' / 'core'}." in knowledge.caveats[0]


def test_the_catalog_of_the_input_wins_over_that_of_an_import(tmp_path):
    write(tmp_path, "right/core", part("right"))
    write(tmp_path, "sub/wrong/core", part("wrong"))
    write(tmp_path, "catalog-v001.xml", catalog(RIGHT))
    write(tmp_path, "sub/catalog-v001.xml", catalog(WRONG))
    write(tmp_path, "sub/x.ttl", importing(CORE).replace(":main", ":x"))
    assert members(load([write(tmp_path, "main.ttl", importing("sub/x.ttl"))])) == ["right"]


def test_a_malformed_catalog_is_refused_with_its_line(tmp_path):
    write(tmp_path, "catalog-v001.xml", catalog("\n<<<<<<< ours\n"))
    with pytest.raises(InputError, match=r"line 2: The catalog is malformed"):
        load([write(tmp_path, "main.ttl", importing(CORE))])


def test_files_of_one_name_are_different_imports(tmp_path):
    for folder in "ab":
        write(tmp_path, f"{folder}/core.ttl", part(folder))
    top = write(tmp_path, "core.ttl", PREFIXES + "[] owl:imports <a/core.ttl>, <b/core.ttl> .")
    assert members(load([top])) == ["a", "b"]


@pytest.mark.parametrize("twin", [CORE + "/", CORE.replace("http", "https")])
def test_ontologies_whose_iris_are_nearly_alike_are_different_imports(tmp_path, twin):
    for name, iri in (("a", CORE), ("b", twin)):
        write(tmp_path, f"{name}.ttl", part(name, f"<{iri}> a owl:Ontology ."))
    assert members(load([write(tmp_path, "main.ttl", importing(twin, CORE))])) == ["a", "b"]


@pytest.mark.parametrize("other", ["core.ttl", "http://example.com/core.ttl"])
def test_a_file_without_an_iri_stands_for_one_import_only(tmp_path, other):
    write(tmp_path, "core.ttl", part("a"))
    knowledge = load([write(tmp_path, "main.ttl", importing(EX + "core.ttl", other))])
    assert (members(knowledge), len(knowledge.caveats)) == (["a"], 1)
    assert len(knowledge.warnings) == (other != "core.ttl")


def test_from_a_sibling_by_its_ontology_iri_and_not_its_name(tmp_path):
    write(tmp_path, "base.ttl", PREFIXES + ":impostor a owl:Ontology . :b a :B .")
    write(tmp_path, "broken.owl", "<base")
    sibling = write(tmp_path, "z.owl", BASE)
    knowledge = load([write(tmp_path, "main.ttl", main())])
    assert is_whole(knowledge)
    assert knowledge.sources[ClassAssertion(A, a)] == str(sibling)


def test_from_a_relative_path(tmp_path):
    write(tmp_path, "parts/x.ttl", BASE)
    assert is_whole(load([write(tmp_path, "main.ttl", main("parts/x.ttl"))]))


@pytest.mark.parametrize(
    "iri",
    [
        "http://www.w3.org/2002/07/owl",
        "http://www.w3.org/2003/11/swrlb",
        "http://swrl.stanford.edu/ontologies/3.3/swrla.owl",
    ],
)
def test_vocabularies_need_no_file(iri):
    assert from_text(main(iri)).caveats == ()


def test_the_ontology_in_scope_needs_no_file():
    assert from_text(main(), scope=from_text(BASE, ignore_imports=True)).caveats == ()


def test_a_missing_import_is_a_caveat_unless_ignored(tmp_path):
    path = write(tmp_path, "main.ttl", main())
    assert [f"<{EX}base> is missing" in caveat for caveat in load([path]).caveats] == [True]
    assert load([path], ignore_imports=True).caveats == ()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        status, headers, body = self.server.pages.get(self.path, (404, {}, ""))
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        with suppress(OSError):
            self.wfile.write(body.encode())
            while self.path == "/slow" and not self.server.closing.wait(0.02):
                self.wfile.write(b" ")

    def log_message(self, *_):
        """Keep the tests' output clean."""


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.pages, server.requests = {"/base": (200, {}, BASE)}, []
        server.closing = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


def test_nothing_is_fetched_unless_asked(server):
    assert "--fetch-imports" in from_text(main(server.url + "/base")).caveats[0]
    with pytest.raises(InputError, match="--fetch-imports"):
        from_text(f'{{"@context": "{server.url}/context", "@id": "{EX}a"}}')
    assert server.requests == []


def test_a_catalog_may_give_another_address(server, tmp_path):
    entry = f'<uri name="{server.url}/latest" uri="{server.url}/base"/>'
    write(tmp_path, "catalog-v001.xml", catalog(entry))
    path = write(tmp_path, "main.ttl", main(server.url + "/latest"))
    assert f"puts it at {server.url}/base" in load([path]).caveats[0]
    assert is_whole(load([path], fetch_imports=True))
    assert server.requests == ["/base"]


def test_fetching_follows_redirects(server):
    server.pages["/moved"] = (302, {"Location": "/base"}, "")
    assert is_whole(from_text(main(server.url + "/moved"), fetch_imports=True))
    assert server.requests == ["/moved", "/base"]


@pytest.mark.parametrize(
    ("path", "page", "reason"),
    [
        ("/gone", (404, {}, ""), "status 404"),
        ("/loop", (302, {"Location": "/loop"}, ""), "redirects loop"),
        ("/page", (200, {}, "<html><body>Sign in"), "HTML page"),
        ("/short", (200, {"Content-Length": "9999"}, BASE), "cut off"),
        ("/large", (200, {}, BASE + " " * 2 * limits.MIB), "limit of 1 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failed_download_is_a_caveat(server, monkeypatch, path, page, reason):
    monkeypatch.setattr(limits, "MAX_DOWNLOAD_SIZE", limits.MIB)
    server.pages[path] = page
    knowledge = from_text(main(server.url + path), fetch_imports=True)
    assert knowledge.axioms == (SubClassOf(A, B),)
    assert reason in knowledge.caveats[0]


def test_a_download_that_trickles_runs_out_of_time(server, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOWNLOAD_SECONDS", 0.2)
    server.pages["/slow"] = (200, {}, "")
    assert "limit of 0.2 s" in from_text(main(server.url + "/slow"), fetch_imports=True).caveats[0]


def test_downloads_are_counted(server, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOWNLOADS", 3)
    for n in range(9):
        server.pages[f"/{n}"] = (200, {}, PREFIXES + f"<> owl:imports <{n + 1}> .")
    assert "3 downloads" in from_text(main(server.url + "/0"), fetch_imports=True).caveats[0]
    assert len(server.requests) == 3


def test_a_download_cannot_lead_to_a_local_file(server, tmp_path):
    local = write(tmp_path, "private.ttl", BASE).as_uri()
    server.pages["/imports"] = (200, {}, PREFIXES + f"<> owl:imports <{local}> .")
    server.pages["/redirects"] = (302, {"Location": local}, "")
    for path in ("/imports", "/redirects"):
        knowledge = turtle(f"<> owl:imports <{server.url}{path}> .", fetch_imports=True)
        assert (knowledge.axioms, len(knowledge.caveats)) == ((), 1)


def test_json_ld_contexts_come_from_a_file_or_a_server(server, tmp_path):
    context = f'{{"@context": {{"ex": "{EX}"}}}}'
    write(tmp_path, "context.json", context)
    server.pages["/context"] = (200, {}, context)
    for reference in ("context.json", server.url + "/context"):
        text = f'{{"@context": "{reference}", "@id": "ex:a", "@type": "ex:A"}}'
        knowledge = load([write(tmp_path, "data.jsonld", text)], fetch_imports=True)
        assert (knowledge.axioms, knowledge.prefixes["ex"]) == ((ClassAssertion(A, a),), EX)


def test_json_ld_contexts_may_not_loop(tmp_path):
    with pytest.raises(InputError, match="contexts loop"):
        load([write(tmp_path, "self.jsonld", '{"@context": "self.jsonld"}')])
