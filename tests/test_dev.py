import os
import sys

import pytest

import dev

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins for Python are shell scripts")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Puts a stand-in for a Python on an otherwise empty machine; one without a version fails as pyenv's shims do."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path / "pyenv"))
    monkeypatch.setattr(dev, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "bin/python3"))

    def python(place, version=None):
        (path := tmp_path / place).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\necho {version}" if version else "#!/bin/sh\nexit 127")
        path.chmod(0o755)
        return str(path)

    return python


def test_a_python_with_the_road_engine_is_preferred_also_from_pyenv(install):
    running = install("bin/python3", "3.11")
    install("bin/python3.12")
    assert dev.choose_python() == running
    newer = install("pyenv/versions/3.13.2/bin/python", "3.13")
    assert dev.choose_python() == newer


def test_a_python_too_new_for_the_locked_wheels_is_passed_over(install):
    install("bin/python3", "3.15")
    with pytest.raises(SystemExit, match=r"3\.11 to 3\.14"):
        dev.choose_python()
    older = install("bin/python3.11", "3.11")
    assert dev.choose_python() == older


def test_the_version_comes_from_the_interpreter():
    assert dev.version_of(sys.executable) == f"3.{sys.version_info.minor}"
