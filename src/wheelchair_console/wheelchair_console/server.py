"""Serves the page and carries its messages. It runs in a thread of its own.

The page can move a chair. So it is served on loopback only, the page and its socket need the
run's token, and the socket must come from the page's own origin.
"""

import asyncio
import json
import secrets
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from aiohttp import WSMsgType, web

from wheelchair_common.errors import InputError
from wheelchair_console.encoding import to_json

STATIC = Path(__file__).parent / "static"
LOOPBACK_NAMES = ("127.0.0.1", "localhost")
MAX_PAGES = 8
MAX_MESSAGE_BYTES = 4096
MAX_BACKLOG = 200
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


@dataclass(frozen=True)
class PageMessage:
    page: int
    """Counts the connections."""
    kind: str
    data: dict[str, Any]


class PageServer:
    def __init__(
        self, port: int, clock: Callable[[], float], on_message: Callable[[PageMessage], None]
    ) -> None:
        """`clock` answers a page's pings, and `on_message` is called in the server's thread."""
        self._clock = clock
        self._on_message = on_message
        self._token = secrets.token_urlsafe(16)
        self._numbers = count(1)
        self._outboxes: dict[web.WebSocketResponse, asyncio.Queue[str]] = {}
        self._kept: dict[str, str] = {}
        self._loop = asyncio.new_event_loop()
        app = web.Application(middlewares=[self._guard])
        app.add_routes([web.get("/", self._page), web.get("/socket", self._socket)])
        app.router.add_static("/static", STATIC, follow_symlinks=True)  # colcon may install links
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        self._loop.run_until_complete(self._runner.setup())
        try:
            self._loop.run_until_complete(web.TCPSite(self._runner, "127.0.0.1", port).start())
        except OSError as error:
            self._loop.close()
            raise InputError(f"screen.port: cannot listen on port {port}; is it taken?") from error
        self.address = f"http://127.0.0.1:{self._runner.addresses[0][1]}/?token={self._token}"
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    @property
    def watched(self) -> bool:
        return bool(self._outboxes)

    def show(self, kind: str, data: object) -> None:
        """Send a state to every page, and to those that open later."""
        self._loop.call_soon_threadsafe(self._broadcast, kind, to_json(kind, data), True)

    def tell(self, kind: str, data: object) -> None:
        """Send an event to the pages that are open now."""
        self._loop.call_soon_threadsafe(self._broadcast, kind, to_json(kind, data), False)

    def close(self) -> None:
        asyncio.run_coroutine_threadsafe(self._runner.cleanup(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _broadcast(self, kind: str, text: str, keep: bool) -> None:
        if keep:
            self._kept[kind] = text
        for outbox in self._outboxes.values():
            if outbox.qsize() >= MAX_BACKLOG:  # a frozen page must not fill our memory
                outbox.get_nowait()
            outbox.put_nowait(text)

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        if request.host.partition(":")[0] not in LOOPBACK_NAMES:  # as after DNS rebinding
            raise web.HTTPForbidden(text="This page is served to this machine only.")
        token = request.query.get("token", "").encode(errors="replace")
        is_public = request.path.startswith("/static/")
        if not is_public and not secrets.compare_digest(token, self._token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that the terminal shows.")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(HEADERS)
        return response

    async def _page(self, _request: web.Request) -> web.StreamResponse:
        return web.FileResponse(STATIC / "index.html")

    async def _socket(self, request: web.Request) -> web.StreamResponse:
        if request.headers.get("Origin") != f"http://{request.host}":
            raise web.HTTPForbidden(text="Only the rider's page may connect.")
        if len(self._outboxes) >= MAX_PAGES:
            raise web.HTTPTooManyRequests(text=f"At most {MAX_PAGES} pages may be open.")
        socket = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, compress=False)
        await socket.prepare(request)
        outbox = self._outboxes[socket] = asyncio.Queue()
        for text in self._kept.values():
            outbox.put_nowait(text)
        sending = asyncio.create_task(_drain(outbox, socket))
        page = next(self._numbers)
        try:
            async for frame in socket:
                if frame.type is WSMsgType.TEXT and (message := _parse(page, frame.data)):
                    self._receive(message, outbox)
        finally:
            del self._outboxes[socket]
            sending.cancel()
            self._on_message(PageMessage(page, "hidden", {}))
        return socket

    def _receive(self, message: PageMessage, outbox: asyncio.Queue[str]) -> None:
        if message.kind != "ping":
            self._on_message(message)
        elif outbox.qsize() < MAX_BACKLOG:
            outbox.put_nowait(to_json("pong", message.data | {"clock": self._clock()}))


async def _drain(outbox: asyncio.Queue[str], socket: web.WebSocketResponse) -> None:
    with suppress(ConnectionError):
        while True:
            await socket.send_str(await outbox.get())


def _parse(page: int, text: str) -> PageMessage | None:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        return None
    match content:
        case {"kind": str(kind), "data": dict(data)}:
            return PageMessage(page, kind, data)
    return None
