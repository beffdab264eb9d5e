"""The report on a team in one interval: its guarantee, with Erlang's estimate beside it."""

import math
from collections.abc import Sequence

from madxl.bounds.teams.head_counts import Share, Staffing
from madxl.bounds.teams.question import Question
from madxl.bounds.teams.team import Team
from madxl.bounds.teams.team_inputs import head_count
from madxl.notices import Notice
from madxl.progress import Progress
from madxl.reports import formulas, wording
from madxl.reports.doubts import doubt_of, doubted, doubted_table
from madxl.reports.queues.queue_reports import each_value
from madxl.reports.report import DOWN, Chart, Column, Figure, Formula, Reach, Report, Table, View
from madxl.reports.staffing import team_wording, wait_figures
from madxl.rounding import counted, percent, shown

#: The chart of shares has this many rows, or one for each agent if that is fewer.
_POINTS = 11


def team_report(
    team: Team,
    *,
    goal: float | None = None,
    agents: int | None = None,
    target: float = 0.0,
    shrinkage: float = 0.0,
    max_occupancy: float = 1.0,
    patience: float | None = None,
    unit: str = "",
    result: Staffing | Share | None = None,
) -> Report:
    """The agents for a `goal`, or the share for given `agents`, or those judged against the goal.

    `result` is the staffing for the goal or the share for the agents, if that is known already.
    """
    question = Question(
        goal, target, shrinkage=shrinkage, max_occupancy=max_occupancy, patience=patience, unit=unit
    )
    inputs = [
        Figure("calls", "Calls", team.calls, "", "Expected in one interval", "exact"),
        *team_wording.traffic_inputs(team, question),
        *team_wording.question_inputs(question),
    ]
    plan = result if isinstance(result, Staffing) else None
    if goal is not None:
        plan = plan or team.staff(goal, target, **question.limits)
    if agents is not None:
        count = head_count(agents)
        share = result if isinstance(result, Share) else team.share(count, target)
        chosen = Staffing(count, question.to_roster(count), share)
        inputs.insert(1, Figure("agents", "Agents", count, "", "Taking calls", "count"))
    elif plan:
        chosen = plan
    else:
        raise team_wording.nothing_asked()

    terms = formulas.terms_of(inputs)
    staffed = {**terms, "agents": "{agents}"}
    estimate = team.erlang(patience).estimate(chosen.agents, "level", target)
    results = [
        *_head_counts(chosen, plan, question, terms, is_given=agents is not None),
        team_wording.share_figure(
            chosen.share, question.in_time, formulas.call("MADTEAM", staffed)
        ),
        team_wording.estimate_figure(estimate, question, formulas.call("MADERLANG", staffed)),
    ]
    sequel = f"{question.erlang} estimates {percent(estimate)}."
    if plan:
        usual = team.erlang(patience).staff(question.service_level, target, **question.limits)
        results += _erlang_head_counts(usual, question, terms)
        sequel = _beside_erlang(plan, usual, question)
    if plan and agents is not None:
        needed = f"The guarantee takes {counted(plan.agents, 'agent')}."
        sequel = wording.sentences(
            team_wording.against_goal(chosen.share.value, question), needed, sequel
        )
    report = Report(
        "Agents for a goal" if agents is None else "A team's service level",
        _headline(team, chosen, question, is_given=agents is not None),
        (
            *results,
            *wait_figures.wait_figures(team, chosen.agents, question, staffed),
            *_loads(team, chosen.agents),
        ),
        tuple(inputs),
        assumptions=(*wait_figures.assumed(chosen.share), *team_wording.assumptions(team, unit)),
        sequel=wording.sentences(sequel, wording.assumed(team.services, unit)),
        notices=(
            *wait_figures.early_leavers(chosen.share, question),
            *_over_cap(team, chosen.agents, question),
        ),
        caveat=wording.sentences(team_wording.caveat(team), *wait_figures.assumed(chosen.share)),
        details=(wait_figures.details(chosen.share),),
        views=(_share_view(team, chosen.agents, question, terms),) if team.load else (),
    )
    return doubted(report, doubt_of(team))


def _headline(team: Team, chosen: Staffing, question: Question, *, is_given: bool) -> str:
    if not team.calls:
        return "There are no calls, so no agents are needed and nobody waits."
    agents, promise = (
        counted(chosen.agents, "agent"),
        team_wording.promise(chosen.share, question.in_time),
    )
    if chosen.share.method == "overload":
        return f"With {agents} nothing is sure: the calls alone keep {shown(team.load)} busy."
    if is_given or not question.shrinkage:
        return f"With {agents} taking calls, {promise}."
    return f"Roster {chosen.rostered:,}: with {agents} taking calls, {promise}."


def _beside_erlang(plan: Staffing, usual: Staffing, question: Question) -> str:
    if not plan.agents:
        return ""
    extra = plan.agents - usual.agents
    rostered = f" ({usual.rostered:,} rostered)" if question.shrinkage else ""
    cost = f"{counted(extra, 'agent')} more" if extra > 0 else "no more"
    return (
        f"For {question.aim}, {question.erlang} estimates {counted(usual.agents, 'agent')}"
        f"{rostered}, so the guarantee costs {cost}."
    )


def _head_counts(
    chosen: Staffing,
    plan: Staffing | None,
    question: Question,
    terms: formulas.Terms,
    *,
    is_given: bool,
) -> list[Figure]:
    figures, gross = [], formulas.call("MADSTAFF", terms)
    if plan:
        name, label = ("needed", "Agents needed") if is_given else ("agents", "Agents taking calls")
        net = formulas.call("MADSTAFF", team_wording.without_shrinkage(terms))
        figures.append(
            Figure(name, label, plan.agents, "", "enough for the goal", "count", net, "guarantee")
        )
    if question.shrinkage:
        formula: Formula = team_wording.rostered("{agents}") if is_given else gross
        note = "With shrinkage"
        figures.append(
            Figure("rostered", "Agents to roster", chosen.rostered, "", note, "count", formula)
        )
    return figures


def _erlang_head_counts(usual: Staffing, question: Question, terms: formulas.Terms) -> list[Figure]:
    def figure(name: str, what: str, value: int, terms: formulas.Terms) -> Figure:
        live = formulas.call("MADERLANGSTAFF", terms)
        return Figure(name, f"{question.erlang}: {what}", value, "", "", "count", live, "estimate")

    net = team_wording.without_shrinkage(terms)
    figures = [figure("erlang_agents", "agents taking calls", usual.agents, net)]
    if question.shrinkage:
        figures.append(figure("erlang_rostered", "agents to roster", usual.rostered, terms))
    return figures


def _loads(team: Team, agents: int) -> list[Figure]:
    load = "{calls}*{service_mean}/{interval}"
    figures = [
        Figure("erlangs", "Offered load", team.load, "erlangs", "Agents kept busy", formula=load)
    ]
    if agents:
        note, live = "The load as a share of the agents", f"{load}/{{agents}}"
        figures.append(
            Figure("occupancy", "Occupancy", team.load / agents, "", note, "percent", live)
        )
    return figures


def _over_cap(team: Team, agents: int, question: Question) -> tuple[Notice, ...]:
    if question.max_occupancy == 1 or agents >= question.within_cap(team.load):
        return ()
    cap = team_wording.typed_share(question.max_occupancy)
    return (Notice("over-cap", f"These agents would be busy for more than {cap} of their time."),)


def _share_view(team: Team, agents: int, question: Question, terms: formulas.Terms) -> View:
    tried = {**terms, "agents": "{tried}"}
    guarantee, estimate = formulas.call("MADTEAM", tried), formulas.call("MADERLANG", tried)
    columns = (
        Column("tried", "Agents", "count"),
        Column("share", "Guarantee", "percent", guarantee, "guarantee", DOWN),
        Column("erlang_share", f"{question.erlang} (estimate)", "percent", estimate, "estimate"),
    )
    chart = Chart(
        "curve",
        "Service level by agents",
        "Agents taking calls",
        f"Answered {question.in_time}",
        "tried",
        ("share", "erlang_share"),
        (agents, "Agents"),
        question.goal,
    )

    def draw(values: Sequence[float], progress: Progress) -> Table:
        erlang, target = team.erlang(question.patience), question.target
        counts = map(head_count, each_value(values, progress))
        rows = (
            (c, team.share(c, target).value, erlang.estimate(c, "level", target)) for c in counts
        )
        return doubted_table(Table("Agents", columns, tuple(rows), chart), doubt_of(team))

    # From the first team that keeps up to well past this one, in whole steps that pass through it.
    least = math.floor(team.load) + 1
    most = max(least + math.ceil(1.5 * (agents - least)), least + 3 * math.isqrt(least))
    step = math.ceil((most - least) / (_POINTS - 1))
    start = least + (agents - least) % step
    steps = math.ceil((most - start) / step)
    return View("agents", chart.title, draw, Reach(start, start + steps * step, steps + 1))
