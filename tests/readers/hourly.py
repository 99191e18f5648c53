"""One small grid with a solar plant at bus C, in each form that has snapshots."""

import numpy as np

LOAD = 60 + 2.0 * np.arange(24)
SOLAR = np.maximum(40 - 8.0 * np.abs(np.arange(24) - 12), 0)
_LINES = "line,from,to,x,rating\nab,A,B,0.1,70\nbc,B,C,0.2,70\nca,C,A,0.1,70\n"
_BUSES = "bus,slack,capacity\nA,1,200\nB,0,0\nC,0,0\n"


def _rows(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


def _wide(prefix, **series):
    header = ",".join(["bus", *(f"{prefix}_{hour}" for hour in range(24))])
    return _rows(header, series, *zip(*series.values(), strict=True))


FORMS = {
    "a column per bus": {
        "lines.csv": _LINES,
        "buses.csv": _BUSES,
        "loads.csv": _rows("hour,B,C", range(24), LOAD, [5] * 24),
        "generators.csv": _rows("hour,A,C", range(24), [1] * 24, SOLAR),
    },
    "a column per hour": {
        "lines.csv": _LINES,
        "buses.csv": _BUSES,
        "loads.csv": _wide("t", A=[0] * 24, B=LOAD, C=[5] * 24),
        "generators.csv": _wide("t", A=[1] * 24, C=SOLAR),
    },
    "rows for each hour": {
        "lines.csv": _LINES,
        "buses.csv": _rows(
            "hour,bus,slack,capacity,load,generation",
            np.repeat(range(24), 3),
            "ABC" * 24,
            [1, 0, 0] * 24,
            [200, 0, 0] * 24,
            np.c_[0 * LOAD, LOAD, 0 * LOAD + 5].ravel(),
            np.c_[0 * SOLAR + 1, 0 * SOLAR, SOLAR].ravel(),
        ),
    },
    "PyPSA": {
        "network.csv": "name\nhourly\n",
        "snapshots.csv": _rows("snapshot", [f"2026-06-01 {hour:02}:00:00" for hour in range(24)]),
        "buses.csv": "name,v_nom\nA,10\nB,10\nC,10\n",
        "lines.csv": _LINES.replace("line,from,to,x,rating", "name,bus0,bus1,x,s_nom"),
        "generators.csv": "name,bus,p_nom,p_set\ngas,A,200,1\nsun,C,0,0\n",
        "generators-p_set.csv": _rows("name,sun", range(24), SOLAR),
        "loads.csv": "name,bus,p_set\ntown,B,0\nfarm,C,5\n",
        "loads-p_set.csv": _rows("name,town", range(24), LOAD),
    },
}


def written(folder, form, **replaced):
    folder.mkdir(exist_ok=True)
    for name, text in FORMS[form].items():
        (folder / name).write_text(text.replace(*replaced.get(name.removesuffix(".csv"), ("", ""))))
    return folder


def uploaded(form):
    return {name: text.encode() for name, text in FORMS[form].items()}
