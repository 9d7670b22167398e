"""The public files that can be fetched, and how the measurements in them become tables."""

import shutil
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from ebullio.arrays import Labels, labels_in, numbers_in, take
from ebullio.correlations.burnout import table_file
from ebullio.data.rigs_and_curves import numbered
from ebullio.errors import InputError, counted, suggest
from ebullio.files import replacing
from ebullio.fluids.cache import cache_folder
from ebullio.tables.reading import ReadOptions, read
from ebullio.tables.table import Table, from_columns, joined


class PublicFile(NamedTuple):
    url: str
    sha256: str
    credit: str


WORKBOOKS = {
    "high_temperature": PublicFile(
        "https://raw.githubusercontent.com/ErnestGyan496/Machine-Learning-Deployment-with-Streamlit/"
        "588a260041955fbe561bed1e50f5f73c973c3b35/DataSet_High_SatTemp_.xlsx",
        "2fe7e3b56eb69755e0fa9823a3257afd208263881b5498fd3c747b6c92525cef",
        "Charnay et al. (2014, 2015), Billiet et al. (2017), Guo et al. (2019), Kaya et al. (2022), Pysz et al. (2023) "
        "and Ernest et al. (2024), as collected in ErnestGyan496/Machine-Learning-Deployment-with-Streamlit",
    ),
    "r134a": PublicFile(
        "https://raw.githubusercontent.com/sukruc/htp-dp/dc1d085d40ef139a3e60d92894d1fe8fd1a17dd5/data/Boiling%20ANN%20data.xlsx",
        "c0701b57779707e30880fc01e3480750802210f00e4e7f480fcbd10404c25dc0",
        "the repository sukruc/htp-dp",
    ),
}
CHF, LOOK_UP_TABLE = "chf", "lut2006"
BURNOUT_FILES = {
    CHF: PublicFile(
        "https://raw.githubusercontent.com/zhouzhouwen/"
        "cutting-edge-artificial-intelligence-methods-for-prediction-of-critical-heat-flux/"
        "669082b702c7b4043d35376e59e90cb5358ce42e/phase1-chf-exercises-main%20(5input)/data/chf_public.csv",
        "5908f96cb5e052e8200f14d1f66a97e6067196859c9ec9883cc675559afe639c",
        "the 60 sources of the US NRC's database (Groeneveld, NUREG/KM-0011), in the form of the OECD/NEA benchmark",
    ),
    LOOK_UP_TABLE: PublicFile(
        "https://raw.githubusercontent.com/greenwoodms06/2006_Groeneveld_CriticalHeatFlux_LUT/"
        "d0f0eaa92bea1f1bad061879b1735361d272c6b8/2006LUTdata.txt",
        "bd113fe78e43697200b7af69151dde4ce159e9b2b8be1f615f7e54778aa0e92c",
        "Groeneveld et al. (2007), as held in greenwoodms06/2006_Groeneveld_CriticalHeatFlux_LUT",
    ),
}
DATA_SETS = {"flow": tuple(WORKBOOKS), **{name: (name,) for name in (*WORKBOOKS, *BURNOUT_FILES)}}
_OF_A_TUBE = (
    "diameter",
    "heated_length",
    "pressure",
    "mass_flux",
    "inlet_subcooling_enthalpy",
    "outlet_quality",
    "chf",
)
_CONDITIONS = ("diameter", "pressure", "mass_flux", "heat_flux")
_ONE_RIG = dict.fromkeys(("charnay_2014", "charnay_2015", "billiet_2017"), "r245fa_3mm")
_TIMEOUT = 20  # s


def fetch(name: str, mirror: str | None = None) -> Table:
    """Download a data set once, into the cache. A mirror is a folder or an address that holds its files."""
    if name not in DATA_SETS:
        raise InputError(f"unknown data set {name!r}.{suggest(name, DATA_SETS)} There are {', '.join(DATA_SETS)}.")
    if name == LOOK_UP_TABLE:
        raise InputError(f"{name} holds no measurements: get it with `ebullio data fetch {name}`")
    if name == CHF:
        return _burnout(_obtained(BURNOUT_FILES[CHF], "chf_public.csv", mirror))
    readers = {"high_temperature": _high_temperature, "r134a": _r134a}
    parts = [readers[part](_obtained(WORKBOOKS[part], f"{part}.xlsx", mirror)) for part in DATA_SETS[name]]
    columns = joined(parts).columns
    values = np.column_stack(
        [labels_in(columns, "study").codes, *(numbers_in(columns, key) for key in (*_CONDITIONS, "quality", "htc"))]
    )
    first = np.sort(np.unique(values, axis=0, return_index=True)[1])
    quality = numbers_in(columns, "quality")[first]
    inside = first[(quality > 0) & (quality < 1)]
    kept = take(columns, inside)
    order = Labels.of(labels_in(kept, "curve").texts())
    table = from_columns(kept | {"curve": Labels(tuple(f"c{i + 1:03}" for i in range(len(order.names))), order.codes)})
    table.notices.append(
        f"left out {len(values) - len(first)} repeated rows, and {len(first) - len(inside)} "
        "whose quality is not between 0 and 1"
    )
    return table


def fetch_look_up_table(mirror: str | None = None) -> Path:
    """Put the 2006 look-up table where its methods look for it."""
    source, path = _obtained(BURNOUT_FILES[LOOK_UP_TABLE], table_file.FILE_NAME, mirror), table_file.fetched_path()
    if source.resolve() != path.resolve():
        with replacing(path) as draft:
            draft.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, draft)
    return path


def credit_for(name: str) -> str:
    """Who measured and who collected a data set, in words."""
    return "; ".join((WORKBOOKS | BURNOUT_FILES)[part].credit for part in DATA_SETS[name])


def _obtained(file: PublicFile, name: str, mirror: str | None) -> Path:
    import pooch

    if mirror and "://" not in mirror:
        path = Path(mirror, name)
        if not path.is_file() or pooch.file_hash(str(path)) != file.sha256:
            raise InputError(f"{path} is missing, or fails its checksum")
        return path
    url = f"{mirror.rstrip('/')}/{name}" if mirror else file.url
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel("WARNING")
    try:
        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
        return Path(pooch.retrieve(url, file.sha256, name, cache_folder() / "data", downloader=downloader))
    except OSError as error:
        raise InputError(
            f"cannot download {url}: {_cause(error)}. "
            f"Get it another way, save it as {name}, and name its folder with --mirror."
        ) from error
    except ValueError as error:
        raise InputError(f"{url} fails its checksum: it is not the file that was published") from error
    finally:
        logger.setLevel(level)


def _cause(error: OSError) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}".rstrip()
    if error.filename:
        return f"{error.filename} cannot be written ({error.strerror})"
    return f"you may be offline ({type(error).__name__})"


def _standard(table: Table, study: Labels, curve: Labels) -> Table:
    labels = {
        "study": study,
        "rig": Labels(tuple(_ONE_RIG.get(name, name) for name in study.names), study.codes),
        "curve": curve,
    }
    given = labels_in(table.columns, "orientation")
    orientation = Labels(
        tuple("vertical" if name.upper() == "V" else "horizontal" for name in given.names), given.codes
    )
    numbers = {name: numbers_in(table.columns, name) for name in (*_CONDITIONS, "quality", "htc")}
    return from_columns(labels | {"fluid": table.columns["fluid"], "orientation": orientation} | numbers)


def _burnout(path: Path) -> Table:
    given = read(path).columns
    references = labels_in(given, "study")
    study = Labels(tuple(f"nrc_{number:0>2}" for number in references.names), references.codes)
    numbers = {name: numbers_in(given, name) for name in _OF_A_TUBE}
    first = np.sort(np.unique(np.column_stack([study.codes, *numbers.values()]), axis=0, return_index=True)[1])
    labels = {"study": study, "rig": study, "fluid": given["fluid"], "orientation": given["orientation"]}
    table = from_columns(take(labels | numbers, first))
    table.notices.append(f"left out {counted(len(study) - len(first), 'repeated row')}")
    return table


def _high_temperature(path: Path) -> Table:
    table = read(path)
    authors = labels_in(table.columns, "study")
    study = Labels(tuple(f"{name.split()[0].lower()}_{name[-5:-1]}" for name in authors.names), authors.codes)
    settings = numbered(study.codes, *(numbers_in(table.columns, name) for name in (*_CONDITIONS, "t_sat")))
    return _standard(table, study, Labels.of(map(str, settings)))


def _r134a(path: Path) -> Table:
    """The workbook names no fluid or orientation. Its pressures and temperatures are R134a's."""
    table = read(path, ReadOptions(columns={"htc": "h TP deneysel"}, constants={"fluid": "R134a", "orientation": "H"}))
    starts = np.cumsum(
        [bool(cell) for cell in cast(list[object], table.data["column 2"])]
    )  # a set point heads each curve
    return _standard(
        table, Labels.constant("htp_dp", len(table)), Labels.of(f"set point {number}" for number in starts)
    )
