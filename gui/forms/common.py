"""The rows and words that several forms share."""

from collections.abc import Callable

from madxl_gui.scenario.inputs import Scenario
from madxl_gui.widgets.form import Condition, Form, Group
from madxl_gui.widgets.grid import Column

UNITS = (
    ("ms", "milliseconds"),
    ("s", "seconds"),
    ("min", "minutes"),
    ("h", "hours"),
    ("d", "days"),
)

CAPTIONS = {
    "mean": "Average (mean)",
    "mad": "Typical deviation (MAD)",
    "min": "Shortest (min)",
    "max": "Longest (max)",
    "beta": "Share ≥ mean (beta)",
}
HELP = {
    "mean": "The ordinary average. For arrivals it is the time between two, not a rate: 30 an hour "
    "is 2 minutes.",
    "mad": "How far a value is from the mean, on average: the mean absolute deviation, AVEDEV in a "
    "spreadsheet. It is not the standard deviation, nor the median deviation.",
    "min": "The smallest value that can ever occur.",
    "max": "The largest value that can ever occur. A larger max raises the worst case.",
    "beta": "The share of values at or above the mean, such as 0.4. It sharpens the best case. "
    "Leave it blank if you do not know it.",
}
SERVERS_HELP = "How many serve one shared line. With more than one, bounds are valid but not tight."
CONFIDENCE_HELP = "A level such as 95%, for limits that allow for the sample being small."


def unit_row(form: Form, group: Group) -> None:
    group.row(
        "Times are in",
        form.choice(".unit", (*UNITS, ("", "another unit"))),
        help="Names the unit of the times you type. Changing it does not convert them.",
    )


def figure_columns(side: str, heading: str = "") -> list[Column]:
    names = {"mean": "Mean", "mad": "MAD", "min": "Min", "max": "Max", "beta": "Beta"}
    return [
        Column(
            f"{side}_{figure}".lstrip("_"),
            f"{heading}\n{name if figure == 'mad' else name.lower()}" if heading else name,
            HELP[figure],
            is_time=bool(side) and figure != "beta",
        )
        for figure, name in names.items()
    ]


def measure_rows(
    form: Form, group: Group, section: str, noun: str = "wait", when: Condition = bool
) -> None:
    """Which statistic to bound, and for a tail its level."""
    stats = [
        ("mean", f"Mean {noun}"),
        ("p", f"Percentile of the {noun}"),
        ("cvar", "Mean beyond a percentile (CVaR)"),
    ]
    if noun == "wait":
        stats += [
            ("sojourn", "Mean wait plus service"),
            ("queue", "Mean number waiting"),
            ("system", "Mean number present"),
        ]
    stats += [("sd", "Standard deviation"), ("var", "Variance")]
    stats += [(f"m{order}", f"Raw moment {order}") for order in range(2, 7)]
    stats += [(f"c{order}", f"Cumulant {order}") for order in range(3, 7)]
    group.row("Measure", form.choice(f".{section}.stat", stats), when=when)
    group.row(
        "Percentile",
        form.number(f".{section}.level", unit="%"),
        help="From 50 to 99.9. At 95, one case in twenty may be worse.",
        when=lambda now: when(now) and now.get(f"{section}.stat") in ("p", "cvar"),
    )


def horizon_row(
    form: Form, group: Group, section: str, noun: str = "customers", when: Condition | None = None
) -> None:
    group.row(
        "Horizon n",
        form.number(f".{section}.n", "the long run", noun),
        help=f"Blank for the long run. Otherwise the number of {noun} since an empty start.",
        when=when,
    )


def equals(key: str, *values: object) -> Callable[[Scenario], bool]:
    return lambda scenario: scenario.get(key) in values
