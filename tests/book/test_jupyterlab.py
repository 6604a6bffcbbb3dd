"""A real JupyterLab on loopback, used as a reader would use it."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PATIENCE = 180_000  # milliseconds


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    for folder in ("book", "notebooks"):  # copies, since JupyterLab saves as it goes
        shutil.copytree(ROOT / folder, home / folder)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    private = ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR")
    environment = {name: str(home / f".{name}") for name in private}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", f"--port={port}", "--LabApp.news_url=None"]
    command += ["--LabApp.extension_manager=readonly", "--expose-app-in-browser"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(
        command, cwd=home, env=os.environ | environment | {"JUPYTER_TOKEN": token}
    ) as process:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", token
        finally:
            process.terminate()


@pytest.fixture
def run(browser, server):
    """Opens a file the default way, runs all its cells, and gives the page."""
    address, token = server
    context = browser.new_context(viewport={"width": 1300, "height": 1000})
    context.set_default_timeout(PATIENCE)
    page = context.new_page()
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())

    def go(path):
        page.goto(
            f"{address}/lab/workspaces/{Path(path).stem}/tree/{path}?token={token}"
        )
        kernel = "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(f"window.jupyterapp && {kernel}?.status === 'idle'")
        assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        return page

    yield go
    page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    context.close()


def scroll_to(page, text):
    """Bring the first code cell with this text on screen, which makes it render."""
    page.evaluate(
        """async text => {
          const notebook = jupyterapp.shell.currentWidget.content;
          const wanted = cell => cell.model.type === "code"
            && cell.model.sharedModel.getSource().includes(text);
          await notebook.scrollToItem(notebook.widgets.findIndex(wanted), "end");
        }""",
        text,
    )


@pytest.mark.parametrize(
    "path",
    [
        "book/papers/kennedy-porosity.md",
        *[
            f"notebooks/{lab.name}"
            for lab in sorted(ROOT.glob("notebooks/*.ipynb"))[:1]
        ],
    ],
)
def test_a_slider_changes_its_figure(run, path):
    page = run(path)
    scroll_to(page, "explore.explorer(")
    box = page.locator(".widget-vbox:has(.noUi-handle)").first
    picture = box.locator("img")
    before = picture.get_attribute("src")
    box.locator(".noUi-handle").first.press("ArrowRight")
    expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE)


def test_a_chapter_computes_the_numbers_in_its_prose(run):
    page = run("book/papers/kennedy-porosity.md")
    scroll_to(page, "plots.core(core)")
    sentence = page.locator("p", has_text="enlarged it and read off").first
    expect(sentence).to_contain_text(
        re.compile(r"read off\s+72\s+points"), timeout=PATIENCE
    )


def test_an_uploaded_core_is_fitted(run, tmp_path):
    rows = [(10 + 2 * i, 1.02 if i % 2 else 0.98) for i in range(11)]
    lines = [f"P{p};{p};{k * (p / 100) ** -2.5:.3f}".replace(".", ",") for p, k in rows]
    made_up = tmp_path / "made-up.csv"
    made_up.write_text("\n".join(["Plug;Porosity (%);FF", *lines]))
    page = run("book/practice/your-core.md")
    scroll_to(page, "explore.upload(")
    with page.expect_file_chooser() as chooser:
        page.locator("button.widget-upload").first.click()
    chooser.value.set_files(made_up)
    results = page.locator(".jp-OutputArea:has(button.widget-upload)").first
    expect(results).to_contain_text("11 plugs", timeout=PATIENCE)
    expect(results).to_contain_text(re.compile(r"2\.(49|50)"), timeout=PATIENCE)
