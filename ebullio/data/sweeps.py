"""Recognising runs that hold the flow and raise the heat flux.

In such a run the quality rises with the heat flux, or the subcooling falls, so no two rows share a set point. By the
heat balance its rows lie on one rising line of enthalpy against heat flux, or on a level line if the quality is held.
"""

import numpy as np

from ebullio.arrays import Array, Mask, ranges_by_group, rows_by_group

_FEWEST_ROWS = 3
_SWEPT = 0.2  # the least range of ln q in a sweep
_FOLLOWS, _ONE_LINE = 0.9, 0.98  # correlation coefficients
_HELD = 0.06  # the widest range of an enthalpy that counts as held
_FLOW_DRIFT = 0.15  # the widest range of ln G in a run
_LINE_WIDTH = 0.06  # as a share of the range of the enthalpy
_ROWS_PER_LINE = 4
_MOST_SLOPES = 60


def sweeps(curves: Array, flows: Array, mass_flux: Array, heat_flux: Array, enthalpy: Array, along: Array) -> Array:
    """For each row the number of its sweep, or -1 if it is in none.

    Args:
        curves: The curves by set point. Those along which only `along` changes are complete, and are left alone.
        flows: A number that rows share if they have the same tube, inlet, pressure and mass flux.
        mass_flux: The logarithm of the mass flux.
        heat_flux: The logarithm of the heat flux.
        enthalpy: The quality, or a like measure of the subcooling that rises as the liquid warms.
        along: What varies along an ordinary curve, scaled so that `_HELD` is the range of a held value.
    """
    found = np.full(len(curves), -1)
    is_open = ~_is_complete(curves, heat_flux, enthalpy, along)
    rows = np.flatnonzero(is_open & (np.bincount(flows, is_open)[flows] >= _FEWEST_ROWS))
    if not len(rows):
        return found
    rows = rows[np.lexsort((enthalpy[rows], heat_flux[rows]))]
    count = 0
    for group in rows_by_group(flows[rows]):
        own = rows[group]
        if np.ptp(heat_flux[own]) < _SWEPT or np.ptp(mass_flux[own]) > _FLOW_DRIFT:
            continue
        lines = _lines(np.exp(heat_flux[own]), enthalpy[own])
        if lines is not None:
            found[own] = count + lines
            count += int(lines.max()) + 1
    return found


def _is_complete(curves: Array, heat_flux: Array, enthalpy: Array, along: Array) -> Mask:
    """The rows of curves that cover a range while the enthalpy does not follow the heat flux."""
    sizes = np.bincount(curves)
    flux = heat_flux - (np.bincount(curves, heat_flux) / sizes)[curves]
    heat = enthalpy - (np.bincount(curves, enthalpy) / sizes)[curves]
    spread = np.sqrt(np.bincount(curves, flux**2) * np.bincount(curves, heat**2))
    both_vary = (ranges_by_group(curves, heat_flux) > 0) & (ranges_by_group(curves, enthalpy) > 0)
    follows = both_vary & (np.bincount(curves, flux * heat) > _FOLLOWS * spread)[curves]
    return (ranges_by_group(curves, along) > _HELD) & ~follows


def _lines(heat_flux: Array, enthalpy: Array) -> Array | None:
    """The run of each row of one flow, or None if the rows form no runs. They are sorted by heat flux."""
    one_run = np.zeros(len(enthalpy), dtype=np.intp)
    if np.ptp(enthalpy) <= _HELD:
        return one_run
    # Ranks, so that a run may bend, or hold a wrong value.
    ranks = [np.unique(values, return_inverse=True)[1] for values in (heat_flux, enthalpy)]
    if ranks[0].max() + 1 < _FEWEST_ROWS:
        return None
    correlation = np.asarray(np.corrcoef(ranks))[0, 1]
    if correlation < _ONE_LINE and (lines := _parallel_lines(heat_flux, enthalpy)) is not None:
        return lines
    return one_run if correlation > _FOLLOWS else None


def _parallel_lines(heat_flux: Array, enthalpy: Array) -> Array | None:
    """Runs of one flow from different inlet states have one slope, which is that from the first row to some other."""
    if len(enthalpy) < 2 * _ROWS_PER_LINE:
        return None
    later = np.flatnonzero(heat_flux > np.exp(_SWEPT) * heat_flux[0])[-_MOST_SLOPES:]
    slopes = (enthalpy[later] - enthalpy[0]) / (heat_flux[later] - heat_flux[0])
    offsets = enthalpy - np.append(0.0, slopes[slopes > 0])[:, None] * heat_flux
    gaps = np.diff(np.sort(offsets, axis=1), axis=1)
    width = _LINE_WIDTH * np.ptp(enthalpy)
    counts = 1 + (gaps > width).sum(axis=1)
    mean_widths = np.where(gaps > width, 0.0, gaps).sum(axis=1) / counts
    fits = np.flatnonzero((counts * _ROWS_PER_LINE <= len(enthalpy)) & (mean_widths <= width))
    if not len(fits):
        return None
    best = fits[np.argmin(mean_widths[fits] * counts[fits] ** 2)]
    lines = np.empty(len(enthalpy), dtype=np.intp)
    lines[np.argsort(offsets[best], kind="stable")] = np.append(0, np.cumsum(gaps[best] > width))
    # A line of one row is more likely a stray reading than a run.
    return lines if np.bincount(lines).min() > 1 else None
