import pandas as pd
import pytest

from petro_models import simulation


def test_an_error_in_proportion_to_the_voxel_is_removed():
    truth = pd.Series([3.0, 40.0])
    by_size = pd.DataFrame({size: truth + 7 / size for size in (96, 128, 192)})
    assert simulation.extrapolate(by_size).tolist() == pytest.approx(truth.tolist())
    assert simulation.extrapolate(by_size.loc[0], 96, 128) == pytest.approx(3)


@pytest.mark.parametrize(
    ("sizes", "cause"), [((64, 64), "must be below"), ((32, 64), "size of 32")]
)
def test_two_different_grids_are_needed(sizes, cause):
    with pytest.raises(ValueError, match=cause):
        simulation.extrapolate({64: 1.0}, *sizes)
