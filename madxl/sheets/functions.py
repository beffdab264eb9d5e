"""Every worksheet function, declared once. Names and argument orders are a lasting contract."""

from dataclasses import replace

from madxl.errors import MadxlError
from madxl.laws.argument_checks import keyword
from madxl.notices import as_argument
from madxl.sheets import argument_ranges, calling, cells, mixed_units, queue_answers, team_functions
from madxl.sheets.declaration import Answer, Argument, Function, Kind

_MAD = "mean absolute deviation about the mean (AVEDEV), not the median one or the sd"


def _side(name: str, what: str, note: str = "") -> tuple[Argument, ...]:
    return (
        Argument(f"{name}_mean", f"Mean {what}{note}."),
        Argument(f"{name}_mad", f"MAD of the {what}: its {_MAD}."),
        Argument(f"{name}_min", f"Shortest possible {what}."),
        Argument(f"{name}_max", f"Longest possible {what}."),
    )


def _beta(name: str, what: str) -> Argument:
    help = f"Share of {what} at or above their mean. It makes the best case tight."
    return Argument(f"{name}_beta", help, optional=True)


def _columns(*arguments: Argument) -> tuple[Argument, ...]:
    return tuple(replace(argument, kind=Kind.COLUMN) for argument in arguments)


ARRIVALS = _side("arrival", "time between arrivals", ", not a rate: 30 an hour is 2 minutes")
SERVICES = _side("service", "service time", ", in the same unit as the time between arrivals")
QUEUE = (*ARRIVALS, *SERVICES)
ARRIVAL_BETA = _beta("arrival", "times between arrivals")
SERVICE_BETA = _beta("service", "service times")

MEAN = Argument("mean", "The mean.")
MAD = Argument("mad", f"The MAD: the {_MAD}.")
MIN = Argument("min", "The smallest possible value.")
MAX = Argument("max", "The largest possible value.")
STEP_MEAN = Argument("mean", "Mean of one step. For the long run it must be below 0.")

BOUND = Argument(
    "bound", '"upper" for the worst case (the default) or "lower" for the best.', Kind.KEYWORD, True
)
CASE = replace(
    BOUND,
    help='"upper" for the worst case (the default), "lower" for the best, or "likely" for an '
    "estimate, which is no guarantee.",
)
N = Argument(
    "n",
    "Omit for the long run. Otherwise the number of customers or steps since an empty start: "
    "a whole number, 1 or more. Any load is allowed then.",
    optional=True,
)
_STATS = (
    '"mean" (default), "var", "sd", cumulants "c1" to "c6", raw moments "m1" to "m6", percentile '
    '"q95" (or the looser "p95") or "cvar95" at any level from 50 to 99.9'
)
WALK_STAT = Argument("stat", f"{_STATS}.", Kind.KEYWORD, True)
STAT = replace(
    WALK_STAT,
    help=f'{_STATS}, "sojourn" (wait plus service), "queue" or "system" (mean number waiting, '
    "or present).",
)
SERVERS = Argument(
    "servers",
    "Number of servers sharing one line; 1 if omitted. With more, bounds are valid but not tight.",
    optional=True,
)

_SHARE = (*QUEUE, Argument("target", "The longest acceptable wait."), N, SERVERS)
_EXAMPLE_QUEUE = (1, 1, 0, 10, 0.5, 0.1, 0, 10)

_CALCULATIONS = (
    Function(
        "MADGG1",
        "Worst (or best) wait in a queue, over all distributions that fit the figures.",
        (*QUEUE, CASE, N, STAT, ARRIVAL_BETA, SERVICE_BETA, SERVERS),
        queue_answers.gg1,
        _EXAMPLE_QUEUE,
        queue_answers.gg1_together,
    ),
    Function(
        "MADWITHIN",
        "Share of customers sure to wait no longer than the target, by the sharpest known bound. "
        "It is not tight, so a later release may raise it.",
        _SHARE,
        queue_answers.within,
        (*_EXAMPLE_QUEUE, 15),
    ),
    Function(
        "MADSLA",
        "Share of customers sure to wait no longer than the target, by an older bound. MADWITHIN "
        "is never lower.",
        _SHARE,
        queue_answers.service_level,
        (*_EXAMPLE_QUEUE, 15),
        superseded=True,
    ),
    Function(
        "MADCAPACITY",
        "Most traffic, slowest service or fewest servers whose worst case meets the target. For a "
        "team's most calls, MADCALLS is much sharper.",
        (
            *QUEUE,
            Argument("target", "The most that the worst case of the statistic may be."),
            Argument(
                "solve_for",
                'The smallest "arrival_mean" (the default), the largest "service_mean" or the '
                'fewest "servers". A side\'s mean, MAD and range scale together.',
                Kind.KEYWORD,
                True,
            ),
            N,
            STAT,
            SERVERS,
        ),
        queue_answers.capacity,
        (*_EXAMPLE_QUEUE, 1, "servers"),
    ),
    Function(
        "MADPROFILE",
        "Worst (or best) mean wait in each period of a day, with the queue carried over. "
        "A row a period; one server; a period may be overloaded.",
        (
            *_columns(Argument("customers", "Number of customers in each period."), *QUEUE),
            CASE,
            *_columns(ARRIVAL_BETA, SERVICE_BETA),
        ),
        queue_answers.profile,
        ([[30], [60], [30]], [[2], [1], [2]], 0.5, 0, 4, 1.1, 0.3, 0.5, 3),
    ),
    Function(
        "MADMG1",
        "Worst (or best) wait when arrivals are known to be Poisson and service is not known.",
        (ARRIVALS[0], *SERVICES, CASE, N, STAT, SERVICE_BETA),
        queue_answers.mg1,
        (1, 0.5, 0.1, 0, 10),
    ),
    Function(
        "MADGM1",
        "Worst (or best) wait when service is known to be exponential and arrivals are not known.",
        (*ARRIVALS, SERVICES[0], CASE, N, STAT, ARRIVAL_BETA),
        queue_answers.gm1,
        (1, 1, 0, 10, 0.5),
    ),
    Function(
        "MADCLASSIC",
        "A classic upper bound on the long-run mean wait, from means and standard deviations.",
        (
            Argument(
                "method",
                '"kingman", "daley" or "chen-whitt" (which rests on a conjecture).',
                Kind.KEYWORD,
            ),
            ARRIVALS[0],
            Argument("arrival_sd", "Standard deviation of the time between arrivals."),
            SERVICES[0],
            Argument("service_sd", "Standard deviation of the service time."),
        ),
        queue_answers.classic,
        ("kingman", 1, 1, 0.5, 0.5),
    ),
    Function(
        "MADFIT",
        "One row of figures from observations: mean, MAD, min, max, beta, count.",
        (Argument("data", "The observations. Blanks and a header are skipped.", Kind.DATA),),
        queue_answers.fit,
        ([[1], [1], [1], [1], [10]],),
    ),
    Function(
        "MADDATA",
        "Worst (or best) wait straight from observed times between arrivals and service times.",
        (
            Argument("gaps", "Observed times between arrivals, not clock times.", Kind.DATA),
            Argument("services", "Observed service times, in the same unit.", Kind.DATA),
            CASE,
            N,
            STAT,
            Argument(
                "confidence",
                "A level such as 0.95, for a one-sided limit that allows for sampling error: "
                "above the upper bound, or below the lower.",
                optional=True,
            ),
        ),
        queue_answers.from_data,
        ([[4], [1], [7], [2], [6]], [[2], [3], [1], [4], [2]]),
    ),
    Function(
        "MADUPPER",
        "Worst case of a random walk's maximum, over every step law with this mean, MAD and range.",
        (
            STEP_MEAN,
            MAD,
            MIN,
            Argument(
                "max", "The largest possible value. With n, blank for no limit.", may_be_blank=True
            ),
            N,
            WALK_STAT,
        ),
        queue_answers.walk_upper,
        (-1, 1, -3, 2),
    ),
    Function(
        "MADLOWER",
        "Best case of a random walk's maximum, over every step law with this mean, MAD and beta.",
        (
            STEP_MEAN,
            MAD,
            Argument("beta", "Probability that a step is at or above its mean."),
            N,
            WALK_STAT,
        ),
        queue_answers.walk_lower,
        (-0.5, 2, 0.5),
    ),
    Function(
        "MADPATH",
        "Worst (or best) expected maximum of a random walk whose steps have different figures.",
        (
            *_columns(
                Argument("means", "Mean of each step, a row a step."),
                Argument("mads", f"MAD of each step: its {_MAD}."),
                Argument("mins", "Smallest possible value of each step."),
                Argument("maxs", "Largest possible value of each step."),
            ),
            BOUND,
            *_columns(
                Argument(
                    "betas",
                    "Probability that each step is at or above its mean. It makes the best case "
                    "tight.",
                    optional=True,
                )
            ),
        ),
        queue_answers.path,
        ([[0.5], [-1], [0]], 1, -3, 3),
    ),
    Function(
        "MADEXTREMAL",
        "Rows of value and probability: the worst-case distribution, or with beta the best case.",
        (
            MEAN,
            MAD,
            MIN,
            MAX,
            Argument("beta", "Probability of a value at or above the mean.", optional=True),
        ),
        queue_answers.extremal,
        (1, 0.5, 0, 5),
    ),
    Function(
        "MADFROMSD",
        "One row: the two MADs whose worst cases bracket the worst case for this standard "
        "deviation. The second is the safe one.",
        (MEAN, Argument("sd", "The standard deviation."), MIN, MAX),
        queue_answers.from_sd,
        (4, 2, 0, 10),
    ),
    Function(
        "MADRANGE",
        "One row: the mean minus and plus k MADs. A modelling choice, not a guarantee.",
        (
            MEAN,
            MAD,
            Argument("k", "How many MADs the range reaches to each side: 1 or more."),
            Argument("floor", "The least that min may be, such as 0 for a time.", optional=True),
        ),
        queue_answers.range_rule,
        (4, 2, 3, 0),
    ),
    Function(
        "MADOF",
        "The mean absolute deviation of a named distribution.",
        (
            Argument(
                "distribution",
                '"uniform", "normal", "exponential", "gamma" or "lognormal".',
                Kind.KEYWORD,
            ),
            MEAN,
            Argument("sd", 'The standard deviation. Not needed for "exponential".', optional=True),
        ),
        queue_answers.mad_of,
        ("exponential", 2),
    ),
    *team_functions.FUNCTIONS,
)


def _why(function: object, **given: object) -> Answer:
    by_name = {each.name.lower(): each for each in _CALCULATIONS}
    try:
        name = cells.to_keyword(cells.as_rows(function, "function")[0][0], "function")
        declared = by_name[keyword(name.strip("=()"), "function", list(by_name))]
    except MadxlError as error:
        return Answer(str(error))
    outcomes = calling.evaluate(declared, list(given.values()))
    places = [(i, j, outcome) for i, row in enumerate(outcomes) for j, outcome in enumerate(row)]
    failed = [place for place in places if isinstance(place[2], MadxlError)]
    i, j, outcome = (failed or places)[0]
    where = f"Result in row {i + 1}, column {j + 1}: " if len(places) > 1 else ""
    where += _odd_units(declared, list(given.values()), i, j)
    if isinstance(outcome, MadxlError):
        return Answer(f"{where}{outcome}")
    assert outcome.report
    report = outcome.report()
    warnings = (notice.worded(as_argument) for notice in report.notices)
    sentences = (report.answer, *warnings, *report.details, report.caveat)
    return Answer(where + " ".join(filter(None, sentences)))


def _odd_units(function: Function, given: list[object], row: int, column: int) -> str:
    try:
        arguments = argument_ranges.read(function, given)[row][column]
    except MadxlError:
        return ""
    oddity = "" if isinstance(arguments, MadxlError) else mixed_units.oddity(arguments)
    return oddity and f"{oddity} "


FUNCTIONS = (
    *_CALCULATIONS,
    Function(
        "MADWHY",
        "In words: why a madxl formula gives an error, or what its number means and how accurate "
        "it is.",
        (
            Argument("function", 'The function\'s name in quotes, such as "MADGG1".', Kind.ANY),
            *(
                Argument(f"argument{i + 1}", f"That function's argument {i + 1}.", Kind.ANY, True)
                for i in range(max(len(each.arguments) for each in _CALCULATIONS))
            ),
        ),
        _why,
        ("MADGG1", 1, 0.5, 0, 10, 1.2, 0.1, 0, 10),
    ),
)
