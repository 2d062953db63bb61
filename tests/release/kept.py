"""What a release wrote, kept so that every later one can be held to it."""

import json
import lzma
from pathlib import Path

from tests.driving import Ledger

WRITTEN = Path(__file__).with_name("written")
KEPT = sorted(WRITTEN.glob("*/*"))
KEPT_PAGES = sorted(WRITTEN.glob("*/*/pages/*"))
KEPT_TYPES = sorted(WRITTEN.glob("*/*/types/*"))
# The demonstration's throwaway key, which signs nothing else.
KEY = "test-signing-key.txt"


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def answers(kept):
    """By command, the CSV that it gave or only its header; and a CloudEvent of each type."""
    return json.loads(unpacked(kept / "answers.json.xz"))


def with_key(kept, ledger):
    ledger.log.key_path.write_bytes((kept / KEY).read_bytes())
    ledger.log.key_path.chmod(0o600)
    return ledger


def keyless(kept, folder):
    (ledger := Ledger(folder)).path.write_bytes(unpacked(kept / "ledger.db.xz"))
    return ledger


def opened(kept, folder):
    return with_key(kept, keyless(kept, folder))
