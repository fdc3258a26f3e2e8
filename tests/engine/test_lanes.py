import numba
import numpy as np

from mgcore.engine.lanes import LANES, any_above, if_above, read, write


@numba.njit
def worked(row, out):
    x = read(row, 1)
    found = (x + 1, 10 - x, x * x, 6 / x, min(x, 3.5), max(4, x), if_above(x, 2, 0.5, x), -x)
    for at in range(len(found)):
        write(out[at], 1, found[at])
    return any_above(x, LANES - 0.5), any_above(x, LANES), any_above(1.5, x), any_above(1, x), if_above(1, 2, 3, 4)


def test_lanes_compute_as_numpy_does_and_touch_only_their_own_places():
    row, out = np.arange(LANES + 2.0), np.full((8, LANES + 2), -1.0)
    assert worked(row, out) == (True, False, True, False, 4)
    x = row[1:-1]
    expected = [x + 1, 10 - x, x * x, 6 / x, np.minimum(x, 3.5), np.maximum(4, x), np.where(x > 2, 0.5, x), -x]
    assert (out[:, 1:-1] == expected).all()
    assert (out[:, [0, -1]] == -1).all()
