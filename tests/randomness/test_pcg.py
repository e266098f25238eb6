"""Our PCG64 and its seeding against NumPy's, and summed quantiles against SciPy's."""

from random import Random

import pytest
from numpy.random import PCG64, SeedSequence
from scipy import stats

from gpss.randomness import PcgStream, quantiles


@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**64 + 5, 2**127 + 3, 2**128, 7**80])
@pytest.mark.parametrize("key", [(), (0,), (3, 17, 2, 0), (1, 2**32, 2**70 + 1)])
def test_a_stream_gives_the_top_bits_of_numpys(seed, key):
    raw = PCG64(SeedSequence(seed, spawn_key=key)).random_raw(300)
    stream, mirror = PcgStream(seed, key), PcgStream(seed, key, antithetic=True)
    for number in map(int, raw):
        assert stream.uniform() == ((number >> 16) + 0.5) / 2**48 == 1.0 - mirror.uniform()


def test_a_negative_seed_is_refused():
    with pytest.raises(ValueError, match="negative"):
        PcgStream(-1)


@pytest.mark.parametrize(
    ("ours", "law", "parameters"),
    [
        *((quantiles.poisson_quantile, stats.poisson, [mean]) for mean in (701.0, 9e4, 3e6)),
        *(
            (quantiles.binomial_quantile, stats.binom, pair)
            for pair in ([1.0, 0.5], [12.0, 0.99], [5000.0, 0.001], [5000.0, 0.7], [9e4, 0.999])
        ),
        *(
            (quantiles.negative_binomial_quantile, stats.nbinom, pair)
            for pair in ([1.0, 0.3], [3.0, 0.001], [900.0, 0.5], [900.0, 0.999])
        ),
    ],
)
def test_the_quantile_of_a_count(ours, law, parameters):
    random = Random(1)
    shares = [1e-6, 1 - 1e-6, *(random.random() for _ in range(25))]
    assert [ours(*parameters, u) for u in shares] == list(law.ppf(shares, *parameters))
