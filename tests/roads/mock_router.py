"""A stand-in for OSRM on loopback, whose answers can be worked by hand."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


def metres(origin, destination):
    """100 km a degree along the grid, and 7 km more going east."""
    (x, y), (to_x, to_y) = origin, destination
    return 1e5 * (abs(x - to_x) + abs(y - to_y)) + 7_000 * (to_x > x)


class MockRouter(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.most_cells = [], 10_000
        # Longitudes of points without a route, and of points far from any road.
        self.cut_off, self.off_the_map = set(), set()
        # Each answers one request, before the usual answers resume: (status, body), or "hang".
        self.faults, self.released = [], threading.Event()

    def answer(self, path):
        address = urlsplit(path)
        listed = address.path.removeprefix("/table/v1/driving/").split(";")
        points = [tuple(map(float, point.split(","))) for point in listed]
        query = parse_qs(address.query)
        origins, destinations = (
            [points[int(number)] for number in query[key][0].split(";")]
            for key in ("sources", "destinations")
        )
        if len(origins) * len(destinations) > self.most_cells:
            return 400, {"code": "TooBig"}
        distances = [
            [None if {a[0], b[0]} & self.cut_off else metres(a, b) for b in destinations]
            for a in origins
        ]

        def snapped(some):
            return [{"distance": 9e4 if x in self.off_the_map else 12} for x, _ in some]

        return 200, {
            "code": "Ok",
            "distances": distances,
            "durations": [[each and each / 25 for each in row] for row in distances],  # 90 km/h
            "sources": snapped(origins),
            "destinations": snapped(destinations),
        }


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        reply = self.server.faults.pop() if self.server.faults else self.server.answer(self.path)
        if reply == "hang":
            self.server.released.wait(10)
            return
        status, content = reply
        body = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if status == 302:
            self.send_header("Location", f"{self.server.url}/elsewhere")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
