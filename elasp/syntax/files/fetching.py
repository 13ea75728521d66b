"""Downloads imports and JSON-LD contexts, and posts the queries of SPARQL's SERVICE.

Nothing else in the readers uses the network.
"""

from __future__ import annotations

import socket
import threading
import urllib.request
from contextlib import suppress
from http.client import HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlencode

from elasp.budget import Budget
from elasp.errors import InputError
from elasp.syntax.common import limits
from elasp.syntax.files.decoding import Decoded, decode

ONTOLOGY_TYPES = (
    "application/rdf+xml, text/turtle, application/owl+xml;q=0.9, text/owl-functional;q=0.9, "
    "application/ld+json;q=0.8, application/n-triples;q=0.8, */*;q=0.1"
)
_POLL_SECONDS = 0.05


class _RecordingHandler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    """Opens http and https addresses, and keeps the sockets so that they can be shut down."""

    def __init__(self) -> None:
        super().__init__()
        self._sockets: list[socket.socket] = []

    def do_open(self, http_class: Any, req: urllib.request.Request, **options: Any) -> HTTPResponse:
        sockets = self._sockets

        class Connection(http_class):  # type: ignore[misc]
            def connect(self) -> None:
                super().connect()
                sockets.append(self.sock)

        return super().do_open(Connection, req, **options)

    def hang_up(self) -> None:
        """End all connections. A thread that is waiting to read from one wakes up."""
        while self._sockets:
            with suppress(OSError):
                self._sockets.pop().shutdown(socket.SHUT_RDWR)


class Fetcher:
    """Downloads over HTTP and HTTPS, within the limits on number, size and time."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._downloads = 0
        self._http = _RecordingHandler()
        # Without handlers for file: and ftp:, no redirect can lead there.
        self._opener = urllib.request.OpenerDirector()
        for handler in (
            urllib.request.ProxyHandler(),
            urllib.request.UnknownHandler(),
            self._http,
            urllib.request.HTTPRedirectHandler(),
            urllib.request.HTTPDefaultErrorHandler(),
            urllib.request.HTTPErrorProcessor(),
        ):
            self._opener.add_handler(handler)

    def fetch(
        self, iri: str, accept: str = ONTOLOGY_TYPES, query: str | None = None
    ) -> tuple[Decoded, str]:
        """The text at an IRI, and its address after redirects. Raises `InputError`.

        A SPARQL `query` is posted to the IRI.
        """
        if not iri.lower().startswith(("http://", "https://")):
            raise InputError("Only http and https addresses are fetched", iri)
        self._downloads += 1
        if self._downloads > limits.MAX_DOWNLOADS:
            raise InputError(f"The limit of {limits.MAX_DOWNLOADS} downloads is reached", iri)
        # A socket's timeout restarts with every byte, so it cannot limit the whole download.
        # That runs in a thread, while this one watches the clock.
        outcome: list[tuple[bytes, str] | str] = []
        abandoned = threading.Event()
        worker = threading.Thread(
            target=lambda: outcome.append(self._download(iri, accept, query, abandoned)),
            daemon=True,
        )
        deadline = Budget(limits.MAX_DOWNLOAD_SECONDS)
        worker.start()
        try:
            while worker.is_alive() and deadline.remaining:
                self._budget.report(f"Fetching {iri}")
                worker.join(_POLL_SECONDS)
            result = outcome[0] if outcome else _too_slow()
        finally:
            abandoned.set()
            self._http.hang_up()
        if isinstance(result, str):
            raise InputError(result, iri)
        return decode(result[0], iri), result[1]

    def _download(
        self, iri: str, accept: str, query: str | None, abandoned: threading.Event
    ) -> tuple[bytes, str] | str:
        """The bytes and their address, or why there are none."""
        data = bytearray()
        try:
            request = urllib.request.Request(
                quote(iri, safe="%/:?#[]@!$&'()*+,;="),
                None if query is None else urlencode({"query": query}).encode(),
                headers={"Accept": accept, "User-Agent": "elasp"},
            )
            # `hang_up` cannot reach a connection that is still being made, but this timeout can.
            timeout = min(limits.MAX_DOWNLOAD_SECONDS, self._budget.remaining + 1)
            with self._opener.open(request, timeout=timeout) as response:
                while not abandoned.is_set() and (chunk := response.read1(limits.MIB)):
                    data += chunk
                    if len(data) > limits.MAX_DOWNLOAD_SIZE:
                        size = limits.MAX_DOWNLOAD_SIZE / limits.MIB
                        return f"The download is larger than the limit of {size:g} MiB"
                if response.length:
                    return "The download was cut off"
                return bytes(data), response.url
        except HTTPError as error:
            error.close()
            if 300 <= error.code < 400:
                return "The server's redirects loop, or lead away from http and https"
            return f"The server answered with HTTP status {error.code}"
        except (OSError, HTTPException, ValueError) as error:
            reason = error.reason if isinstance(error, URLError) else error
            if isinstance(reason, TimeoutError):
                return _too_slow()
            return f"The download failed: {str(reason)[:200]!r}"


def _too_slow() -> str:
    return f"The download took longer than the limit of {limits.MAX_DOWNLOAD_SECONDS:g} s"
