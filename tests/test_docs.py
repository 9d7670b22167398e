"""The manual's examples run, in the order in which each page gives them."""

import os
import re
import runpy
from pathlib import Path

import mlflow
import pytest

import ebullio

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(csv|python|sh|console)(?: title="(.*)")?\n([\s\S]*?)^```', re.MULTILINE)


@pytest.fixture(autouse=True)
def _mlflow_as_it_was():
    """An example points MLflow at its own store, for the whole process."""
    yield
    mlflow.set_registry_uri(None)
    os.environ.pop("MLFLOW_REGISTRY_URI", None)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name)
def test_the_examples_run(page, cli):
    for kind, title, content in BLOCK.findall(text_of(page)):
        lines = content.replace("\\\n", " ").splitlines()
        if title:
            Path(title).write_text(content, encoding="utf-8")
        elif kind == "python":
            exec(compile(content, page.name, "exec"), {})
        elif kind == "console":
            assert cli(lines[0].removeprefix("$ ebullio ")).out.splitlines() == lines[1:]
        else:
            for line in lines:
                run = cli(line.removeprefix("ebullio "))
                assert run.code == 0, f"{line}\n{run.err}"


def test_generated_pages_are_current(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    for name, page in runpy.run_path(str(ROOT / "docs" / "generate.py"))["PAGES"].items():
        assert text_of(ROOT / "docs" / name) == page(), "run docs/generate.py"


def test_the_reference_has_everything_that_is_exported():
    described = re.findall(r"^(?:###|\|) `(\w+)`", text_of(ROOT / "docs" / "reference.md"), re.MULTILINE)
    assert set(ebullio.__all__) - set(described) == {"__version__"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./]+)(?:#([\w-]+))?\)", text_of(page)):
        assert (page.parent / target).is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(page.parent / target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
