"""The page can move a chair, so only the page itself may talk to its server."""

import asyncio
import queue
import time
from contextlib import closing

import aiohttp
import pytest
from yarl import URL

from wheelchair_common.errors import InputError
from wheelchair_common.topics.selection import Stimulus
from wheelchair_console.presenter import Presenter
from wheelchair_console.server import PageServer


@pytest.fixture
def heard():
    return queue.Queue()


@pytest.fixture
def server(heard):
    server = PageServer(0, time.monotonic, heard.put)
    yield server
    server.close()


def get(url, **headers):
    async def status():
        async with aiohttp.ClientSession() as session, session.get(url, headers=headers) as answer:
            return answer.status

    return asyncio.run(status())


def talk(server, texts, token=None, origin=None):
    """Send some texts and then a ping, and return what came back before its answer."""
    url = URL(server.address())

    async def converse():
        address = url.with_path("/socket").with_query(token=token or url.query["token"])
        async with (
            aiohttp.ClientSession() as session,
            session.ws_connect(address, origin=origin or str(url.origin())) as socket,
        ):
            for text in (*texts, '{"kind": "ping", "data": {}}'):
                await socket.send_str(text)
            answers = []
            while (answer := await socket.receive_json())["kind"] != "pong":
                answers.append(answer)
            return answers

    return asyncio.run(converse())


def test_the_page_needs_the_token_and_a_loopback_name(server):
    url = URL(server.address())
    assert (url.host, get(url)) == ("127.0.0.1", 200)
    assert get(url.with_query(None)) == get(url.with_query(token="zoë")) == 403
    assert get(url, Host="rebound.example") == 403


@pytest.mark.parametrize(
    "stranger", [{"token": "guess"}, {"origin": "http://other.example"}, {"origin": "null"}]
)
def test_the_socket_needs_the_token_and_the_pages_own_origin(server, heard, stranger):
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        talk(server, ['{"kind": "arm", "data": {}}'], **stranger)
    assert heard.empty()


def test_junk_from_a_page_is_skipped_and_its_closing_is_noticed(server, heard):
    talk(server, ["{", "[]", '{"kind": 1}', "[" * 3000, '{"kind": "stop", "data": {}}'])
    assert [heard.get(timeout=10).kind for _ in range(2)] == ["stop", "closed"]


def test_a_page_that_opens_late_gets_the_state_but_no_old_events_nor_the_operators(server):
    server.show("gate", {"armed": False})
    server.show("gate", {"armed": True})
    server.tell("present", {})
    server.show("whole_map", {}, operator_only=True)
    assert talk(server, []) == [{"kind": "gate", "data": {"armed": True}}]


def test_a_second_address_is_served_only_when_asked_for_and_still_needs_the_token(server, heard):
    with pytest.raises(aiohttp.ClientConnectorError):
        get(server.address("/operator", "127.0.0.2"))
    with closing(PageServer(0, time.monotonic, heard.put, "127.0.0.2")) as shared:
        url = URL(shared.address("/operator", "127.0.0.2"))
        assert (get(url), get(url.with_query(None))) == (200, 403)


def test_a_port_that_is_taken_is_named(server):
    port = URL(server.address()).port
    with pytest.raises(InputError, match=f"port {port}"):
        PageServer(port, time.monotonic, print)


def test_only_the_presenting_page_is_believed_and_only_once():
    presenter = Presenter()
    for page in (1, 2):
        presenter.on_frame(page, 10.0)
    presenter.ask(Stimulus(7, 1, 3, (2, 7), 10.15, 0.1), 10.0)
    assert presenter.on_shown(2, 7, 10.16, 10.2) is None
    assert presenter.on_shown(1, 7, float("nan"), 10.2) is None
    assert presenter.on_shown(1, 7, 10.17, 10.2) == Stimulus(7, 1, 3, (2, 7), 10.17, 0.1)
    assert presenter.on_shown(1, 7, 10.17, 10.2) is None
    presenter.on_hidden(1)
    assert presenter.page(10.3) == 2
    assert presenter.page(11.0) is None
