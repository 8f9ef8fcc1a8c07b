import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from tests.release.surface import SNAPSHOT, promises

ROOT = Path(__file__).parents[2]


def test_every_released_name_argument_field_and_flag_is_still_there():
    assert sorted(set(SNAPSHOT.read_text().splitlines()) - promises()) == []


def test_relative_links_in_the_docs_lead_to_files():
    broken = [
        (page.name, target)
        for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
        for target in re.findall(r"\]\(([^)#:\s]+)(?:#[^)]*)?\)", page.read_text())
        if not (page.parent / target).exists()
    ]
    assert broken == []


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_packages(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {
        path.relative_to(ROOT / folder).as_posix()
        for folder in ("core", "plugins", "storage", "services")
        for path in (ROOT / folder).glob("lithodes*/**/*")
        if path.is_file() and "__pycache__" not in path.parts
    }
