"""deploy/prefect.yaml, and the folder that it is deployed for."""

import inspect

import pytest
import yaml
from prefect.flows import load_flow_from_entrypoint

from tests.town import REPOSITORY
from wasteroute.deployed import locate_city

PREFECT_YAML = REPOSITORY / "deploy" / "prefect.yaml"
DEPLOYMENTS = yaml.safe_load(PREFECT_YAML.read_text())["deployments"]


@pytest.mark.parametrize("deployment", DEPLOYMENTS, ids=lambda deployment: deployment["name"])
def test_each_deployment_fits_the_signature_of_its_flow(deployment):
    accepted = inspect.signature(load_flow_from_entrypoint(deployment["entrypoint"]).fn)
    for schedule in deployment.get("schedules", []):
        accepted.bind(**deployment["parameters"] | schedule.get("parameters", {}))

    assert deployment["parameters"].keys() <= accepted.parameters.keys()


def test_a_relative_city_must_be_here_and_a_full_path_may_be_the_workers_alone(town, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WASTEROUTE_CITY", "town")
    assert locate_city() == {"folder": str(town.folder)}

    monkeypatch.setenv("WASTEROUTE_CITY", "twon")
    with pytest.raises(SystemExit, match=r"twon holds no wasteroute\.toml"):
        locate_city()

    monkeypatch.setenv("WASTEROUTE_CITY", str(tmp_path / "twon"))
    assert locate_city() == {"folder": str(tmp_path / "twon")}
    assert "it must do so on the workers" in capsys.readouterr().err
