"""Design work, which needs no measurements: `htc`, `chf` and `predict`, and the lists of methods and flags.

`htc` and `chf` return bare numbers, so they raise and warn. `predict` returns a table, with errors and flags in
columns.
"""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from ebullio.api.choices import (
    MethodName,
    Methods,
    ModelName,
    Models,
    Store,
    as_method,
    choices,
    chosen_predictor,
)
from ebullio.api.inputs import TableLike, as_table, warn
from ebullio.api.outcome import raise_failures, shaped, warn_flags
from ebullio.arrays import Columns, Mask, Values, labels_in
from ebullio.conditions.blocks import Usage, blocks
from ebullio.conditions.modes import MODES, require_columns
from ebullio.conditions.targets import CHF, HTC, Target
from ebullio.correlations import registry
from ebullio.correlations.answer import Predictor
from ebullio.correlations.method import Method
from ebullio.errors import DataWarning, InputError
from ebullio.flag_list import Flag, Raised, gravest_first
from ebullio.fluids.catalogue import Catalogue
from ebullio.models.model import Model
from ebullio.models.storage.files import Refit
from ebullio.prediction.applicability import applicability, facts
from ebullio.prediction.points import Condition, Layout, broadcast, flattened, in_si_units
from ebullio.prediction.predictors import (
    catalogue_for,
    has_blends,
    modes_of,
    predictors_by_quality,
    with_feature_keywords,
)
from ebullio.prediction.single_point import as_scalars, point_answer
from ebullio.prediction.tables import REGIME_COLUMNS, predict_table
from ebullio.tables.frames.data_frames import row_labels
from ebullio.tables.table import to_frame

if TYPE_CHECKING:
    import pandas as pd


def htc(
    method: "MethodName | ModelName",
    *,
    fluid: Condition,
    exact: bool = False,
    store: Store = None,
    **conditions: Condition,
) -> Values:
    """The heat transfer coefficient by one method or model, at one point or for whole arrays.

    Input outside the method's range gives a RangeWarning, and impossible input an InputError.

    Args:
        method: An id such as "liu_winterton", fitted constants, or a model or its name, such as "builtin".
        fluid: A name such as "R134a" or "ethanol+water", or an array of names.
        exact: Ask CoolProp at every pressure, in place of its table. Slow.
        store: The folder or address of the store that holds fitted constants and models.
        **conditions: Input columns, such as `pressure` (Pa) or `t_sat` (K), `heat_flux` (W/m²) or `wall_superheat`
            (K), `mass_flux` (kg/(m² s)), `diameter` (m) and `quality`. Text may name another unit, as in "6 mm".
            Scalars and arrays broadcast. Pint and xarray units are converted, and pandas and xarray labels aligned.

    Returns:
        h in W/(m² K): a float, or an array of the broadcast shape, which is masked where an input is.

    Example:
        >>> round(ebullio.htc("cooper", fluid="R134a", t_sat=283.15, heat_flux="20 kW/m2"), -1)
        3170.0
    """
    return _values(HTC, chosen_predictor(method, store), {"fluid": fluid, **conditions}, exact)


def chf(
    method: "MethodName | ModelName",
    *,
    fluid: Condition,
    exact: bool = False,
    store: Store = None,
    **conditions: Condition,
) -> Values:
    """The critical heat flux of an evenly heated tube, at one point or for whole arrays. It is an estimate for design.

    Input outside the method's range gives a RangeWarning, and impossible input an InputError.

    Args:
        method: An id such as "bowring", fitted constants, or a model such as "builtin_chf".
        fluid: As for `htc`.
        exact: Ask CoolProp at every pressure, in place of its table. Slow.
        store: The folder or address of the store that holds fitted constants and models.
        **conditions: `pressure` at the outlet (Pa), `mass_flux` (kg/(m² s)) and `diameter` (m). Then `heated_length`
            (m) with one of `inlet_subcooling_enthalpy` (J/kg), `inlet_enthalpy` (J/kg, on CoolProp's scale),
            `t_inlet` (K) and `inlet_quality`; or, with no inlet, `outlet_quality`, which is far less accurate. For
            another section than a tube, add `heated_diameter` (m). They broadcast as for `htc`.

    Returns:
        The heat flux in W/m²: a float, or an array of the broadcast shape.

    Example:
        >>> round(ebullio.chf("bowring", fluid="water", pressure="70 bar", mass_flux=2000, diameter=0.01,
        ...                   heated_length=2, inlet_subcooling_enthalpy="200 kJ/kg"), -4)
        1860000.0
    """
    return _values(CHF, chosen_predictor(method, store), {"fluid": fluid, **conditions}, exact)


def _values(target: Target, choice: Method | Refit | Model, conditions: dict[str, Condition], exact: bool) -> Values:
    found = choice if isinstance(choice, Model) else as_method(choice)
    if (own := MODES[found.mode].target) is not target:
        raise InputError(f"{found.id} is for {MODES[found.mode].words}: call ebullio.{own.name}")
    conditions = with_feature_keywords(conditions, [choice])
    catalogue = catalogue_for([choice], exact)
    given = in_si_units(conditions)
    require_columns(given, found.mode)
    columns = as_scalars(given)
    result: Values
    if columns and isinstance(found, Method) and (answer := point_answer(found, columns, catalogue)):
        result, flags, usage = float(answer.value), answer.notes.flags, Usage([answer.state])
    else:
        columns, layout = flattened(given, conditions)
        result, flags, usage = _of_arrays(found, columns, layout, catalogue)
    if unused := usage.notice(columns, found.id):
        warnings.warn(unused, DataWarning, stacklevel=3)
    warn_flags(found.id, flags)
    return result


def _of_arrays(
    found: Predictor, columns: Columns, layout: Layout, catalogue: Catalogue
) -> tuple[Values, dict[Raised, Mask], Usage]:
    result = np.empty(layout.size)
    flags: dict[Raised, Mask] = {}
    usage = Usage()
    for block in blocks(columns, found.mode, catalogue):
        if block.state:
            block.notes.already_raised = {raised.flag for raised in flags}
            result[block.rows] = found.answer(block.state, block.notes, detailed=False).value
        raise_failures(block.notes, block.rows, layout)
        flags |= block.notes.flags
        usage.add(block.state)
    return shaped(result, layout), flags, usage


def predict(
    table: TableLike,
    method: Methods = None,
    model: Models = None,
    *,
    mode: str | None = None,
    exact: bool = False,
    store: Store = None,
) -> "pd.DataFrame":
    """Predictions for every row of a table, with flags and regimes.

    Args:
        table: A pandas, polars, Arrow or xarray table, a structured array, a dict of columns or a path. A bare column
            name means SI; a header may name its unit, or the values may carry one.
        method: An id, a list of them, or "all". By default the mode's own.
        model: A reference such as "builtin" or "tubes@champion", or a fitted Surrogate.
        mode: The mode of boiling, where the columns leave it open.
        exact: Ask CoolProp at every pressure, in place of its table. Slow.
        store: The folder or address of the store that holds fitted constants and models.

    Returns:
        The input in SI, and after it `htc_predicted` (W/(m² K)), `wall_superheat_predicted` (K),
        `heat_flux_predicted` (W/m²), `flags`, `error` and the regimes. A row that has no answer says why in
        `error`, and is counted in a warning.

    Example:
        >>> found = ebullio.predict({"fluid": "water", "p [bar]": 1, "q [kW/m2]": [100, 2000]})
        >>> list(found.region)
        ['developed boiling', 'past critical heat flux']
    """
    chosen, found = choices(method, model, store), as_table(table, mode)
    catalogue, mode = catalogue_for(chosen, exact), found.mode(mode, modes_of(chosen))
    predictors, below_zero = predictors_by_quality(
        chosen, mode, has_blends(labels_in(found.columns, "fluid").names, catalogue)
    )
    result = predict_table(found, predictors, catalogue, below_zero)
    warn([*result.notices, found.named_rows(result.failures, "got no answer")])
    return to_frame(result.data, row_labels(table), categories=REGIME_COLUMNS, fresh=result.results)


def methods(mode: str | None = None, **conditions: Condition) -> "pd.DataFrame":
    """The registered methods; or, given one operating point, which of them apply there.

    Args:
        mode: List only this mode's.
        **conditions: One point, as for `htc`: numbers in SI, or text with a unit.

    Returns:
        A row for each method, indexed by its id, with its source, status and ranges in SI, and as `reference` the
        source's title and pages where they are known. For a point also `applies`, `why_not`, `flags`,
        and `htc` in W/(m² K).

    Example:
        >>> ebullio.methods("pool").source["cooper"]
        'Cooper (1984)'
    """
    import pandas as pd

    if conditions:
        return pd.DataFrame(verdict.as_json() for verdict in applicability(broadcast(conditions)[0], mode)).set_index(
            "id"
        )
    return pd.DataFrame([dict(facts(m)) for m in registry.METHODS.values() if mode in (None, m.mode)]).set_index("id")


def flags() -> "pd.DataFrame":
    """Every flag that an answer can carry. The column `flag_codes` of a result holds these codes.

    Returns:
        A row for each flag, indexed by its code, the gravest first. `level` is "danger" (acting on the answer may
        damage hardware), "doubt" (the number may be far off) or "note" (where it comes from). `meaning` explains it,
        and `words` are those of the column `flags`, with … for details.

    Example:
        >>> ebullio.flags().level["past_burnout"]
        'danger'
    """
    import pandas as pd

    listed = gravest_first(flag.about(*"………") for flag in Flag)
    rows = [(flag.code, flag.level.value, flag.meaning, words) for flag, words in listed]
    return pd.DataFrame(rows, columns=["code", "level", "meaning", "words"]).set_index("code")
