import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.samples import MODES, small

HOSTILE = "<script>document.title='run'</script>$x^$ simulated"
# Added to a copy of the page, without its policy, to report what the browser made of it.
PROBE = """<script>onload = () => { document.title = JSON.stringify([
  document.title, [...document.images].filter(i => i.naturalWidth > 300).length, document.scripts.length,
  document.documentElement.scrollWidth <= innerWidth]) }</script>"""


def in_browser(page, profile):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("there is no Chromium")
    Path("probe.html").write_text(re.sub(r"<meta http-equiv[^>]*>", "", page) + PROBE)
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync"
    )
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        browser,
        *flags.split(),
        f"--user-data-dir={profile}",
        "--dump-dom",
        Path("probe.html").resolve().as_uri(),
    ]
    return re.search(
        r"<title>(.*?)</title>", subprocess.run(command, capture_output=True, text=True, timeout=90).stdout
    )[1]


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("command", ["benchmark", "explain"])
def test_a_report_is_whole_and_inert(cli, mode, command):
    small(mode).assign(study=HOSTILE, rig=lambda table: table.rig + HOSTILE).to_csv("runs.csv", index=False)
    assert cli(f"{command} runs.csv --report page.html").code == 0
    page = Path("page.html").read_text()
    assert re.findall("<h2>(.*?)</h2>", page)[0] == "Verdict"
    assert "SIMULATED DATA" in page
    assert "&lt;script&gt;" in page
    assert not re.search(r'<script|(src|href)="(?!data:)', page)


@pytest.mark.outside
def test_the_training_report_in_a_browser(cli, tmp_path, empty_store):
    small().assign(study=HOSTILE).to_csv("runs.csv", index=False)
    assert cli("train runs.csv --name shown --trees 20 --report page.html").code == 0
    page = Path("page.html").read_text()
    sections = re.findall("<h2>(.*?)</h2>", page)
    assert sections[:2] == ["Verdict", "Three splits"]
    assert {"Predicted against measured", "Along the curves", "Interval coverage", "Ranges of the data"} < set(sections)
    assert "trees without physics" in page
    assert in_browser(page, tmp_path / "profile") == '["Training of shown",6,1,true]'
