"""The server refuses a wrong token, host, origin or path, on its socket too."""

import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit

import pytest

from support import cli, process

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
POLLING = "/_nicegui_ws/socket.io/?EIO=4&transport=polling"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def ask(served):
    """Gives the status, the headers and the body. TOKEN and PORT stand for the server's own."""
    address = urlsplit(served.address)
    token = parse_qs(address.query)["token"][0]

    def filled(text):
        text = text.replace("TOKEN", token).replace("SHORT", token[:-1])
        return text.replace("PORT", str(address.port))

    def ask(path, **headers):
        with closing(HTTPConnection("127.0.0.1", address.port, timeout=120)) as connection:
            given = {name: filled(value) for name, value in headers.items()}
            connection.request("GET", filled(path), headers=given)
            response = connection.getresponse()
            body = b"" if response.status == 101 else response.read()
            return response.status, response.headers, body.decode(errors="replace")

    return ask


def test_the_printed_address_gives_the_page(served, ask):
    assert served.address.startswith("http://127.0.0.1:")
    status, headers, body = ask("/?token=TOKEN")
    assert status == 200
    assert "gpss studio" in body
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert "Set-Cookie" not in headers
    assert ask("/?token=TOKEN", Host="localhost:PORT")[0] == 200


@pytest.mark.parametrize(
    "path",
    ["/", "/?token=", "/?token=SHORT", "/?token=TOKEN0", "/?token=%C3%A9", "/SHORT/", POLLING],
)
def test_a_wrong_token_is_refused(ask, path):
    status, _, body = ask(path)
    assert status == 403
    assert "_nicegui" not in body


@pytest.mark.parametrize("host", ["other.test:PORT", "127.0.0.1.other.test:PORT", "127.0.0.1", ""])
def test_a_wrong_host_is_refused(ask, host):
    assert ask("/?token=TOKEN", Host=host)[0] == 403
    assert ask(f"/TOKEN{SOCKET}", Host=host, Origin=f"http://{host}", **UPGRADE)[0] == 403


@pytest.mark.parametrize(
    "origin", ["http://other.test", "http://127.0.0.1:1", "https://127.0.0.1:PORT", "null"]
)
def test_a_wrong_origin_is_refused(ask, origin):
    assert ask("/?token=TOKEN", Origin=origin)[0] == 403
    assert ask(f"/TOKEN{POLLING}", Origin=origin)[0] == 403
    assert ask(f"/TOKEN{SOCKET}", Origin=origin, **UPGRADE)[0] == 403


def test_the_socket_needs_the_token_and_an_origin(ask):
    own = "http://127.0.0.1:PORT"
    assert ask(f"/TOKEN{SOCKET}", Origin=own, **UPGRADE)[0] == 101
    assert ask(f"/TOKEN{SOCKET}", **UPGRADE)[0] == 403
    assert ask(SOCKET, Origin=own, **UPGRADE)[0] == 403
    assert ask(f"/SHORT{SOCKET}", Origin=own, **UPGRADE)[0] == 403


@pytest.mark.parametrize("path", ["inside.gps", "../secret.gps", "%2e%2e/secret.gps", "docs"])
def test_no_file_is_served_by_its_path(served, ask, path):
    (served.folder / "inside.gps").write_text("; inside the folder\n")
    status, _, body = ask(f"/TOKEN/{path}")
    assert status == 404
    assert "the folder" not in body


def test_it_listens_on_loopback_alone():
    from gpss.studio.server import listening_socket

    with listening_socket(0) as listening:
        assert listening.getsockname()[0] == "127.0.0.1"


def test_a_port_in_use_is_an_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = process("studio", tmp_path, "--no-browser", "--port", taken.getsockname()[1])
    assert (done.returncode, done.stdout) == (1, "")
    assert "gpss explain studio-port" in done.stderr


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    done = cli("studio", "--no-browser")
    assert done.exit_code == 1
    assert 'pip install "gpss[studio]"' in done.stderr


def test_a_folder_that_does_not_exist_is_an_error(tmp_path):
    done = cli("studio", tmp_path / "nowhere" / "shop.gps", "--no-browser")
    assert done.exit_code == 1
    assert "nowhere" in done.stderr
