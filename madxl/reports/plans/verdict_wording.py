"""A verdict in words and statuses. No report on a plan says "sure" but through this module."""

from dataclasses import replace

from madxl.planning.planned import Planned
from madxl.planning.three_plans import PLAN_TITLES, PlanName
from madxl.reports.doubts import as_estimates, doubted_table
from madxl.reports.report import Report
from madxl.rounding import as_typed, listed, percent

#: How a headline tells of each failed check.
_FAILURES = {
    "pooled": "separate lines are mixed",
    "long-periods": "the periods hide a rush",
    "never-counted": "some periods were never counted",
    "unlike-days": "unlike days are mixed",
    "trend": "calls are rising",
    "busy-weekday": "one weekday is much busier than the average",
    "bursts": "calls come in bursts",
    "backtest": "the plan misses the goal in its backtest",
    "contradicted": "the backtest contradicts the model",
    "availability": "agents were not always available",
    "changeover": "time is lost between customers",
}


def plan_title(result: Planned, name: PlanName) -> str:
    """The plan that was to be guaranteed loses that name with its guarantee."""
    return "Cautious plan" if name == "sure" and result.failed else PLAN_TITLES[name]


def plan_mention(result: Planned, name: PlanName) -> str:
    """Its name within a sentence."""
    return "Erlang C's plan" if name == "erlang" else f"the {plan_title(result, name).lower()}"


def failures(result: Planned, but: str = "") -> str:
    """Such as "calls come in bursts and unlike days are mixed"."""
    reasons = (
        _FAILURES.get(each.code, "the file fails a check")
        for each in result.failed
        if each.code != but
    )
    return listed(list(dict.fromkeys(reasons)))


def at_volume(result: Planned) -> str:
    """Such as " at 1.5 times the calls". Nothing for the usual volume."""
    volume = result.question.volume
    return "" if volume == 1 else f" at {as_typed(volume)} times the calls"


def decision(result: Planned, name: PlanName, what: str) -> str:
    """The headline for a plan. `what` says who works when, such as "9,500 agent hours on ..."."""
    question, plan, verdict = result.settled, result.plans[name], result.verdict
    what += at_volume(result)
    if name != "sure":
        subject = plan_mention(result, name)
        return f"{subject[0].upper()}{subject[1:]} is {what}. It is an estimate, with no guarantee."
    if verdict.failed:
        return f"The plan is {what}, but it has no guarantee, since {failures(result)}."
    if verdict.is_pending:
        return f"The plan is {what}. Its backtest is still to come."
    if plan.share < question.service_level:  # its shifts were changed by hand
        return (
            f"The rota is {what}, but it does not guarantee {question.aim} of calls "
            f"{question.in_time}: only {percent(plan.share, 'down')}."
        )
    promise = f"at least {question.aim} of calls are sure to be answered {question.in_time}"
    return f"Roster {what}, and {promise}, over many days."


def judged(report: Report, result: Planned) -> Report:
    """`report` with the result's warnings, and with no guarantee left unless it is sure."""
    own = (each for each in report.notices if each.code != "doubt")
    report = replace(report, notices=(*result.failed, *own, *result.remarks))
    if result.verdict.is_sure:
        return report
    reason = "the history does not bear it out" if result.failed else "until the backtest is done"
    relabelled = (
        replace(each, label=each.label.replace(", at least", ", by the model"))
        for each in report.results
    )
    return replace(
        report,
        results=as_estimates(relabelled, reason),
        tables=tuple(doubted_table(table, reason) for table in report.tables),
    )
