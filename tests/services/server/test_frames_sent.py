"""A client sends data frames, and gets what the local functions give."""

import pandas as pd
import pytest
from tests.support.cpue import pots

import lithodes
from lithodes import InputError
from lithodes.kinds import load_columns

pytestmark = pytest.mark.slow


def test_frames_and_the_columns_read_from_them_are_sent(writer):
    frame = pd.DataFrame(pots(200)).assign(depth=1.234, permit="007")
    options = {"count": "crab", "terms": "vessel"}
    assert writer.standardize(load_columns(frame), **options) == lithodes.standardize(
        frame, **options
    )
    pd.testing.assert_frame_equal(writer.clean_cpue(frame).tables["records"], frame)
    frame.loc[7, "crab"] = -3
    with pytest.raises(InputError, match=r"\(data frame\), line 9 \(.iloc\[7\]\), crab"):
        writer.standardize(frame, **options)
