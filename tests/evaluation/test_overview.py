import numpy as np

import ebullio
from ebullio.data.measurements import measurements
from ebullio.evaluation.overview import overview
from ebullio.tables.reading import from_frame
from tests.samples import example


def test_findings_use_all_rows_and_the_sampled_factors_multiply_to_the_prediction(surrogates):
    table = example()
    misses, factors = overview(measurements(from_frame(table)), surrogates().model_)
    assert (len(misses.data), len(factors.data)) == (600, 500)
    sample = table.iloc[factors.data.places.lines]
    np.testing.assert_allclose(factors.predicted, surrogates().predict(sample), rtol=1e-5)
    np.testing.assert_allclose(factors.features["bo"], ebullio.build_features(sample).bo, rtol=1e-5)
