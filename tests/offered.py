"""All that a user's program may rely on, a line each."""

import dataclasses
import inspect
import typing
from importlib import import_module

import duckdb
import typer
from pydantic import BaseModel

import wasteroute
from flows.summary.plans import BackfillSummary, PlanSummary
from schemas import inputs
from schemas.config import Config
from schemas.tables.catalogue import TABLES
from schemas.tables.links import stored_columns
from wasteroute.cli import app

FLOWS = (
    "wasteroute.deployed.nightly",
    "wasteroute.deployed.backfill",
    "flows.day.plan_day",
    "flows.nightly.nightly",
    "flows.backfill.backfill",
    "flows.replay.replay",
)


def offered(views_script):
    return sorted({*_commands(), *_keys(), *_python(), *_flows(), *_columns(), *_views(views_script)})


def _commands():
    root = typer.main.get_command(app)
    for name, command in {"wasteroute": root, **root.commands}.items():
        yield f"command {name} requires {sorted(p.opts[0] for p in command.params if p.required)}"
        flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")]
        arguments = [parameter for parameter in command.params if not parameter.opts[0].startswith("-")]
        yield from (f"command {name} {flag}" for flag in flags)
        yield from (f"command {name} argument {n} = {argument.default}" for n, argument in enumerate(arguments))


def required_keys():
    return [key for key, field in _fields(Config, "config") if field.is_required()]


def _keys():
    for key, field in _fields(Config, "config"):
        # A changed default changes the plans of a config that is left as it was.
        default = float(field.default) if type(field.default) is int else field.default
        yield f"{key} = {default}" if isinstance(default, str | float | bool) else key
        if not field.is_required():
            yield f"{key} is optional"


def _fields(section, path):
    for name, field in section.model_fields.items():
        key = f"{path}.{field.alias or name}"
        yield key, field
        for inner in _sections(field.annotation):
            yield from _fields(inner, key)


def _sections(annotation):
    if inspect.isclass(annotation) and not typing.get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _sections(argument)


def _python():
    for name in wasteroute.__all__:
        value = getattr(wasteroute, name)
        yield f"python {name}"
        if inspect.isfunction(value):
            yield from _parameters(f"python {name}", value)
    for result in (wasteroute.DaySummary, wasteroute.DistrictPlan, PlanSummary, BackfillSummary):
        names = {*(field.name for field in dataclasses.fields(result)), *vars(result)}
        yield from (f"python {result.__name__}.{name}" for name in names if not name.startswith("_"))


def _flows():
    for path in FLOWS:
        module, _, name = path.rpartition(".")
        flow = getattr(import_module(module), name)
        yield f"flow {path} is named {flow.name}"
        yield from _parameters(f"flow {path}", flow.fn)


def _parameters(title, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{title} requires {[p.name for p in parameters if p.default is p.empty]}"
    for position, parameter in enumerate(parameters):
        place = "by keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"at {position}"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{title} takes {place} {parameter.name}{default}"


def _columns():
    for name, table in vars(inputs).items():
        if isinstance(table, inputs.InputTable):
            yield from (f"input {name.lower()}.{column}" for column in table.names)
    for table in TABLES.values():
        yield from (f"table {table.name}.{column.name} {column.type}" for column in stored_columns(table))


def _views(script):
    with duckdb.connect() as database:
        database.execute(script)
        columns = database.sql("SELECT table_name, column_name FROM information_schema.columns").fetchall()
    return (f"view {view}.{column}" for view, column in columns if view not in TABLES)
