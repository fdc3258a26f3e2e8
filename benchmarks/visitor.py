"""A visitor with no browser. It speaks Streamlit's own protocol, so that fifty of them cost the machine little."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets.asyncio.client import ClientConnection, connect

_ENDED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


class Visitor:
    def __init__(self, line: ClientConnection, link: str) -> None:
        self._line, self._query, self._page, self._fragment = line, f"p={link}", "", ""
        self.sliders: dict[str, Slider] = {}
        self.values: dict[str, float] = {}
        self.shown: list[str] = []  # the last run's text and figures
        # For each fragment that waits for a study in the background: when it next asks, and how often.
        self._timers: dict[str, tuple[float, float]] = {}
        self.received = 0  # bytes

    async def ask(self, fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash, state.fragment_id = self._query, self._page, fragment
        for name, value in self.values.items():
            state.widget_states.widgets.add(id=self.sliders[name].id).double_array_value.data.append(value)
        await self._line.send(message.SerializeToString())

    async def answer(self) -> None:
        async for content in self._line:
            message = ForwardMsg.FromString(content)
            self.received += len(content)
            match message.WhichOneof("type"):
                case "new_session":
                    self.shown = []
                case "stop_auto_rerun":
                    for fragment in message.stop_auto_rerun.fragment_ids:
                        self._timers.pop(fragment, None)
                case "auto_rerun":
                    every_s = message.auto_rerun.interval
                    self._timers[message.auto_rerun.fragment_id] = (time.perf_counter() + every_s, every_s)
                case "navigation":
                    self._page = message.navigation.page_script_hash
                case "page_info_changed":
                    self._query = message.page_info_changed.query_string
                case "delta":
                    self._draw(message)
                case "script_finished" if message.script_finished in _ENDED:
                    return

    def _draw(self, message: ForwardMsg) -> None:
        element = message.delta.new_element
        match element.WhichOneof("type"):
            case "slider":
                name, slider = element.slider.label.partition(" (")[0], element.slider
                self.sliders[name], self._fragment = slider, message.delta.fragment_id
                self.values[name] = slider.value[0] if slider.set_value else self.values.get(name, slider.default[0])
            case "markdown" | "alert" as kind:
                self.shown.append(getattr(element, kind).body)
            case "html":
                self.shown.append(element.html.body)
            case "exception":
                raise RuntimeError(element.exception.message)

    async def idle(self, seconds: float) -> None:
        """As a browser does, it asks now and then whether the doubts and the options are ready."""
        end_s = time.perf_counter() + seconds
        while self._timers and seconds > 0 and min(self._timers.values())[0] < end_s:
            next_s, every_s = self._timers[fragment := min(self._timers, key=self._timers.__getitem__)]
            await asyncio.sleep(next_s - time.perf_counter())
            self._timers[fragment] = (time.perf_counter() + every_s, every_s)
            await self.ask(fragment)
            await self.answer()
        await asyncio.sleep(end_s - time.perf_counter())

    @property
    def is_waiting(self) -> bool:
        return bool(self._timers)

    async def move(self, name: str, value: float) -> float:
        """Seconds until the whole answer is in."""
        began, self.values[name] = time.perf_counter(), value
        await self.ask(self._fragment)
        await self.answer()
        return time.perf_counter() - began


@asynccontextmanager
async def visiting(url: str, link: str) -> AsyncIterator[Visitor]:
    address = f"{url.replace('http', 'ws', 1)}_stcore/stream"
    async with connect(address, subprotocols=["streamlit"], max_size=None, proxy=None, ping_interval=None) as line:
        visitor = Visitor(line, link)
        await visitor.ask()
        await visitor.answer()
        yield visitor
