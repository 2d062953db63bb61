"""What outside programs rely on, a fact to a line. `python -m tests.release.interface` adds new ones."""

import inspect
import json
import re
from enum import EnumType
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import get_args, get_type_hints

from domain.markets import MARKETS, event_types
from domain.tables.columns import Blank, Choice, Number
from ledger import client
from ledger.cli.main import parser
from ledger.server.app import create_app
from ledger.server.limits import Limits
from tests.driving import Ledger

SNAPSHOT = Path(__file__).with_name("interface.txt")
_PROSE = ("title", "description", "examples", "example", "summary")
# Python adds others to a named tuple, which differ from version to version.
_SPECIAL = ("__init__", "__str__", "__iter__", "__enter__", "__exit__")


def facts(ledger):
    """Each line that says `requires` names all that is required, so a new requirement loses the old line."""
    return {*_command("gridledger", parser()), *_routes(ledger), *_markets(), *_python()}


def _command(name, command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    required = [each.name for each in arguments if each.required]
    yield f"command {name} requires {[*required, *(each.opts[0] for each in options if each.required)]}"
    for place, argument in enumerate(arguments, 1):
        yield f"command {name} argument {place}{' repeats' * (argument.nargs < 0)}"
    for option in options:
        for spelling in (*option.opts, *option.secondary_opts):
            yield f"command {name} {spelling}{' VALUE' * (not option.is_flag)}{' repeats' * option.multiple}"
        choices = _choices(get_type_hints(command.callback).get(option.name))
        yield from (f"command {name} {option.opts[0]} takes {each}" for each in choices)
        if option.default not in (None, False, ""):
            yield f"command {name} {option.opts[0]} is by default {option.default}"
    for each in command.list_commands(None) if hasattr(command, "list_commands") else ():
        yield from _command(f"{name} {each}", command.get_command(None, each))


def _choices(hint):
    if isinstance(hint, EnumType):
        return [each.value for each in hint]
    return [hint] if isinstance(hint, str) else [each for part in get_args(hint) for each in _choices(part)]


def _shape(schema):
    """A JSON schema on one line, without its prose."""

    def bare(part):
        if isinstance(part, dict):
            return {key: bare(value) for key, value in part.items() if key not in _PROSE}
        return [*map(bare, part)] if isinstance(part, list) else part

    return re.sub(r'#/[\w$/]+/|"', "", json.dumps(bare(schema), sort_keys=True))


def _model(name, schema):
    if "properties" not in schema:
        yield f"{name} {_shape(schema)}"
        return
    yield f"{name} requires {sorted(schema.get('required', ()))}"
    for field, shape in schema["properties"].items():
        yield f"{name} {field} {_shape(shape)}"


def _routes(ledger):
    described = create_app(ledger.log, Limits()).openapi()
    for path, methods in described["paths"].items():
        for method, route in methods.items():
            name, parameters = f"route {method.upper()} {path}", route.get("parameters", ())
            yield f"{name} requires {sorted(each['name'] for each in parameters if each.get('required'))}"
            yield from (f"{name} {each['in']} {each['name']}" for each in parameters)
            bodies = {"takes": route.get("requestBody", {})}
            bodies |= {f"gives {code}": each for code, each in route["responses"].items() if code < "400"}
            for verb, body in bodies.items():
                for media, content in body.get("content", {}).items():
                    yield f"{name} {verb} {media} {_shape(content.get('schema', {}))}"
    for name, schema in described["components"]["schemas"].items():
        yield from _model(f"body {name}", schema)


def _markets():
    for name, build in MARKETS.items():
        market = build()
        for kind, names in {
            "rules": market.rules,
            "auction": market.auctions,
            "charge": market.charges,
            "report": [each.name for each in market.reports],
        }.items():
            yield from (f"market {name} {kind} {each}" for each in names)
        yield from (f"market {name} report {each.name} is for {each.readers.name}" for each in market.reports)
        for table in market.tables:
            yield from _table(f"table {name} {table.name}", table)
        for type_name, event in event_types(market).items():
            schema = event.model_json_schema()
            yield f"event {type_name} is {event.AUDIENCE}, filed as {event.KIND}"
            yield from _model(f"event {type_name}", schema)
            for part, nested in schema.get("$defs", {}).items():
                yield from _model(f"event {type_name} {part}", nested)


def _table(name, table):
    columns = table.columns.values()
    yield f"{name} requires {sorted(each.name for each in columns if each.blank is Blank.REFUSED)}"
    yield f"{name} is keyed by {[each.name for each in table.key]} and {table.when and table.when.name}"
    for column in columns:
        if isinstance(column.kind, Number):
            yield f"{name} {column.name} is recorded in 1/{column.kind.factor}"
        yield f"{name} {column.name}{'' if isinstance(column.blank, Blank) else f' blank {column.blank!r}'}"
        for code in column.kind.codes if isinstance(column.kind, Choice) else ():
            yield f"{name} {column.name} takes {code}"


def _python():
    for name in client.__all__:
        public, title = getattr(client, name), f"python ledger.client.{name}"
        yield from (f"{title} is a {base.__name__}" for base in public.__mro__[:-1])
        fields = getattr(public, "_fields", ())
        yield from (f"{title} field {place} {each}" for place, each in enumerate(fields))
        for member, value in vars(public).items():
            if inspect.isfunction(value) and (member in _SPECIAL or not member.startswith("_")):
                yield from _function(f"{title}.{member}", value)
            elif not member.startswith("_"):
                yield f"{title}.{member}"


def _function(title, function):
    parameters = inspect.signature(function).parameters.values()
    yield f"{title} requires {[each.name for each in parameters if each.default is each.empty]}"
    for place, each in enumerate(parameters):
        yield f"{title} {'keyword' if each.kind is each.KEYWORD_ONLY else place} {each.name}"


def recorded():
    return set(SNAPSHOT.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        lines = facts(Ledger.opened(Path(folder))) | recorded()
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
