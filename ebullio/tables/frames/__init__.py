"""What Python callers hand in: NumPy, pandas, Pint, xarray, polars and Arrow objects.

Such an object may carry a unit, labels and a mask, and `np.asarray` would drop all three without a word.

    containers    the values, unit and mask of one object
    alignment     pairing several objects by their labels
    data_frames   a whole table of them, as `RawRows`
"""
