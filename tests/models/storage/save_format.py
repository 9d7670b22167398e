"""Saves one model of each kind, on simulated data, for a new format version. Older ones are never rewritten."""

from pathlib import Path

import ebullio
from ebullio.models.storage import files as storage
from tests.samples import MODES, example, many_rigs


def keep(stored, folder, table):
    folder.mkdir(parents=True)
    storage.save(stored, folder)
    # On a known rig, on a new one, and beyond the data.
    name, driver = ("chf", "heated_length") if "chf" in table else ("htc", "heat_flux")
    rows = table.drop(columns=name).iloc[::50].reset_index(drop=True)
    rows.loc[::3, "rig"] = "simulated_new"
    rows.loc[1::4, driver] *= 8
    if name == "chf":
        rows.loc[2::4, ["inlet_subcooling_enthalpy", "outlet_quality"]] = float("nan"), 0.2
    found = ebullio.predict(rows, model=folder)
    found[[*rows, *(f"{name}_{end}" for end in ("predicted", "low", "high") if f"{name}_{end}" in found)]].to_csv(
        folder / "predictions.csv", index=False
    )


if __name__ == "__main__":
    root = Path(__file__).parent / "saved" / f"format_{storage.FORMAT_VERSION}"
    for mode in (*MODES, "burnout"):
        surrogate = ebullio.Surrogate(n_estimators=12, max_depth=3, learning_rate=0.4).fit(example(mode))
        keep(surrogate.model_, root / mode, example(mode))
    # Water's wall dries by the grid of critical heat fluxes, which a stored model thus depends on.
    steam = example().assign(fluid="water", t_sat=550.0, mass_flux=2000.0, heat_flux=lambda rows: 20 * rows.heat_flux)
    steam["htc"] = 1.1 * ebullio.predict(steam, "consensus").htc_predicted
    keep(ebullio.Surrogate(n_estimators=12, max_depth=3).fit(steam).model_, root / "steam", steam)
    rigs = many_rigs(14).iloc[::2]
    general = ebullio.Surrogate(n_estimators=24, max_depth=3, learning_rate=0.25).fit(rigs)
    keep(general.model_, root / "general_trees", rigs)
    porous = example("pool").head(240).assign(porosity=lambda rows: 0.2 + 0.1 * (rows.curve.str[1:].astype(int) % 4))
    porous["htc"] *= 1 + porous.porosity
    for form in ("full", "residual"):
        own = {"form": form, "extra_features": ["porosity"], "drop_features": ["pr"]}
        model = ebullio.Surrogate("thome_shakir", n_estimators=12, max_depth=3, learning_rate=0.4, **own).fit(porous)
        keep(model.model_, root / f"{form}_with_features", porous)
    keep(ebullio.fit(example(), "aglar", register=False).refit, root / "constants", example())
