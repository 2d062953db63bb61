"""Explaining, attributing and auditing one day of the Eskom month."""

import shutil
from datetime import timedelta
from zipfile import ZipFile

from benchmarks.measuring import ESKOM, gridledger, python, quickest, report
from benchmarks.settling import DAY

CORRECTIONS = {
    "meters": f"unit,period,energy_mwh\nWIND-EC,{DAY}T10:00,1\nKOEBERG,{DAY}T11:00,9\nHYDRO,{DAY}T18:00,5\n",
    "offers": "unit,period,side,price3\nARNOT-1,2022-12-01T00:00,production,3000\n",
    "instructions": f"unit,time,level_mw,ramp_mw_per_min\nARNOT-2,{DAY}T09:20,250,5\n",
}


def after_corrections(settled, scratch):
    ledger = shutil.copytree(settled.parent, scratch / "corrected") / settled.name
    for name, text in CORRECTIONS.items():
        (ledger.parent / f"{name}.csv").write_text(text)
    gridledger(ledger, "import", *ledger.parent.glob("*.csv"))
    settle = quickest(lambda: gridledger(ledger, "settle", DAY)).seconds
    for work, command in {
        "explain a line": ("explain", DAY, "WIND-EC", "10:00", "imbalance_purchase"),
        "diff after five corrections, one an offer": ("diff", DAY, 1, 2),
    }.items():
        cost = quickest(lambda command=command: gridledger(ledger, *command))
        report(work, *cost[:2], "settle of that day", settle)


def bundles(settled, scratch):
    """The second day of the month, from a ledger that ends with its look-ahead and from one of all 31."""
    day, short = DAY.replace(day=2), scratch / "short" / settled.name
    gridledger(short, "init", "--market", "sawem")
    last = f"{day + timedelta(days=7)}"
    for path in ESKOM.glob("*.csv"):
        header, *rows = path.read_text().splitlines(keepends=True)
        column = header.split(",").index("period") if "period" in header else None
        (short.parent / path.name).write_text(
            header + "".join(row for row in rows if column is None or row.split(",")[column] < last)
        )
    gridledger(short, "import", *short.parent.glob("*.csv"))
    gridledger(short, "clear", f"2022-12-01..{day}", "--auction", "all")
    gridledger(short, "settle", f"2022-12-01..{day}")
    for whose, scope in (("the whole day's", ()), ("a party's", ("--party", "WIND-POOL"))):
        (few_audit, few_sizes), (many_audit, sizes) = (
            bundled(ledger, day, scope) for ledger in (short, settled)
        )
        # In turn, so that a slow spell of the machine falls on both.
        few, many = map(min, zip(*((python(*few_audit), python(*many_audit)) for _ in range(7)), strict=True))
        report(f"audit {whose} bundle, of 31 days", *many[:2], "the same of 8 days", few.seconds)
        print(
            f"    events {sizes[0]} bytes ({sizes[0] / few_sizes[0]:.3f} x), "
            f"proofs {sizes[1]} ({sizes[1] / few_sizes[1]:.3f} x), zip {sizes[2]}"
        )


def bundled(ledger, day, scope):
    """The command that audits the bundle, and the sizes of its events, its proofs and the whole zip."""
    path, key = ledger.with_name("bundle.zip"), gridledger(ledger, "checkpoint", "--key").output.strip()
    gridledger(ledger, "bundle", day, "--output", path, *scope)
    with ZipFile(path) as archive:
        sizes = [archive.getinfo(name).file_size for name in ("events.jsonl", "proofs.jsonl")]
    return ("-m", "ledger", "audit", path, "--key", key), [*sizes, path.stat().st_size]
