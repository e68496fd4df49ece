import importlib
import pkgutil
from pathlib import Path

import schemas.tables
from schemas.tables.catalogue import TABLES
from schemas.tables.declare import Table
from schemas.tables.dictionary import dictionary
from schemas.tables.links import LINKS


def test_the_page_is_current():
    page = Path(__file__).parents[3] / "docs/tables.md"
    assert page.read_text(encoding="utf-8") == dictionary(), "run: python -m schemas.tables.dictionary docs/tables.md"


def test_every_declared_table_is_in_the_catalogue():
    names = [module.name for module in pkgutil.iter_modules(schemas.tables.__path__, "schemas.tables.")]
    values = [value for name in names for value in vars(importlib.import_module(name)).values()]
    assert {value for value in values if isinstance(value, Table)} == set(TABLES.values())


def test_keys_and_links_name_real_columns():
    for table in TABLES.values():
        linked = [name for link in LINKS.get(table.name, ()) for name in link.columns]
        assert {*table.key, *linked} <= set(table.schema.names), table.name
