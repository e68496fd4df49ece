"""A city's folder in which the user's own modules have the names of Python's, of libraries and of ours."""

import sys

from tests.town import Town

LIBRARIES = ("prefect", "numpy", "pandas", "pyarrow", "geopandas", "pyogrio", "numba", "jinja2", "duckdb", "xlsxwriter")
OURS = ("tasks", "flows", "schemas", "solver", "data", "wasteroute")


def crowded_town(folder):
    town = Town(folder)
    for name in (*sys.stdlib_module_names, *LIBRARIES):
        (folder / f"{name}.py").write_text(f"raise SystemExit('the wrong {name}')")
    for name in OURS:
        (folder / name).mkdir()
        (folder / name / "__init__.py").write_text(f"raise SystemExit('the wrong {name}')")
    return town
