"""The pipeline's first step: read a history, and test it against the model's assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import volume_factor
from madxl.data.files.sheet import Source
from madxl.data.options import Options
from madxl.laws.spreads import DEFAULT_SPREAD
from madxl.notices import Notice, Remedy
from madxl.planning.evidence.traffic import COARSEST_TICK, Traffic, has_ties
from madxl.planning.forecasting.forecast import Forecast
from madxl.planning.past.availability import Availability, measure_availability
from madxl.planning.past.bursts import Bursts, clock_tick, find_bursts
from madxl.planning.past.history import History
from madxl.planning.past.layout import Reading, read_history
from madxl.progress import Meter, part
from madxl.rounding import percent, shown
from madxl.time_units import DAY

#: The settings of a `Question` that every plan from a history uses.
FOR_A_HISTORY = ("volume", "error_mad", "error_max", "period_error", "spread", "opening", "shifts")

#: The options that only bound a wait, and do nothing for a plan.
_FOR_A_FIT = {
    "servers",
    "n",
    "stat",
    "confidence",
    "service_beta",
    "arrival_range",
    "services_by_period",
}

#: Lost time that is too little to matter: as a share of the agents' time, and of a service.
_SLIGHT_ABSENCE, _SLIGHT_CHANGEOVER = 0.05, 0.1

#: A day whose first and last periods have this share of an average period's calls never closes.
_BUSY_AT_NIGHT = 0.2


@dataclass(frozen=True, eq=False)
class Past:
    """A file's `history`, with any wrap-up added to its services, and what it showed."""

    reading: Reading
    history: History
    availability: Availability | None
    #: The step of a log's clock, in seconds.
    tick: float = 0.0
    bursts: Bursts | None = None
    #: What a single server loses between customers, in seconds.
    changeover: float = 0.0

    @property
    def options(self) -> Options:
        return self.reading.options

    @property
    def is_round_the_clock(self) -> bool:
        periods, calls = self.history.periods, self.history.counts.sum(axis=0)
        at_night = min(calls[0], calls[-1])
        return periods.count * periods.length >= DAY and at_night >= _BUSY_AT_NIGHT * calls.mean()

    def settled(self, question: Question) -> Question:
        """The question in seconds, with the opening that suits this history unless it has one."""
        opening = question.opening or ("running" if self.is_round_the_clock else "empty")
        return replace(question, opening=opening, unit="s")

    def traffic(self, forecast: Forecast, volume: float) -> Traffic:
        paces = np.average(forecast.paces, axis=0, weights=forecast.calls + 1e-9)
        is_typed = bool(self.options.services)
        return Traffic(self.history, forecast.services, paces, is_typed, self.tick, volume)

    def failed_checks(self, forecast: Forecast, question: Question) -> Iterator[Notice]:
        """The assumptions that the history breaks, whatever the plan."""
        calls, found = self.history.calls, self.availability
        if (bursts := self.bursts) and bursts.found:
            yield Notice(
                "bursts",
                f"Calls come in bursts: counts per {shown(bursts.width, 's')} vary "
                f"{shown(bursts.dispersion)} times as much as those of random arrivals. There is "
                "no guarantee for such traffic: go by the backtest.",
            )
        elif calls and self.tick > COARSEST_TICK and has_ties(calls):
            yield Notice(
                "bursts",
                f"Calls share moments {shown(self.tick, 's')} apart. Either they come in bursts, "
                "or the clock is too coarse to tell. They were replayed as recorded.",
            )
        if found and found.away > max(_SLIGHT_ABSENCE, question.shrinkage + 0.005):
            yield Notice(
                "availability",
                f"Agents were not always available: for {percent(found.unattended)} of the time "
                f"that people waited, one who was present took no call. That is "
                f"{percent(found.away)} of the agents' time then, which the plan must allow for as "
                "shrinkage.",
                Remedy("Use {shrinkage}.", shrinkage=min(round(found.away, 2), 0.99)),
            )
        if self.changeover > _SLIGHT_CHANGEOVER * forecast.services.mean:
            yield Notice(
                "changeover",
                f"The server loses {shown(self.changeover, 's')} between customers while people "
                "wait, which the service times leave out.",
                Remedy("Count it with {occupied}.", occupied=True),
            )

    def remarks(self, question: Question) -> Iterator[Notice]:
        """What became of the settings, where that is not what a planner would expect."""
        options = self.options
        unused = [
            x.name
            for x in fields(options)
            if x.name in _FOR_A_FIT and getattr(options, x.name) != x.default
        ]
        for name in unused:
            finding = "One setting is for bounds on a wait, and does not change a plan."
            yield Notice("unused-setting", finding, Remedy(f"Leave out {{{name}}}."))
        has_spread = len(options.services) > 1 if options.services else self.history.calls
        if question.spread != DEFAULT_SPREAD and has_spread:
            finding = "The spread of the services is known, so none was assumed."
            yield Notice("unused-setting", finding, Remedy("Leave out {spread}."))
        if options.agent and not self.availability:
            yield Notice(
                "no-availability",
                "The agent column shows nothing of wrap-up or availability. That takes each call's "
                "start, agents who take one call at a time, and calls that waited for them.",
            )
        if self.is_round_the_clock and question.opening == "empty":
            yield Notice(
                "round-the-clock",
                "Calls go on round the clock, but the plan is for days that start with nobody "
                f"there at {self.history.periods.edges[0]}. Keep the last period's agents until "
                "their calls are done.",
                Remedy("To let the line carry on, use {opening}.", opening="running"),
            )
        elif self.is_round_the_clock and question.opening is None:
            yield Notice(
                "round-the-clock",
                "Calls go on round the clock, so the plan carries the line on over midnight. Its "
                "guarantee is for all the days together.",
            )


def examine(
    source: Source,
    options: Options,
    question: Question,
    meter: Meter,
    *,
    usual_period: bool = False,
) -> Past:
    """With `usual_period`, a report's short intervals are merged even if its columns are named."""
    question.check_reachable(volume_factor(question.error_mad, question.error_max))
    reading = read_history(source, options, part(meter, 0, 0.9), usual_period=usual_period)
    history, availability = with_wrap_up(reading.history, reading.options)
    past = Past(reading, history, availability)
    if not (calls := history.calls):
        return past
    tick = clock_tick(calls.times + history.periods.start)
    lone = None
    if not reading.options.agent:
        lone = measure_availability(calls.moments, calls.waits, calls.services, 0 * calls.days)
    bursts = find_bursts(calls.days, calls.times, history.periods.length, tick)
    return replace(past, tick=tick, bursts=bursts, changeover=lone.wrap_up if lone else 0.0)


def with_wrap_up(history: History, options: Options) -> tuple[History, Availability | None]:
    if not (options.agent and (calls := history.calls)):
        return history, None
    found = measure_availability(calls.moments, calls.waits, calls.services, calls.agents)
    return history.with_wrap_up(found.wrap_up) if found else history, found
