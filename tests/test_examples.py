import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_higher_natural_mortality_allows_a_higher_ofl():
    printed = subprocess.check_output(
        [sys.executable, ROOT / "examples/natural_mortality.py"], text=True
    )
    lower, higher = (float(ofl.replace(",", "")) for ofl in re.findall(r"OFL (\S+) t", printed))
    assert lower < higher
