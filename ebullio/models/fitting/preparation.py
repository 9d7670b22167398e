"""The checks before training: which rows can be learned from, and what the user should know about the settings."""

from dataclasses import replace

import numpy as np

from ebullio.arrays import labels_in, numbers_in
from ebullio.conditions.targets import CHF
from ebullio.data.measurements import Measurements
from ebullio.data.rigs_and_curves import numbered
from ebullio.errors import InputError
from ebullio.features.builders import RECIPES
from ebullio.features.selection import FeatureSelection
from ebullio.models.fitting.any_rig import TOO_FEW_RIGS
from ebullio.models.fitting.procedure import AUTO, Settings, choose_baseline, require_enough, starting_point
from ebullio.models.model import Model
from ebullio.models.parts.curve import FULL, FullCurve
from ebullio.models.parts.domain import RowCoordinates
from ebullio.notes import Notes
from ebullio.tables.columns.quantities import column_key

_ROWS_OF_A_CURVE = 3


def learnable(data: Measurements, settings: Settings) -> Measurements:
    """The rows that the baseline answers and that have every property and feature. A notice names the others."""
    wanted = settings.baseline
    if settings.start:
        kept = starting_point(settings.start, data).curve.baseline
        if wanted is not None and choose_baseline(data, wanted).id != kept.id:
            raise InputError(
                f"a model that starts from {settings.start.id} keeps its baseline, {kept.id}: name no other"
            )
        wanted = kept
    features = settings.features(data.mode)
    baseline = choose_baseline(data, None if wanted == AUTO else wanted)
    notes = data.answered_by(baseline)[1]
    for block in data.blocks:
        assert block.state
        own = Notes(block.notes.size)
        block.state.fluid.check_properties(RECIPES[data.mode].properties, own)
        with np.errstate(all="ignore"):
            features.refuse_missing(block.state, own)
        notes.absorb(own, block.rows)
    notes.refuse("its sample_weight is zero", data.weights == 0)
    data = with_curves_by_surface(data.without(notes, "cannot be learned from"), features)
    require_enough(data)

    notices = _about_features(data, settings, features)
    if settings.start and _forgets_rows(settings.start, data):
        notices.append(
            f"{settings.start.id} has a local correction from your earlier measurements. The new model replaces it, "
            "and learns only from these rows. To keep the earlier measurements, train on all the files together"
        )
    if data.target is CHF and settings.baseline is not None and not settings.start:
        named = choose_baseline(data, settings.baseline)
        if not named.rising:
            notices.append(
                f"{named.id} is not guaranteed to fall with the heated length and to rise with the subcooling, so "
                "neither is a model that starts from it. With the default baseline, the model has that guarantee"
            )
    return replace(data, notices=[*data.notices, *notices]) if notices else data


def with_curves_by_surface(data: Measurements, features: FeatureSelection) -> Measurements:
    """The measurements, with unlabelled curves divided wherever a column of the user's tells surfaces apart."""
    if not features.columns or labels_in(data.columns, "curve").map(bool).all():
        return data
    curves = data.curves
    for key in (key for key in map(column_key, features.columns) if key in data.columns):
        divided = numbered(curves, numbers_in(data.columns, key))
        if len(data) >= _ROWS_OF_A_CURVE * (divided.max() + 1):  # else the column varies along a curve
            curves = divided
    return replace(data, curves=curves)


def _about_features(data: Measurements, settings: Settings, features: FeatureSelection) -> list[str]:
    notices = []
    has_labels = labels_in(data.columns, "rig").map(bool).any()
    for own in (own.examined(data) for own in features.own):
        per_rig = len(np.unique(np.column_stack([data.rigs.codes, data.values(own.value)]), axis=0)) == data.rig_count
        if own.span[0] == own.span[1]:
            notices.append(f"the feature {own.name} is the same in every row, so the model learns nothing from it")
        elif settings.form == FULL and per_rig and has_labels and data.rig_count <= TOO_FEW_RIGS:
            notices.append(
                f"the feature {own.name} differs only between rigs, and with {data.rig_count} rigs the full form "
                "learns each rig by itself. To predict for a new value of it, give these rows one rig label, or "
                "choose the residual form"
            )
        elif settings.form == FULL and own.slope and data.curve_count < 8:
            notices.append(
                f"the feature {own.name} changes along a curve, so only trees can use it, and with fewer than 8 curves "
                "the full form has no trees. The residual form would use it"
            )
    return notices


def _forgets_rows(parent: Model, data: Measurements) -> bool:
    """Whether the parent's local correction is of the user's own rows, and these rows cannot include them all."""
    curve = parent.curve
    if not (isinstance(curve, FullCurve) and curve.local) or curve.domain.only_by_label:
        return False
    sections, _ = RowCoordinates.of(data).sections()
    covered = (
        any((new.kind, new.label) == (old.kind, old.label) and new.box.contains(old.box) for new in sections)
        for old in curve.domain.sections
    )
    is_larger = len(data) > parent.about["rows"] or data.digest == parent.about.get("data_sha256")
    return not (is_larger and all(covered))
