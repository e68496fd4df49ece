import re
import tomllib
import typing
from pathlib import Path

from schemas.config import Config
from schemas.config.base import Section
from tasks.prepare.day import require_plannable
from tasks.settings import parse_config

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/config.md").read_text(encoding="utf-8")


def keys_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Section):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from keys_in(field.annotation)
    for argument in typing.get_args(annotation):
        yield from keys_in(argument)


def test_the_page_names_every_key():
    code = " ".join(re.findall(r"`+([^`]+)`+", PAGE))
    assert set(keys_in(Config)) - set(re.findall(r"\w+", code)) == set()


def test_the_pages_shortest_config_can_plan():
    require_plannable(parse_config(tomllib.loads(PAGE.split("```")[1].removeprefix("toml")), ROOT))
