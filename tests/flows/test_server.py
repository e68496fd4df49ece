import shutil
import sqlite3
from contextlib import closing

import pytest

from flows.runtime import server_database as database
from flows.runtime.server_database import is_migrated, may_have_automations


def execute(file, statement):
    with closing(sqlite3.connect(file)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("revision", ["9725c1cbee35", "of-a-later-prefect"])
def test_only_a_database_at_the_latest_revision_goes_without_migrating(prefect_home, revision):
    file = prefect_home / "prefect.db"
    assert is_migrated(file)
    execute(file, f"UPDATE alembic_version SET version_num = '{revision}'")
    assert not is_migrated(file)


def test_automations_run_unless_there_is_known_to_be_none(prefect_home):
    file = prefect_home / "prefect.db"
    assert not may_have_automations(file)
    execute(file, "INSERT INTO automation (name, description, trigger, actions) VALUES ('mine', '', '{}', '[]')")
    assert may_have_automations(file)
    file.write_text("damaged")
    assert may_have_automations(file)
    assert not is_migrated(file)


def test_a_new_database_is_a_copy_of_a_sound_empty_one(prefect_home, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    first, second = tmp_path / "first.db", tmp_path / "second.db"
    database.keep_as_empty(prefect_home / "prefect.db")
    database.copy_empty(first)
    (kept,) = (tmp_path / "cache/wasteroute").iterdir()
    shutil.copy(__file__, kept)
    database.copy_empty(second)

    assert is_migrated(first)
    assert database.is_new(second)
