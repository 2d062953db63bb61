"""From records to a sheet's columns and rows. What does not fit under the header is refused."""

import re
from collections.abc import Iterator, Sequence

from ledger.intake import limits
from ledger.intake.headers import Vocabulary
from ledger.intake.problems import Problems, quoted
from ledger.intake.sheets import TITLE_LINES, Record, Sheet

_SPLIT_NUMBER = re.compile(r"(?:^|,) *-?[0-9]+,[0-9]+(?:\.[0-9]+)? *,")
_QUOTE_IT = "Put quotes round a cell that holds the separator, and write decimals with a point."


def filled_from(
    sheet: Sheet,
    records: Iterator[Record],
    vocabulary: Vocabulary,
    problems: Problems,
    regular: list[list[str]] | None = None,
) -> Sheet | None:
    """`regular` rows follow the header line by line, each with as many cells as it has."""
    above = []
    for line, header in records:
        if line >= sheet.header_line:
            break
        above.append((line, header))
    else:
        problems.add(sheet.name, sheet.header_line, "", "This header cannot be read. Close each quoted cell.")
        return None
    sheet.columns, sheet.titles = vocabulary.names(header), above
    while sheet.columns and not sheet.columns[-1]:
        sheet.columns.pop()
    if not sheet.columns:
        problem = "This should be the header, but names no column. Add a header row."
    elif len(sheet.columns) > limits.COLUMNS:
        problem = f"It has over {limits.COLUMNS} columns. Remove those that are not the table's."
    else:
        if regular and len(sheet.columns) == len(header):
            sheet.rows, sheet.lines = regular, list(range(line + 1, line + 1 + len(regular)))
        else:
            _fill(sheet, enumerate(regular, line + 1) if regular else records, header, problems)
        for line in _strays(sheet):
            problems.add(
                sheet.name, line, "", f"This row is above the header, on line {sheet.header_line}. Move it."
            )
        return sheet
    problems.add(sheet.name, line, "", problem)
    return None


def _strays(sheet: Sheet) -> Iterator[int]:
    """Data that was sorted above its header. A title has a cell or two, and is shaped like no row."""
    shapes = {_shape(row) for row in sheet.rows[:TITLE_LINES]}
    for line, cells in sheet.titles:
        filled, shape = sum(bool(cell.strip()) for cell in cells), _shape(cells[: len(sheet.columns)])
        is_full = filled >= max(sum(map(bool, sheet.columns)) - 1, 3)
        if is_full or (filled > 1 and shape in shapes and not cells[0].strip().endswith(":")):
            yield line


def _shape(cells: Sequence[str]) -> tuple[str, ...]:
    """Of each cell, whether it is blank, begins with a figure or is text."""
    starts = (cell.strip().lstrip("-")[:1] for cell in cells)
    return tuple(start and ("0" if start.isdigit() else "a") for start in starts)


def _fill(sheet: Sheet, records: Iterator[Record], header: list[str], problems: Problems) -> None:
    width, fewest, overlong = len(sheet.columns), limits.CELLS, []
    for line, cells in records:
        if not "".join(cells).strip() or cells == header:
            continue
        if len(cells) != width and (problem := _width_problem(sheet, cells)):
            problems.add(sheet.name, line, *problem)
            sheet.refused_cells.update(cell.strip() for cell in cells)
            continue
        sheet.rows.append(cells if len(cells) == width else cells[:width])
        sheet.lines.append(line)
        fewest = min(fewest, len(cells))
        if len(cells) > len(header) and sheet.delimiter == "," and _SPLIT_NUMBER.search(",".join(cells)):
            overlong.append((line, len(cells)))
    _doubt_overlong(sheet, overlong, fewest, problems)


def _doubt_overlong(sheet: Sheet, overlong: list[tuple[int, int]], fewest: int, problems: Problems) -> None:
    """A bare `10,5` moves the later cells along, and only a blank one may fall off the row's end."""
    doubt = "so a comma may have split a number in two."
    for line, count in overlong:
        if count > fewest:
            problem = f"The row has more cells than the header and other rows, {doubt} {_QUOTE_IT}"
            problems.add(sheet.name, line, "", f"{problem} Otherwise remove its last comma.")
    if overlong and len(overlong) == len(sheet.rows):
        problems.warn(f"{sheet.name}: each row has more cells than the header, {doubt} Check the values.")


def _width_problem(sheet: Sheet, cells: list[str]) -> tuple[str, str] | None:
    columns = sheet.columns
    if len(cells) < len(columns):
        return columns[len(cells)], (
            f"The row ends before this column: it has {len(cells)} of {len(columns)} cells. "
            "Complete it, with a separator for each blank cell. Was the file cut short?"
        )
    if extra := "".join(cells[len(columns) :]).strip():
        return columns[-1], (
            f"{quoted(extra)} lies beyond this, the last column. "
            + (_QUOTE_IT if sheet.delimiter else "Name its column, or remove it.")
        )
    return None
