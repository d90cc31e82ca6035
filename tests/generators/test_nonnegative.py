import numpy as np
import pytest

from sdpviz.generators.factorization import Nonnegative


@pytest.mark.parametrize("factor", ["uniform", "bumps"])
def test_observed_and_withheld_entries_make_up_the_planted_matrix(factor):
    planted = Nonnegative(nodes=80, rank=3, observed=0.3, factor=factor).generate()
    whole = (planted.observed + planted.withheld).toarray()
    assert np.allclose(whole, planted.factor @ planted.factor.T)
    assert planted.factor.min() >= 0
    assert planted.observed.nnz / 80**2 == pytest.approx(0.3, abs=0.03)


def test_noise_is_symmetric_seeded_and_of_the_stated_size():
    generator = Nonnegative(nodes=80, observed=1, noise=0.2)
    planted = generator.generate()
    truth = planted.factor @ planted.factor.T
    noise = planted.observed.toarray() - truth
    assert np.allclose(noise, noise.T)
    assert noise.std() / truth.mean() == pytest.approx(0.2, rel=0.05)
    assert np.array_equal(generator.generate().observed.data, planted.observed.data)
