"""Serves the page and carries its messages. It runs in a thread of its own.

A page can move a chair. So it is served on loopback unless one more address is asked for, the page
and its socket need the run's token, and the socket must come from the page's own origin.
"""

import asyncio
import json
import os
import secrets
import threading
from collections.abc import Awaitable, Callable, Collection, Coroutine, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from aiohttp import WSMsgType, web

from wheelchair_common.errors import InputError
from wheelchair_common.node import PAGE_TOKEN
from wheelchair_console import speech
from wheelchair_console.encoding import to_json

STATIC = Path(__file__).parent / "static"
REPORT_FRAME = STATIC / "report_frame.html"
LOOPBACK_NAMES = ("127.0.0.1", "localhost")
MAX_PAGES = 8
MAX_MESSAGE_BYTES = 4096
MAX_BACKLOG = 200
FAREWELL_S = 1.0
HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


REPORT_POLICY = (
    "sandbox allow-scripts allow-downloads; default-src 'none'; img-src data:; "
    "script-src 'unsafe-inline'; style-src 'unsafe-inline'"
)


@dataclass(frozen=True)
class PageMessage:
    page: int
    """Counts the connections."""
    kind: str
    data: dict[str, Any]


class PageServer:
    def __init__(
        self,
        port: int,
        clock: Callable[[], float],
        on_message: Callable[[PageMessage], None],
        second_address: str = "",
        more_files: Mapping[str, Path] | None = None,
    ) -> None:
        """`clock` answers a page's pings, and `on_message` is called in the server's thread."""
        self._clock = clock
        self._on_message = on_message
        self._token = os.environ.get(PAGE_TOKEN) or secrets.token_urlsafe(16)
        self.reports: tuple[str, ...] = ()
        """The files that `/report/N` serves."""
        self.camera: Callable[[], tuple[bytes, object]] | None = None
        """Gives `/camera` a JPEG and its projection, or raises `InputError`."""
        self._numbers = count(1)
        self._outboxes: dict[web.WebSocketResponse, asyncio.Queue[str]] = {}
        self._operators: set[web.WebSocketResponse] = set()
        self._kept: dict[str, tuple[str, Collection[web.WebSocketResponse]]] = {}
        """For each kind of state: its text, and the pages that it is for."""
        self._hosts = {*LOOPBACK_NAMES, second_address} - {""}
        self._loop = asyncio.new_event_loop()
        app = web.Application(middlewares=[self._guard])
        files = {f"/static/{path.relative_to(STATIC)}": path for path in STATIC.rglob("*.*")}
        files |= {"/": STATIC / "index.html", "/operator": STATIC / "operator.html"}
        files |= more_files or {}
        app.add_routes([web.get(route, partial(_file, path)) for route, path in files.items()])
        app.add_routes([web.get("/socket", self._socket), web.get("/camera", self._camera)])
        app.add_routes(
            [web.get(r"/report/{n:\d{1,3}}", self._report), web.post("/speech", _speech)]
        )
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.2)
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._run(self._runner.setup())
        self._port = self._listen(LOOPBACK_NAMES[0], port)
        if second_address and second_address not in LOOPBACK_NAMES:
            self._listen(second_address, self._port)

    def _run(self, step: Coroutine[Any, Any, None]) -> None:
        """In the server's thread, since the caller's may have an event loop of its own."""
        asyncio.run_coroutine_threadsafe(step, self._loop).result()

    def _listen(self, host: str, port: int) -> int:
        try:
            self._run(web.TCPSite(self._runner, host, port).start())
        except OSError as error:
            self.close()
            cause = os.strerror(error.errno or 0).lower()
            raise InputError(f"cannot serve the page at {host}, port {port}: {cause}") from error
        return int(self._runner.addresses[0][1])

    def address(self, path: str = "/", host: str = LOOPBACK_NAMES[0]) -> str:
        return f"http://{host}:{self._port}{path}?token={self._token}"

    @property
    def is_open(self) -> bool:
        """Whether any page is."""
        return bool(self._outboxes)

    @property
    def has_operator(self) -> bool:
        return bool(self._operators)

    def show(self, kind: str, data: object, *, operator_only: bool = False) -> None:
        """Send a state to the pages that are open now, and to those that open later."""
        audience = self._operators if operator_only else self._outboxes
        self._loop.call_soon_threadsafe(self._keep, kind, to_json(kind, data), audience)

    def tell(self, kind: str, data: object, *, operator_only: bool = False) -> None:
        """Send an event to the pages that are open now."""
        audience = self._operators if operator_only else self._outboxes
        self._loop.call_soon_threadsafe(self._send, to_json(kind, data), audience)

    def close(self) -> None:
        self._run(self._see_off())
        self._run(self._runner.cleanup())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    async def _see_off(self) -> None:
        """Each page hangs up by itself, once it has read all that was sent. If the server did,
        a slow page would lose the words that tell the run's end from a lost link."""
        self._keep("goodbye", to_json("goodbye", True), self._outboxes)
        deadline = self._loop.time() + FAREWELL_S
        while self._outboxes and self._loop.time() < deadline:
            await asyncio.sleep(0.02)

    def _keep(self, kind: str, text: str, audience: Collection[web.WebSocketResponse]) -> None:
        self._kept[kind] = text, audience
        self._send(text, audience)

    def _send(self, text: str, audience: Iterable[web.WebSocketResponse]) -> None:
        for outbox in (self._outboxes[socket] for socket in audience):
            if outbox.qsize() >= MAX_BACKLOG:  # a frozen page must not fill our memory
                outbox.get_nowait()
            outbox.put_nowait(text)

    @web.middleware
    async def _guard(
        self, request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
    ) -> web.StreamResponse:
        if request.host.partition(":")[0] not in self._hosts:  # as after DNS rebinding
            raise web.HTTPForbidden(text="This page is not served under that name.")
        token = request.query.get("token", "").encode(errors="replace")
        is_public = request.path.startswith("/static/")
        if not is_public and not secrets.compare_digest(token, self._token.encode()):
            raise web.HTTPForbidden(text="Open the whole address that the terminal shows.")
        response = await handler(request)
        if not response.prepared:
            response.headers.update(HEADERS | dict(response.headers))
        return response

    async def _report(self, request: web.Request) -> web.StreamResponse:
        for path in self.reports[int(request.match_info["n"]) :][:1]:
            return web.FileResponse(path, headers={"Content-Security-Policy": REPORT_POLICY})
        raise web.HTTPNotFound(text="There is no such report.")

    async def _camera(self, _request: web.Request) -> web.StreamResponse:
        """Without a picture it answers with the reason, as text."""
        if self.camera is None:
            raise web.HTTPNotFound(text="This run has no camera.")
        try:
            jpeg, projection = await asyncio.to_thread(self.camera)
        except InputError as error:
            return web.Response(text=str(error))
        headers = {"Projection": json.dumps(projection)}
        return web.Response(body=jpeg, content_type="image/jpeg", headers=headers)

    async def _socket(self, request: web.Request) -> web.StreamResponse:
        if request.headers.get("Origin") != f"http://{request.host}":
            raise web.HTTPForbidden(text="Only the run's own pages may connect.")
        if len(self._outboxes) >= MAX_PAGES:
            raise web.HTTPTooManyRequests(text=f"At most {MAX_PAGES} pages may be open.")
        socket = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, compress=False)
        await socket.prepare(request)
        outbox = self._outboxes[socket] = asyncio.Queue()
        if request.query.get("role") == "operator":
            self._operators.add(socket)
        for text, audience in self._kept.values():
            if socket in audience:
                outbox.put_nowait(text)
        sending = asyncio.create_task(_drain(outbox, socket))
        page = next(self._numbers)
        try:
            async for frame in socket:
                if frame.type is WSMsgType.TEXT and (message := _parse(page, frame.data)):
                    self._receive(message, outbox)
        finally:
            del self._outboxes[socket]
            self._operators.discard(socket)
            sending.cancel()
            self._on_message(PageMessage(page, "closed", {}))
        return socket

    def _receive(self, message: PageMessage, outbox: asyncio.Queue[str]) -> None:
        if message.kind != "ping":
            self._on_message(message)
        elif outbox.qsize() < MAX_BACKLOG:
            outbox.put_nowait(to_json("pong", message.data | {"clock": self._clock()}))


async def _file(path: Path, _request: web.Request) -> web.StreamResponse:
    policy = {"Content-Security-Policy": REPORT_POLICY} if path == REPORT_FRAME else {}
    return web.FileResponse(path, headers=policy)


async def _speech(request: web.Request) -> web.StreamResponse:
    """The body is the text."""
    text = (await request.read()).decode(errors="replace")
    language = request.query.get("language", "")
    try:
        sound = await asyncio.to_thread(speech.synthesise, text, language)
    except InputError as error:
        raise web.HTTPUnprocessableEntity(text=str(error)) from error
    return web.Response(body=sound, content_type="audio/wav")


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
