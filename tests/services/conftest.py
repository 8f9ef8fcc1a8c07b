import os

import pytest
from tests.support.stocks import small_draft

from lithodes.stocks.stock_folder import write_folder

PLUGIN = '''
import os

from lithodes import maths
from lithodes.hooks import hookimpl
from lithodes.kinds import Estimable, Penalty, Selectivity


class Ramp(Selectivity):
    """Rises in a straight line to one."""

    name = "ramp"
    full_at: Estimable

    def curve(self, sizes):
        return maths.minimum(sizes.midpoints / self.full_at, 1.0)


class Kink(Penalty):
    """Has no gradient of zero anywhere."""

    name = "kink"

    def cost(self, values):
        return 1000 * maths.total(maths.maximum(values - 0.3, 0.6 - 2 * values))


class Crash(Selectivity):
    """Ends its process."""

    name = "crash"

    def curve(self, sizes):
        os._exit(9)


@hookimpl
def lithodes_methods():
    return [Ramp, Kink, Crash]
'''


@pytest.fixture
def stock_folder(tmp_path):
    def write(changes=None):
        folder = tmp_path / f"stock-{len(list(tmp_path.glob('stock-*')))}"
        write_folder(small_draft(changes), folder)
        return folder

    return write


@pytest.fixture
def with_outside_plugins(tmp_path):
    """An environment in which another distribution offers one good module and one missing one."""
    site = tmp_path / "site"
    (site / "crabtools-1.2.dist-info").mkdir(parents=True)
    (site / "crabtools.py").write_text(PLUGIN)
    (site / "crabtools-1.2.dist-info/METADATA").write_text("Name: crabtools\nVersion: 1.2\n")
    (site / "crabtools-1.2.dist-info/entry_points.txt").write_text(
        "[lithodes]\ngood = crabtools\nbad = crabtools_lost\n"
    )
    return os.environ | {"PYTHONPATH": str(site)}
