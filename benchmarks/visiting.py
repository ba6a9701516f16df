"""A visitor without a browser: it sends the server the messages that a page would."""

from __future__ import annotations

import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect


class Tab:
    def __init__(self, socket: ClientConnection, query: str, page: str) -> None:
        self.socket, self.query, self.page = socket, query, page
        # By widget id, as last drawn, each with the fragment that it is in.
        self.widgets: dict[str, tuple[Any, str]] = {}
        self.figures: list[str] = []
        self.polling = ""
        self._cached: set[str] = set()
        self._moves = 0

    async def rerun(self, *states: WidgetState, fragment: str = "") -> None:
        """Returns once the whole answer has arrived."""
        request = BackMsg()
        client = request.rerun_script
        client.query_string, client.page_name, client.fragment_id = self.query, self.page, fragment
        client.widget_states.widgets.extend(states)
        client.cached_message_hashes.extend(self._cached)
        await self.socket.send(request.SerializeToString())
        self.figures = []
        while True:
            message = ForwardMsg.FromString(await self.socket.recv(decode=False))
            if not message.HasField("script_finished"):
                self._take(message)
            elif message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return

    def _take(self, message: ForwardMsg) -> None:
        if message.metadata.cacheable:
            self._cached.add(message.hash)
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        if message.HasField("auto_rerun"):
            self.polling = message.auto_rerun.fragment_id
        if kind := message.delta.new_element.WhichOneof("type"):
            element = getattr(message.delta.new_element, kind)
            if kind == "exception":
                raise RuntimeError("The page failed. The server's log says why.")
            if kind == "metric":
                self.figures.append(element.body)
            elif kind in ("button", "number_input", "bidi_component"):
                self.widgets[element.id] = element, message.delta.fragment_id

    def labelled(self, label: str) -> str:
        found = self.widgets.items()
        return next(key for key, (each, _) in found if getattr(each, "label", "").startswith(label))

    def keyed(self, key: str) -> str:
        return next(each for each in self.widgets if each.endswith(f"-{key}"))

    async def drag(self, center: int, latitude: float, longitude: float) -> None:
        self._moves += 1
        widget = self.keyed("network")
        moves = {"moves": [["tab", self._moves, center, latitude, longitude]]}
        state = WidgetState(id=widget, json_value=json.dumps(moves))
        await self.rerun(state, fragment=self.widgets[widget][1])


@asynccontextmanager
async def opened(port: int, query: str, page: str = "") -> AsyncIterator[Tab]:
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    options: dict[str, Any] = {"max_size": None, "proxy": None, "ping_interval": None}
    async with connect(address, open_timeout=60, **options) as socket:
        tab = Tab(socket, query, page)
        await tab.rerun()
        yield tab
