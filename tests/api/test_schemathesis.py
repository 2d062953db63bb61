"""Requests that are made up from the OpenAPI document, valid and not, find no server error."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.servers.web import serving

EXAMPLES = os.environ.get("EXAMPLES", "4")


@pytest.mark.parametrize("who", ["operator", "ALLOYS"])
def test_no_request_gives_a_server_error(world, tmp_path, who):
    with serving(world.copied_to(tmp_path), "--rate-limit", 10_000) as served:
        command = [
            *(Path(sys.executable).with_name("schemathesis"), "run", f"{served.url}/openapi.json"),
            *("--header", "Authorization: {Authorization}".format(**served.headers(who))),
            *("--checks", "not_a_server_error,content_type_conformance,response_schema_conformance"),
            *(
                "--phases",
                "examples,fuzzing",
                "--max-examples",
                EXAMPLES,
                "--seed",
                "1",
                "--generation-database",
                "none",
            ),
            # A stream never ends; jobs would outlive the test; and a made-up address must never be called.
            *("--exclude-path-regex", "stream|jobs/(advance|verify|replay)|webhooks"),
            *("--suppress-health-check", "all", "--no-color"),
        ]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, env=os.environ | {"NO_PROXY": "*"}
        )

    assert done.returncode == 0, done.stdout[-6000:]
    assert "unexpected error" not in served.logged
    assert served.logged.count('"status":200') > 40
