"""From a log or an interval report to a day's staffing, tried on the days that were logged."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team_inputs import volume_factor
from madxl.data.counts.interval_report import read_intervals
from madxl.data.customers.log import Log, read_log
from madxl.data.customers.occupied import in_service, occupied
from madxl.data.options import Options, refusal
from madxl.errors import InfeasibleError
from madxl.notices import Notice
from madxl.planning.evidence import plan_checks
from madxl.planning.evidence.backtest import Traffic, backtest
from madxl.planning.evidence.remarks import remarks
from madxl.planning.forecasting.average_day import Forecast
from madxl.planning.past.availability import Availability, measure_availability
from madxl.planning.past.bursts import clock_tick, find_bursts
from madxl.planning.past.history import History
from madxl.planning.past.layout import history_of_log, history_of_report
from madxl.planning.past.weekday_kinds import weekday_kinds
from madxl.planning.staff_plan import Kind, StaffPlan
from madxl.progress import Progress, stage

#: The reader's warnings about gaps and best cases, of which a plan has none.
_ABOUT_FITS = ("closed", "gave-up")

#: One server's services may seem to overlap: any by so many seconds, and this share by more.
_SLIP, _OVERLAPPING = 5, 0.05


def staff(
    path: str | PathLike[str],
    options: Options,
    question: Question,
    progress: Progress | None = None,
) -> StaffPlan:
    """Measure the average day, plan it beside Erlang, replay the log, and test the assumptions."""
    question.check_reachable(volume_factor(question.error_mad, question.error_max))
    recorded, failed_first, noted = _read(Path(path), options, progress)
    stage(progress, "Planning the day", 0.5, 0.6)
    history, availability = _with_wrap_up(recorded, options)
    forecast = Forecast.of(history, options, question)
    day = forecast.day(question.volume)
    result = StaffPlan(
        options=options,
        question=question,
        days=len(history.labels),
        periods=history.periods,
        day=day,
        error=forecast.error,
        plan=day.staff(question.service_level, **question.limits),
        erlang=day.erlang_staff(question.service_level, question.target, **question.limits),
        availability=availability,
        kinds=tuple(_kinds(recorded, options, question)),
    )

    tick, lone = 0.0, None
    if calls := history.calls:
        meter = stage(progress, "Replaying the days", 0.6, 0.95)
        tick = clock_tick(calls.times + history.periods.start)
        traffic = Traffic.of(history, calls, forecast, tick)
        tested = backtest(history, calls, traffic, options, question, meter)
        stage(progress, "Testing the assumptions", 0.95, 1)
        bursts = find_bursts(calls.days, calls.times, history.periods.length, tick)
        result = replace(result, traffic=traffic, backtest=tested, bursts=bursts)
        if not options.agent:
            lone = measure_availability(calls.moments, calls.waits, calls.services, 0 * calls.days)
    failed = (*failed_first, *plan_checks.failed_checks(result, history, tick, lone))
    noted = [*remarks(result, history), *noted]
    if failed:
        day = forecast.day(question.volume, doubt=failed[0].finding)
    stage(progress, "Testing the assumptions", 1, 1)
    return replace(result, day=day, failed=failed, remarks=tuple(noted))


def _read(
    path: Path, options: Options, progress: Progress | None
) -> tuple[History, list[Notice], list[Notice]]:
    """The days; the checks that they fail as read; the reader's warnings."""
    if options.arrivals:
        raise refusal("A plan needs the times of the calls.", "Name {arrival}, and not {arrivals}.")
    meter = stage(progress, "Reading", 0, 0.5)
    if options.count:
        report = read_intervals(path, options, meter)
        own, history = (
            history_of_report(report, x) for x in (replace(options, period=None), options)
        )
        return history, list(plan_checks.merged_intervals(own, history)), list(report.notices)
    log = read_log(path, options, meter)
    if options.occupied:
        log = _occupied(log)
    noted = [notice for notice in log.notices if notice.code not in _ABOUT_FITS]
    return history_of_log(log, options), list(plan_checks.pooled_queues(log)), noted


def _occupied(log: Log) -> Log:
    if not log.agent_names and (in_service(log, _SLIP) > 1).sum() > _OVERLAPPING * len(log.ends):
        raise refusal(
            "Services overlap, so there are several servers.",
            "Name them with {agent}, or leave out {occupied}.",
        )
    return occupied(log, 1)


def _with_wrap_up(history: History, options: Options) -> tuple[History, Availability | None]:
    if not (options.agent and (calls := history.calls)):
        return history, None
    found = measure_availability(calls.moments, calls.waits, calls.services, calls.agents)
    return history.with_wrap_up(found.wrap_up) if found else history, found


def _kinds(recorded: History, options: Options, question: Question) -> Iterator[Kind]:
    whole = recorded.without_cut_ends()
    if whole.weekdays is None or len(kinds := weekday_kinds(whole.counts, whole.weekdays)) == 1:
        return
    for kind in kinds:
        history, _ = _with_wrap_up(recorded.on(kind), options)
        try:
            plan = (
                Forecast.of(history, options, question)
                .day(question.volume)
                .staff(question.service_level, **question.limits)
            )
        except InfeasibleError:  # such as a Sunday on which a few rang, and nobody was served
            plan = None
        calls = float(history.counts.sum(axis=1).mean())
        yield Kind(tuple(kind), len(history.labels), calls, history.usual_hours, plan)
