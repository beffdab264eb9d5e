"""The figures and the chart of a report on one interval."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from madxl.bounds.teams.team_inputs import head_count
from madxl.progress import Progress
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted_table
from madxl.reports.formulas import Terms
from madxl.reports.queues.queue_reports import each_value
from madxl.reports.report import DOWN, UP, Chart, Column, Figure, Reach, Status, Table, Value, View
from madxl.reports.staffing import measure_wording, team_wording
from madxl.reports.staffing.interval_answer import IntervalAnswer

#: The chart has this many rows, or one for each agent if that is fewer.
_POINTS = 11


def results(answer: IntervalAnswer, terms: Terms) -> Iterator[Figure]:
    """The head counts and the question's measure, then Erlang's head counts, then the rest."""
    question, staffed = answer.question, {**terms, "agents": "{agents}"}
    yield from _head_counts(answer, terms)
    yield from _measure(answer, question.measure, staffed)
    if answer.usual:
        label = f"{measure_wording.model(question)}: agents"
        labels = f"{label} for the goal", f"{label} to roster"
        names = "erlang_agents", "erlang_rostered"
        if answer.is_sure or answer.own is not None:
            yield from _needed(answer, names, labels, "estimate", terms)
    if question.measure != "blocked":
        others = ["level", *["wait"] * answer.has_guarantee("wait")]
        for measure in (*others, *["abandon"] * (question.patience is not None)):
            if measure != question.measure:
                yield from _measure(answer, measure, staffed)
    yield from _loads(answer)


def _head_counts(answer: IntervalAnswer, terms: Terms) -> Iterator[Figure]:
    question = answer.question
    if answer.own is None:
        labels = "Agents taking calls", "Agents to roster"
        status: Status = "guarantee" if answer.is_sure else "estimate"
        yield from _needed(answer, ("agents", "rostered"), labels, status, terms)
        return
    if question.rostered is not None:
        yield team_wording.on_calls_figure(answer.own)
    elif question.shrinkage and isinstance(answer.own, int):
        people = question.to_roster(answer.own)
        label, live = "Agents to roster", team_wording.rostered("{agents}")
        yield Figure(
            "rostered", label, people, "", "For your agents, with shrinkage", "count", live
        )
    if answer.plan:
        labels = "Agents needed", "Agents needed, to roster"
        yield from _needed(answer, ("needed", "needed_rostered"), labels, "guarantee", terms)


def _needed(
    answer: IntervalAnswer,
    names: tuple[str, str],
    labels: tuple[str, str],
    status: Status,
    terms: Terms,
) -> Iterator[Figure]:
    """The agents on calls whom the goal takes, and with shrinkage those to roster."""
    is_sure, measure = status == "guarantee", answer.question.measure
    staff = answer.plan if is_sure else answer.usual
    assert staff
    function = "MADSTAFF" if is_sure else "MADERLANGSTAFF"
    net = formulas.call(function, team_wording.without_shrinkage(terms), measure=measure)
    note = "taking calls, enough for the goal"
    yield Figure(names[0], labels[0], staff.agents, "", note, "count", net, status)
    if answer.question.shrinkage:
        gross = formulas.call(function, terms, measure=measure)
        yield Figure(
            names[1], labels[1], staff.rostered, "", "with shrinkage", "count", gross, status
        )


def _measure(answer: IntervalAnswer, measure: str, terms: Terms) -> Iterator[Figure]:
    """Its guarantee and Erlang's estimate for the same agents, as far as it has them."""
    question, agents = answer.question, answer.agents
    what, live = measure_wording.label(measure, question), answer.guarantee_call(measure, terms)
    unit = question.unit if measure == "wait" else ""
    if measure == "level":
        yield team_wording.share_figure(answer.share, question.in_time, live)
    elif measure == "blocked":
        label, note = "Turned away, at most", "tight, so it can be reached"
        lost = answer.guarantee(measure, agents)
        yield Figure(measure, label, lost, "", note, "percent", live, "guarantee", UP)
    elif measure == "wait" and answer.wait:
        yield wording.guarantee(measure, "Mean wait, at most", answer.wait, unit, UP, live)
    if (estimate := answer.estimate(measure, agents)) is not None:
        yield Figure(
            f"erlang_{_name(measure)}",
            f"{measure_wording.model(question)}, with {measure_wording.team_of(agents)}: {what}",
            estimate,
            unit,
            "for exponential services and an exact forecast",
            measure_wording.format_of(measure),
            formulas.call("MADERLANG", terms, measure=measure),
            "estimate",
        )


def _name(measure: str) -> str:
    return "share" if measure == "level" else measure


def _loads(answer: IntervalAnswer) -> Iterator[Figure]:
    team, live = answer.team, "{calls}*{service_mean}/{interval}"
    yield Figure("erlangs", "Offered load", team.load, "erlangs", "Agents kept busy", formula=live)
    if not answer.agents:
        return
    note = "The load as a share of the agents"
    occupancy = Figure(
        "occupancy",
        "Occupancy",
        team.load / answer.agents,
        "",
        note,
        "percent",
        f"{live}/{{agents}}",
    )
    if answer.question.measure == "blocked":
        occupancy = replace(
            occupancy,
            value=carried(answer) / answer.agents,
            note="Without the calls that are turned away",
            formula=f"{live}*(1-{{erlang_blocked}})/{{agents}}",
        )
    yield occupancy


def carried(answer: IntervalAnswer) -> float:
    """The erlangs that the agents work on, if no caller gives up."""
    is_loss_system = answer.question.measure == "blocked"
    lost = answer.erlang.estimate(answer.agents, "blocked") if is_loss_system else 0
    return answer.team.load * (1 - lost)


def by_agents(answer: IntervalAnswer, terms: Terms) -> View:
    """The question's measure for teams around this one, counted as the headline counts them."""
    question, measure = answer.question, answer.question.measure
    is_rostered = bool(question.shrinkage) and question.agents is None
    who = "Agents rostered" if is_rostered else "Agents"
    tried = {**terms, "agents": team_wording.on_calls("{tried}") if is_rostered else "{tried}"}
    name, form = _name(measure), measure_wording.format_of(measure)
    sure, usual = (
        answer.guarantee_call(measure, tried),
        formulas.call("MADERLANG", tried, measure=measure),
    )
    label = f"{measure_wording.model(question)} (estimate)"
    guarantee = Column(
        name, "Guarantee", form, sure, "guarantee", DOWN if measure == "level" else UP
    )
    series = (
        *[guarantee] * answer.is_sure,
        Column(f"erlang_{name}", label, form, usual, "estimate"),
    )

    def people(agents: float) -> int:
        return question.to_roster(int(agents)) if is_rostered else int(agents)

    here = question.rostered if isinstance(question.rostered, int) else people(answer.agents)
    what = measure_wording.label(measure, question).capitalize()
    chart = Chart(
        "curve",
        f"{'Service level' if measure == 'level' else what} by agents",
        who if is_rostered else "Agents taking calls",
        wording.with_unit(what, question.unit if measure == "wait" else ""),
        "tried",
        tuple(column.name for column in series),
        (here, who),
        question.goal,
    )

    def row(count: int) -> tuple[Value, ...]:
        agents = question.on_calls(count) if is_rostered else count
        guaranteed = [answer.guarantee(measure, agents)] if answer.is_sure else []
        return count, *guaranteed, answer.estimate(measure, agents)

    def draw(values: Sequence[float], progress: Progress) -> Table:
        rows = tuple(row(head_count(each)) for each in each_value(values, progress))
        table = Table("Agents", (Column("tried", who, "count"), *series), rows, chart)
        return doubted_table(table, doubt_of(answer.team))

    # A team that loses calls keeps up at any size.
    least = math.floor(answer.team.load) + 1
    if measure == "blocked" or (question.patience is not None and not answer.is_sure):
        least = max(min(least, math.floor(answer.agents - 2 * math.sqrt(answer.agents))), 1)
    return View("agents", chart.title, draw, _reach(people(least), here))


def _reach(least: int, here: int) -> Reach:
    """From the `least` team to well past the one `here`, in whole steps that pass through it."""
    most = max(least + math.ceil(1.5 * (here - least)), least + 3 * math.isqrt(least))
    step = math.ceil((most - least) / (_POINTS - 1))
    start = least + (here - least) % step
    steps = math.ceil((most - start) / step)
    return Reach(start, start + steps * step, steps + 1)
