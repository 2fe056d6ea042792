"""A web server on loopback that serves a folder in ranges, and fails when told to."""

import http.server
import re
import threading
from contextlib import contextmanager
from urllib.parse import unquote, urlsplit

import pytest
from osgeo import gdal

SECRET = "sv=1&sig=Zq9%2Fs3cr3t/Xy7kk"


class Handler(http.server.BaseHTTPRequestHandler):
    def log_message(self, *message):
        pass

    def do_HEAD(self):
        self.do_GET()

    def do_GET(self):
        server, (_, _, path, query, _) = self.server, urlsplit(self.path)
        server.requests.append(path)
        file, fault = server.folder / unquote(path).lstrip("/"), server.fault(len(server.requests), path)
        if fault == "hang up":
            return
        if isinstance(fault, int) or (server.signed and query != SECRET) or not file.is_file():
            status = fault if isinstance(fault, int) else 403 if file.is_file() else 404
            self.send_error(status, explain=f"You asked for {self.path}")
            return
        body, asked = file.read_bytes(), re.match(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        self.send_response(206 if asked and fault != "no ranges" else 200)
        if asked and fault != "no ranges":
            first, last = int(asked[1]), min(int(asked[2]), len(body) - 1)
            self.send_header("Content-Range", f"bytes {first}-{last}/{len(body)}")
            body = body[first : last + 1]
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if self.command == "GET":
            server.sent += len(body)
            self.wfile.write(body[: int(len(body) * fault)] if isinstance(fault, float) else body)


@contextmanager
def serving(folder):
    """`fault(number, path)` may return a status, the share of the body to send, "hang up" or "no ranges"."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.folder, server.requests, server.sent, server.signed = folder, [], 0, False
        server.fault, server.handle_error = lambda number, path: None, lambda *_: None
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


needs_statuses = pytest.mark.skipif(
    int(gdal.VersionInfo()) < 3040000, reason="GDAL 3.3 does not tell why a request failed"
)
