"""A server on loopback that stands in for OSRM or a geocoder. Its address holds three secrets."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

SILENCE, HANG_UP = "silence", "hang up"


class Handler(BaseHTTPRequestHandler):
    """Gives the server's replies in turn, and the last from then on."""

    def do_GET(self):
        server = self.server
        server.asked.append((self.path, self.headers["Authorization"]))
        server.agents.add(self.headers["User-Agent"])
        reply = server.replies[min(len(server.asked), len(server.replies)) - 1]
        if callable(reply):
            reply = reply(self.path)
        if reply == SILENCE:
            server.finished.wait()
        elif reply != HANG_UP:
            status, body, *headers = reply
            self.send_response(status)
            for header in headers:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.agents, server.pauses, server.finished = [], set(), [], threading.Event()
        server.url = f"http://me:secret%2F1@127.0.0.1:{server.server_port}/secret2?key=secret3"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.finished.set()
        server.shutdown()
