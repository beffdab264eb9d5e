"""From a file to a table with a row for each interval, and the options that name its columns."""

from dataclasses import replace
from pathlib import Path

from madxl.data.columns.preview import columns_needed, preview
from madxl.data.columns.shapes import untimed_totals
from madxl.data.counts.grids import TIME_COLUMN, unfolded
from madxl.data.counts.report_columns import count_needed, find_report
from madxl.data.files.sheet import Pasted
from madxl.data.files.table import MissingColumnError, Table, open_sheets, read_table
from madxl.data.options import Options, refusal
from madxl.data.times.text import key
from madxl.progress import Meter
from madxl.rounding import listed


def long_table(path: Path | Pasted, options: Options, meter: Meter) -> tuple[Table, Options, str]:
    """The last is a grid's layout in words, or else empty."""
    if not options.count and options.layout != "grid":
        options = preview(path, replace(options, layout=options.layout or "report")).guess
    layout = ""
    if options.layout == "grid" and not options.count:
        with open_sheets(path, options) as (_, sheets):
            found = unfolded(sheets, options, meter)
        if not found:
            raise refusal(
                f"{path.name} holds no grid of times and days.", "Leave out {layout}.", layout=None
            )
        table, layout = found
        options = replace(options, arrival=TIME_COLUMN, date=None, service=None, layout="report")
    else:
        try:
            table = read_table(path, options, meter, every=True)
        except MissingColumnError:
            raise columns_needed(path, preview(path, options), options) from None
    table = _as_named(table, options)
    sample = table.spread()
    settled = find_report(sample, options) or options
    if not settled.arrival:
        raise untimed_totals(sample, options) or refusal(
            f"No column of {listed([*table.columns], 40)} holds times of day.",
            "Set {arrival} to the column with each interval's start, such as 09:30.",
        )
    if not settled.count:
        raise count_needed(sample, settled)
    return table, settled, layout


def _as_named(table: Table, options: Options) -> Table:
    """With each column under the name that the options give it, whatever its letter case."""
    named = {key(name): name for name in (*options.columns, *options.lost, *options.additions)}
    columns = {named.get(key(name), name): column for name, column in table.columns.items()}
    if absent := [name for name in named.values() if name not in columns]:
        raise refusal(
            f"There is no column {absent[0]!r}. The columns are: {listed([*columns], 40)}.",
            "Check {where}, {group}, {abandoned} and {wrap_up}.",
        )
    return replace(table, columns=columns)


def unmerged(table: Table, names: list[str]) -> Table:
    """A column with many blanks is one of merged cells: a blank repeats the cell above it."""
    merged = [name for name in names if table.columns[name].filled().mean() < 0.55]
    return replace(
        table, columns=table.columns | {n: table.columns[n].filled_down() for n in merged}
    )
