"""Kilometres and minutes from the table service of an OSRM server."""

from __future__ import annotations

import json
import time
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np

from mfa.basics.arrays import Flags, Floats
from mfa.basics.errors import InputError
from mfa.basics.text import quote

# OSRM moves a point to its nearest road however far that is, and answers for the road.
FARTHEST_SNAP_KM = 5.0
TIMEOUT_SECONDS = 8.0
RETRY_PAUSES = (0.3, 1.0)
# OSRM's own default, and as many points as fit the 8 kB that web servers allow an address.
_MOST_CELLS, _MOST_POINTS = 10_000, 250
_LARGEST_REPLY = 20_000_000
_TOO_LONG = (HTTPStatus.REQUEST_URI_TOO_LONG, HTTPStatus.REQUEST_HEADER_FIELDS_TOO_LARGE)


class RouterError(InputError):
    """The router gave no usable answer. Visitors read the message, so it has no address."""


class _TooBigError(Exception):
    """The server takes smaller tables than this."""


class RouterTable(NamedTuple):
    """By origin and destination. NaN where there is no route, or an end is off the map."""

    km: Floats
    minutes: Floats
    destinations_off_the_map: Flags


class Router:
    def __init__(self, address: str) -> None:
        self._address = urlsplit(address)
        self._most_cells = _MOST_CELLS

    def table(self, origins: Floats, destinations: Floats) -> RouterTable:
        """Both are rows of latitude and longitude. Halves the table until the server takes it."""
        cells, points = len(origins) * len(destinations), len(origins) + len(destinations)
        if cells <= self._most_cells and points <= _MOST_POINTS:
            try:
                return self._asked(origins, destinations)
            except _TooBigError:
                if cells == 1:
                    raise _failure("it refuses even a single trip as too big") from None
                self._most_cells = cells // 2
        if len(origins) > len(destinations):
            top, bottom = (self.table(half, destinations) for half in np.array_split(origins, 2))
            km, minutes = np.vstack([top.km, bottom.km]), np.vstack([top.minutes, bottom.minutes])
            return RouterTable(km, minutes, top.destinations_off_the_map)
        left, right = (self.table(origins, half) for half in np.array_split(destinations, 2))
        km, minutes = np.hstack([left.km, right.km]), np.hstack([left.minutes, right.minutes])
        off_the_map = np.append(left.destinations_off_the_map, right.destinations_off_the_map)
        return RouterTable(km, minutes, off_the_map)

    def _asked(self, origins: Floats, destinations: Floats) -> RouterTable:
        points = [f"{lon:.6f},{lat:.6f}" for lat, lon in (*origins, *destinations)]
        numbers = list(map(str, range(len(points))))
        reply = self._reply(
            f"{self._address.path}/table/v1/driving/{';'.join(points)}"
            f"?annotations=distance,duration&sources={';'.join(numbers[: len(origins)])}"
            f"&destinations={';'.join(numbers[len(origins) :])}"
        )
        shape = len(origins), len(destinations)
        try:
            metres, seconds = (np.array(reply[key], float) for key in ("distances", "durations"))
            far_origins, far_destinations = (
                np.array([float(each["distance"]) for each in reply[key]]) > FARTHEST_SNAP_KM * 1e3
                for key in ("sources", "destinations")
            )
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise _failure("its answer is not a table of distances and times") from error
        if {metres.shape, seconds.shape, (far_origins.size, far_destinations.size)} != {shape}:
            raise _failure("its table is not of the size that was asked for")
        # OSRM's rounding can leave a trip within one street a little below zero.
        found = np.array([metres, seconds])
        if ((found < -100) | (found > 1e8)).any():
            raise _failure("its table holds impossible figures")
        found[:, np.isnan(found).any(axis=0) | far_origins[:, None] | far_destinations] = np.nan
        found = np.maximum(found, 0)
        return RouterTable((found[0] / 1e3).round(4), (found[1] / 60).round(4), far_destinations)

    def _reply(self, path: str) -> Any:
        """Tries again after a fault that may pass."""
        for pause in (0, *RETRY_PAUSES):
            time.sleep(pause)
            try:
                status, body = self._get(path)
            except TimeoutError:
                reason = f"it did not answer within {TIMEOUT_SECONDS:g} seconds"
            except (OSError, HTTPException, UnicodeError):
                reason = "it cannot be reached"
            else:
                if status < HTTPStatus.INTERNAL_SERVER_ERROR and status != 429:
                    return _content(status, body)
                reason = f"it answered with error {status}"
        raise _failure(reason)

    def _get(self, path: str) -> tuple[int, bytes]:
        """No proxy and no redirection, so the branches' positions go to this server alone."""
        kind = HTTPSConnection if self._address.scheme == "https" else HTTPConnection
        deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        with closing(kind(self._address.netloc, timeout=TIMEOUT_SECONDS)) as connection:
            connection.request("GET", path, headers={"User-Agent": "mfa"})
            with connection.getresponse() as response:
                while len(body) < _LARGEST_REPLY and (more := response.read1(1 << 16)):
                    body += more
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length and len(body) < _LARGEST_REPLY:
                    raise ConnectionError("The answer was cut short.")
                return response.status, bytes(body)


def _content(status: int, body: bytes) -> Any:
    if status in _TOO_LONG:
        raise _TooBigError
    try:
        content = json.loads(body)
        code = content["code"]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise _failure(f"its answer (status {status}) is not that of an OSRM server") from error
    if code == "TooBig":
        raise _TooBigError
    if code != "Ok":
        raise _failure(f"it refused the request as {quote(code)}")
    return content


def _failure(reason: str) -> RouterError:
    return RouterError(
        f"The router gave no distances: {reason}. Nothing has been changed. Check that it is "
        "running and try again, or do without it."
    )
