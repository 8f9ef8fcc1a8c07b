import re
import subprocess
import sys

import pytest
from tests.manual.pages import ROOT


@pytest.mark.slow
def test_the_site_builds_with_every_page_listed_and_no_broken_link_or_equation(tmp_path):
    command = [sys.executable, "-m", "sphinx", "--fail-on-warning", "-q", ROOT / "docs", tmp_path]
    built = subprocess.run(command, capture_output=True, text=True)
    assert (built.returncode, built.stderr) == (0, "")
    mathematics = (tmp_path / "explanation/mathematics.html").read_text(encoding="utf-8")
    assert "<mfrac>" in mathematics
    assert not re.search(r'<(script|link)[^>]*"https?:', mathematics)
