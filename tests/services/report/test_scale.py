from tests.support.stocks import small_stock

import lithodes
from lithodes_services.report.scale import scale_of


def test_doubtful_weights_are_not_converted_when_only_the_result_is_at_hand():
    result = lithodes.assess(small_stock({"units": {"weight": "g"}}), fit=False)
    assert scale_of("t", "thousands", result.findings, None).kilograms is None
    assert scale_of("t", "thousands", (), None).kilograms == 1000
