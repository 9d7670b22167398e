"""The manual's examples run, in the order in which each page gives them."""

import os
import re
import runpy
from pathlib import Path

import mlflow
import pytest

import ebullio
from tests import shown_output

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(csv|python|sh|console)(?: title="(.*)")?\n([\s\S]*?)^```', re.MULTILINE)

# An `sh` block shows no output, so it need only run. At their defaults these two take a minute.
SMALLER = {"train": " --trees 10", "tabulate": " --size 20000"}


@pytest.fixture(autouse=True)
def _mlflow_as_it_was():
    """An example points MLflow at its own store, for the whole process."""
    yield
    mlflow.set_registry_uri(None)
    os.environ.pop("MLFLOW_REGISTRY_URI", None)


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, fetching):
    return [block for block in BLOCK.findall(text_of(page)) if ("data fetch" in block[2]) == fetching]


def pages(fetching):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, fetching)], ids=name_of)


def run(kind, title, content, cli):
    if title:
        Path(title).write_text(content, encoding="utf-8")
    elif kind == "python":
        exec(compile(content, "example", "exec"), {})
    elif kind == "console":
        for command, shown in shown_output.sessions(content):
            outcome = cli(command)
            assert outcome.code == 0, f"{command}\n{outcome.err}"
            if shown:
                shown_output.check(command, shown, outcome.out)
    else:
        for line in content.replace("\\\n", " ").splitlines():
            command = line.removeprefix("ebullio ").partition(" # ")[0]
            outcome = cli(command + SMALLER.get(command.split()[0], ""))
            assert outcome.code == 0, f"{line}\n{outcome.err}"


@pages(fetching=False)
def test_the_examples_run(page, cli):
    for block in blocks(page, fetching=False):
        run(*block, cli)


@pages(fetching=True)
def test_the_examples_on_public_data_run_from_a_mirror(page, cli, measured):
    for kind, title, content in blocks(page, fetching=True):
        run(kind, title, content.replace("data fetch", f'data fetch --mirror "{measured / "original"}"'), cli)


@pytest.mark.parametrize("shown", ["h 1,200 W/m2K", "… 1,235 …", "q 1,234 …", "h 1,234"])
def test_output_that_differs_from_a_page_is_noticed(shown):
    shown_output.check("predict", "h … W/m2K", "h  1,234 W/m2K")
    with pytest.raises(AssertionError):
        shown_output.check("predict", shown, "h  1,234 W/m2K")


def test_generated_pages_are_current(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    for name, page in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert text_of(ROOT / "docs" / "reference" / name) == page(), "run docs/generate.py"


def test_the_reference_has_everything_that_is_exported():
    described = re.findall(r"^(?:###|\|) `(\w+)`", text_of(ROOT / "docs" / "reference" / "api.md"), re.MULTILINE)
    assert set(ebullio.__all__) - set(described) == {"__version__"}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./]+)(?:#([\w-]+))?\)", text_of(page)):
        assert (page.parent / target).is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
