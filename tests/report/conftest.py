"""Makes reports with the binary named by PSPAN and opens them in headless Chromium."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
PSPAN = Path(os.environ.get("PSPAN", ROOT / "target/debug/pspan")).resolve()


@pytest.fixture(scope="session")
def pspan():
    def run(*arguments):
        command = [PSPAN, *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    return run


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("the report tests need chromium on PATH")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture
def report(pspan, browser, tmp_path):
    """Opens the report of a command. An error, an alert or a request for another file fails the test."""
    path = tmp_path / "report.html"
    context = browser.new_context(viewport={"width": 1360, "height": 900}, offline=True)
    faults = []

    def open_report(*arguments):
        pspan(*arguments, "-o", path)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.partition("#")[0] == path.as_uri() or faults.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_report
    context.close()
    assert faults == []


@pytest.fixture
def chains(tmp_path):
    """Writes a JSON Lines file from names and the transition labels of each net, which form a sequence."""

    def write(nets, stem="nets"):
        lines = []
        for name, labels in nets.items():
            steps = range(len(labels))
            arcs = [(f"p{step}", f"t{step}") for step in steps] + [(f"t{step}", f"p{step + 1}") for step in steps]
            net = {
                "name": name,
                "places": [{"id": f"p{step}"} for step in range(len(labels) + 1)],
                "transitions": [{"id": f"t{step}", "label": label} for step, label in enumerate(labels)],
                "arcs": [{"source": source, "target": target} for source, target in arcs],
            }
            lines.append(json.dumps(net) + "\n")
        path = tmp_path / f"{stem}.jsonl"
        path.write_text("".join(lines))
        return path

    return write
