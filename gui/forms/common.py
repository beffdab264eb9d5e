"""The rows and words that several forms share."""

from collections.abc import Callable

from madxl_gui.scenario.inputs import Scenario
from madxl_gui.scenario.settings import SPREAD_HELP, SPREAD_WORDS
from madxl_gui.widgets.fields import Choices, NumberField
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
    "beta": "Share above average (beta)",
}
HELP = {
    "mean": "The ordinary average. For arrivals it is the time between two, or a rate with its "
    "unit, such as 30/h.",
    "mad": "How far a value is from the mean, on average: the mean absolute deviation, AVEDEV in a "
    "spreadsheet. It is not the standard deviation, nor the median deviation.",
    "min": "The smallest value that can ever occur.",
    "max": "The largest value that can ever occur. A larger max raises the worst case.",
    "beta": "The share of values at or above the mean, such as 0.4. It sharpens the best case. "
    "Leave it blank if you do not know it.",
}
SERVERS_HELP = (
    "How many serve one shared line. With more than one, the bounds are safe but cautious."
)
CONFIDENCE_HELP = "A level such as 95%, for limits that allow for the sample being small."


def unit_row(form: Form, group: Group) -> None:
    group.row(
        "Times are in",
        form.choice(".unit", (*UNITS, ("", "another unit"))),
        help="Names the unit of the times you type. Changing it does not convert them.",
    )


SPREAD_CHOICES = (*SPREAD_WORDS, ("own", "My figures"))


def spread_rows(
    form: Form, group: Group, section: str, unit: Callable[[], str], when: Condition = bool
) -> None:
    """How the services vary: in a word, or by a MAD and a range."""
    group.row(
        "How it varies", form.choice("service_spread", SPREAD_CHOICES), help=SPREAD_HELP, when=when
    )
    is_own = equals(f"{section}.service_spread", "own")
    for figure in ("mad", "min", "max"):
        field = NumberField(form.document, f"{section}.service_{figure}", unit)
        group.row(
            CAPTIONS[figure], field, help=HELP[figure], when=lambda now: when(now) and is_own(now)
        )


def figure_columns(side: str, heading: str = "") -> list[Column]:
    names = {"mean": "Mean", "mad": "MAD", "min": "Min", "max": "Max", "beta": "Beta"}
    return [
        Column(
            f"{side}_{figure}".lstrip("_"),
            f"{heading}\n{name if figure == 'mad' else name.lower()}" if heading else name,
            HELP[figure],
            unit=None if side and figure != "beta" else "",
        )
        for figure, name in names.items()
    ]


def measure_rows(
    form: Form, group: Group, section: str, noun: str = "wait", when: Condition = bool
) -> None:
    """Which statistic to bound, and for a tail its level."""
    usual = [("mean", f"Average {noun}"), ("p", f"{noun.capitalize()} that most stay under")]
    if noun == "wait":
        usual += [
            ("sojourn", "Average wait plus service"),
            ("queue", "Average number waiting"),
            ("system", "Average number present"),
        ]
    rare = [
        ("cvar", "Average of the worst cases (CVaR)"),
        ("sd", "Standard deviation"),
        ("var", "Variance"),
    ]
    rare += [(f"m{order}", f"Raw moment {order}") for order in range(2, 7)]
    rare += [(f"c{order}", f"Cumulant {order}") for order in range(3, 7)]

    def stats() -> Choices:
        is_rare = form.document.scenario.get(f"{section}.stat") in dict(rare)
        return usual + rare if form.shows_more or is_rare else usual

    help = "What to bound. More options adds the variance, moments and cumulants to this list."
    group.row("Measure", form.choice(f".{section}.stat", stats), help=help, when=when)
    group.row(
        "Most means",
        form.number(f".{section}.level", unit="%"),
        help="The percentile, from 50 to 99.9. At 95, one case in twenty may be worse.",
        when=lambda now: when(now) and now.get(f"{section}.stat") in ("p", "cvar"),
    )


def horizon_row(
    form: Form, group: Group, section: str, noun: str = "customers", when: Condition | None = None
) -> None:
    group.row(
        "After so many (n)",
        form.number(f".{section}.n", "the long run", noun),
        help=f"Blank for the long run. Otherwise the number of {noun} since an empty start.",
        when=when,
    )


def equals(key: str, *values: object) -> Callable[[Scenario], bool]:
    return lambda scenario: scenario.get(key) in values
