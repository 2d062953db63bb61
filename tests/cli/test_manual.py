"""The manual's commands run, and its catalogues are complete."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from domain.markets import MARKETS, event_types
from domain.sawem.intake.tables import PARAMETERS
from domain.sawem.settlement.charges import CHARGES
from domain.sawem.settlement.prices import PRICE_NAMES
from ledger.cli.commands import COMMANDS, GROUPS
from tests.cli.warm import warm_program
from tests.driving import EXAMPLES, ROOT

SAWEM = MARKETS["sawem"]()
DOCS = ROOT / "docs"
PAGES = {"README.md": ROOT / "README.md"} | {
    path.relative_to(DOCS).as_posix(): path for path in sorted(DOCS.rglob("*.md"))
}


def page(name):
    return PAGES[name].read_text(encoding="utf-8")


def script_of(name):
    return "".join(re.findall(r"```sh\n(.*?)```", page(name), re.DOTALL))


def rows_about(name, subject):
    return "\n".join(line for line in page(name).splitlines() if line.startswith(f"| `{subject}` |"))


@pytest.fixture(scope="session")
def warm():
    with warm_program(ROOT) as folder:
        yield folder


def run_script(script, folder, *first_on_path):
    path = os.pathsep.join([*first_on_path, str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=os.environ | {"PATH": path}, capture_output=True
    )


def test_the_warm_program_ends_and_prints_as_the_installed_one_does(warm, example):
    script = """gridledger checkpoint | cat; GRIDLEDGER="it's absent" gridledger verify"""
    forked, installed = (vars(run_script(script, example.folder, *first)) for first in ([warm], []))

    assert forked == installed
    assert (forked["returncode"], b"it's absent" in forked["stderr"]) == (2, True)
    assert forked["stdout"]


@pytest.mark.parametrize("name", [name for name in PAGES if script_of(name)])
def test_a_pages_commands_run_in_order(name, warm, tmp_path):
    """The README's use the installed program."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    done = run_script(script_of(name), tmp_path, *([] if name == "README.md" else [warm]))

    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#:]+)#?([^)]*)\)", page(name)):
        headings = re.findall(
            "^#+ (.*)", (PAGES[name].parent / target).read_text(encoding="utf-8"), re.MULTILINE
        )
        assert not anchor or anchor in [
            re.sub("[`']", "", heading.lower()).replace(" ", "-") for heading in headings
        ]


def test_every_command_is_run_somewhere():
    names = [
        *COMMANDS,
        *(f"{name} {each}" for name, group in GROUPS.items() for each in group.commands),
    ]
    scripts = "".join(map(script_of, PAGES))

    assert [name for name in names if f"gridledger {name}" not in scripts] == ["demo", "serve", "publish"]


def test_every_event_type_is_catalogued_with_its_audience_and_fields():
    told_once = {"supersedes", "withdrawn", "periods", "day", "party"}
    for name, event_type in event_types(SAWEM).items():
        rows = rows_about("events.md", name)
        assert f"| {event_type.AUDIENCE} |" in rows, name
        assert [
            field for field in event_type.model_fields.keys() - told_once if f"`{field}`" not in rows
        ] == []


def test_every_column_and_parameter_is_described():
    for table in SAWEM.tables:
        assert [
            name for name in table.columns if f"`{name}`" not in rows_about("input-files.md", table.name)
        ] == []
    assert [name for name in PARAMETERS if f"`{name}`" not in page("input-files.md")] == []


def test_every_charge_price_and_reading_is_described():
    assert [
        charge for charge in CHARGES if f"| `{charge.name}` | {charge.clause} |" not in page("charges.md")
    ] == []
    assert [name for name in PRICE_NAMES if f"`{name}`" not in page("charges.md")] == []
    assert [number for number in range(1, 29) if f"| R{number} |" not in page("readings.md")] == []
