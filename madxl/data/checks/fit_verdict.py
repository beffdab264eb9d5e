"""All the checks of a fit together: which of its bounds hold, and what to do if none does."""

from dataclasses import dataclass, replace

from madxl.bounds.profile import MOST_CUSTOMERS
from madxl.data.checks import assumptions
from madxl.data.checks.servers import check_servers
from madxl.data.fitting.fit_result import FittedProfile
from madxl.data.fitting.log_model import Model
from madxl.data.fitting.period_fit import Profiler, Suggestion, suggest
from madxl.notices import Notice, Remedy
from madxl.progress import Progress, stage

_TEAM = Remedy("For a team through the day, use {STAFF}.")


@dataclass(frozen=True)
class Verdict:
    doubt: str  # about the figures of the whole log
    profile: FittedProfile | None
    suggested_period: float | None
    best_case_holds: bool
    notices: list[Notice]


def judge(model: Model, progress: Progress | None) -> Verdict:
    options = model.options
    meter = stage(progress, "Checking the order", 0.6, 0.7)
    served, order = check_servers(model), assumptions.dependence(model, meter)
    codes = {served.code if served else "", "dependence" if order else ""}
    cause = "The order of the customers matters here, so do not plan on these bounds." * bool(order)
    has_servers = "overlap" not in codes
    steady = (
        assumptions.steady_miss(model, "That is not chance." if served else cause)
        if has_servers
        else None
    )

    profile = miss = None
    if options.period:
        profiler = Profiler(model, options.services_by_period)
        profile = profiler.fit(options.period, stage(progress, "Bounding each period", 0.7, 0.9))
        miss = assumptions.profile_miss(profiler, profile)
    is_bounded = profile is not None and profile.upper is not None
    is_covered = is_bounded and has_servers and not (miss and miss.is_grave)
    doubt = assumptions.doubt(model, codes, steady)
    if profile and is_bounded and not is_covered:
        profile = _doubted(profile, model)

    notices = [served] if served else []
    suggested = options.period if is_covered else None
    if is_covered:
        notices += [Notice("chance", miss.finding)] if miss else []
    elif has_servers:  # with the wrong servers, nothing else can be told
        remedy = None
        if order or is_bounded:
            suggested, remedy = _way_out(model, "changeover" in codes, progress)
            if served and "occupied" in dict(remedy.changes):
                notices = [replace(served, remedy=remedy)]
        notices += [Notice("profile-misses", miss.finding, remedy)] if miss else []
        notices += [Notice("dependence", order, remedy)] if order else []
        if steady and served and not order and not miss:  # the miss and its only cause
            notices = [Notice("outside", f"{steady.finding} {served.finding}", served.remedy)]
        elif steady:
            notices.append(Notice("outside", steady.finding))
    if profile and not is_bounded:
        notices.append(Notice("no-bound", "Several servers have no bounds by period.", _TEAM))

    decisive = miss if is_covered else steady
    best_case_holds = not (model.log.gave_up.any() or (decisive and decisive.side == "lower"))
    return Verdict(doubt, profile, suggested, best_case_holds, notices)


def _doubted(profile: FittedProfile, model: Model) -> FittedProfile:
    doubt = f"These periods come from a log that their bounds miss. {assumptions.shown_wait(model)}"
    periods = (replace(p, arrivals=replace(p.arrivals, doubt=doubt)) for p in profile.periods)
    return replace(profile, periods=tuple(periods))


def _way_out(
    model: Model, loses_time: bool, progress: Progress | None
) -> tuple[float | None, Remedy]:
    """The period that alone would cover the log, if one does; and the options that would."""
    options = model.options
    if options.servers > 1:
        see = "" if options.period else "See the waits by period with {period}. "
        return None, Remedy(see + _TEAM.text)
    if options.arrivals:
        return None, Remedy("Fit the slower and the faster services apart, with {where}.")
    if not model.log.unit:
        return None, Remedy("State the unit with {arrival_unit}, then fit it with {period}.")
    if len(model.replayed) > MOST_CUSTOMERS:
        week = f"Fit a typical week (up to {MOST_CUSTOMERS:,} rows) with {{period}}"
        return None, Remedy(week + ", or plan with {STAFF}.")
    if loses_time:
        model = Model.of(model.recorded, replace(options, occupied=True))
    found = suggest(model, stage(progress, "Looking for a period", 0.9, 0.98))
    if found is None or (
        found == Suggestion(options.period or 0, options.services_by_period) and not loses_time
    ):
        return None, Remedy("No period was found whose bounds cover the log: go by its own wait.")
    further = {
        "occupied": loses_time,
        "services_by_period": found.services_by_period > options.services_by_period,
    }
    more = {name: True for name, is_needed in further.items() if is_needed}
    names = " and ".join(f"{{{name}}}" for name in more)
    text = f"Plan on {{period}}{f' with {names}' if more else ''}, whose bounds cover the log."
    return None if more else found.minutes, Remedy(text, period=found.minutes, **more)
