"""Last year's fit, as the start of the next."""

import re
from collections.abc import Mapping
from typing import cast

from lithodes.errors import Place
from lithodes.fitting.space import Space
from lithodes.kinds.parameters import Deviations
from lithodes.kinds.starts import CarriedStarts
from lithodes.maths import Array
from lithodes.stocks.carried_starts import CARRIED_FILE

_F_DEVIATION = re.compile(r"(fleets\..*\.fishing\.\w*deviations)\[\d+( .*)?\]")


def carried_starts(space: Space, x: Array, renamed: Mapping[str, str], year: int) -> CarriedStarts:
    """Each fleet's F starts as in the last year that it fished. Other new deviations need none."""
    estimates, own = (space.natural(one).tolist() for one in (x, space.start))
    declared = {one.name: one for one in space.declared}
    starts = CarriedStarts(Place(CARRIED_FILE))
    for name, estimate, start in zip(space.names, estimates, own, strict=True):
        new = renamed.get(name, name)
        starts.by_name[new], starts.stock_starts[new] = estimate, start
        if of_f := _F_DEVIATION.fullmatch(name):
            new = f"{of_f[1]}[{year}{of_f[2] or ''}]"
            start_in = cast(Deviations, declared[name].source).start_in
            starts.by_name[new], starts.stock_starts[new] = estimate, start_in(year)
    return starts
