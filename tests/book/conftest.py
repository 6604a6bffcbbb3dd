import functools
import http.server
import threading
from pathlib import Path

import pytest

HTML = Path(__file__).parents[2] / "_build" / "html"


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def html():
    if not (HTML / "index.html").exists():
        pytest.fail("The book is not built. Run `make test`, which builds it first.")
    return HTML


@pytest.fixture(scope="module")
def site(html):
    """The built book, served on loopback from a subfolder, as on GitHub Pages."""
    handler = functools.partial(Quiet, directory=html.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/html/"
        server.shutdown()
