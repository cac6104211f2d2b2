"""The manual, run as it is written.

The blocks of a page run in order, in a copy of the samples. A `text` block straight after one is its output, where a
line `…` stands for any lines. A block marked `sh NAME` is saved as that file.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted(
    str(page.relative_to(ROOT))
    for glob in ["*.md", "data/*.md", "docs/**/*.md", "examples/**/*.md"]
    for page in ROOT.glob(glob)
)
NIGHTLY = "docs/guides/nightly.md"
# Their commands are tests and benchmarks.
NOT_RUN = ["docs/architecture.md", "docs/performance.md"]
MOST_WORDS = 15_000
FENCE = re.compile(r"^```(\w*) ?(.*)\n((?s:.*?))^```\n(?:\n```text\n((?s:.*?))^```\n)?", re.MULTILINE)


class Block(NamedTuple):
    language: str
    file: str
    code: str
    output: str


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def commands_of(page):
    blocks = map(Block._make, FENCE.findall(text_of(page)))
    # `scripts/test` is what runs this file.
    return [block for block in blocks if block.language in RUNNERS and block.code != "scripts/test\n"]


def shows(shown, printed):
    lines = ["(?:.*\n)*?" if line == "…\n" else re.escape(line) for line in shown.splitlines(keepends=True)]
    return re.fullmatch("".join(lines), printed) is not None


class Reader:
    """Someone who has installed pspan, and types what a page says."""

    def __init__(self, home):
        self.folder, self.last_folder, programs = home / "checkout", home / "last-folder", home / "bin"
        for samples in ["data", "examples"]:
            shutil.copytree(ROOT / samples, self.folder / samples)
        programs.mkdir()
        (programs / "pspan").symlink_to(os.environ["PSPAN"])
        (programs / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
        (programs / "python").chmod(0o755)
        self.environment = os.environ | {"PATH": f"{programs}:{os.environ['PATH']}", "LC_COLLATE": "C"}

    def run(self, *command, status=0):
        done = subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8")
        assert done.returncode == status, f"{command[-1]}\n{done.stderr}"
        return done

    def shell(self, code):
        code = code.replace("cargo run --release --", "pspan")
        done = self.run("bash", "-e", "-o", "pipefail", "-c", f'{code}\npwd > "{self.last_folder}"')
        self.folder = Path(self.last_folder.read_text().rstrip("\n"))
        return done

    def python(self, code):
        return self.run("python", "-c", code)

    def cron(self, table):
        for line in table.splitlines():
            command = line.split(maxsplit=5)[5].replace("/srv/mining", ".")
            assert not re.search(r"(?<!\\)%", command), "cron takes a bare % for a line break"
            done = self.run("sh", "-c", command.replace("\\%", "%"))
            assert done.stdout + done.stderr == "", "cron would send mail"
        return done

    def follow(self, blocks):
        for block in blocks:
            if block.file:
                (self.folder / block.file).write_text(block.code)
                continue
            done = RUNNERS[block.language](self, block.code)
            assert "warning" not in done.stderr.lower(), f"{block.code}\n{done.stderr}"
            assert not block.output or shows(block.output, done.stdout), f"{block.code}\nprints\n{done.stdout}"


RUNNERS = {"sh": Reader.shell, "python": Reader.python, "crontab": Reader.cron}


@pytest.mark.parametrize("page", [page for page in PAGES if page not in NOT_RUN and commands_of(page)])
def test_commands_print_what_is_shown(page, tmp_path):
    Reader(tmp_path).follow(commands_of(page))


@pytest.mark.parametrize("page", ["README.md", *(page for page in PAGES if page.startswith("docs/guides/"))])
def test_no_block_of_a_guide_escapes_the_check(page):
    blocks = commands_of(page)
    checked = len(blocks) + sum(bool(block.output) for block in blocks) + text_of(page).count("\nscripts/test\n")
    assert any(block.output for block in blocks)
    assert text_of(page).count("```") == 2 * checked


def test_only_an_ellipsis_stands_for_other_lines():
    assert shows("a\n…\nd\n", "a\nb\nc\nd\n")
    assert not shows("a\n…\nd\n", "a\nb\nd\ne\n")
    assert not shows("a.\n", "ab\n")


def test_the_nightly_job_counts_only_what_is_new_and_keeps_its_result_on_failure(tmp_path, endless):
    reader = Reader(tmp_path)
    reader.follow(commands_of(NIGHTLY)[:2])
    folder, job = reader.folder, reader.folder / "nightly.sh"

    def night():
        reader.run("sh", job)
        record = json.loads((folder / "mine.json").read_text())
        return record["nets"], record["counted"]

    assert [night(), night()] == [(22, 22), (22, 0)]
    shutil.copy(folder / "models/hiring.pnml", folder / "models/rehiring.pnml")
    assert night() == (23, 1)
    published = (folder / "patterns.jsonl").read_bytes()

    (folder / "models/cut.pnml").write_text("<pnml><net>")
    assert "cut.pnml" in reader.run("sh", job, status=1).stderr
    assert json.loads((folder / "pack.json").read_text())["status"] == 1
    (folder / "models/cut.pnml").unlink()
    shutil.copy(endless.with_suffix(".jsonl"), folder / "models")
    job.write_text(job.read_text().replace("20% --closed", "2").replace("--time-limit 3600", "--time-limit 0.1"))
    reader.run("sh", job, status=3)
    assert (folder / "patterns.jsonl").read_bytes() == published


def links_of(page):
    """Each link within the project, as its file and its anchor."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", FENCE.sub("", text_of(page))):
        path, _, anchor = link.partition("#")
        yield ((ROOT / page).parent / path).resolve() if path else (ROOT / page).resolve(), anchor


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", text_of(page)), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    for target, anchor in links_of(page):
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_readme_leads_to_every_page():
    assert set((ROOT / "docs").resolve().rglob("*.md")) <= {target for target, _ in links_of("README.md")}


def test_the_manual_is_short():
    assert sum(len(text_of(page).split()) for page in PAGES) <= MOST_WORDS
