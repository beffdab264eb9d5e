"""From a log to figures, bounds and warnings."""

from dataclasses import replace
from pathlib import Path

from madxl.bounds.bound import Bound
from madxl.bounds.extremal import horizon
from madxl.bounds.queue import Queue
from madxl.bounds.statistic import Statistic
from madxl.data.checks import assumptions, confidence
from madxl.data.checks.fit_verdict import judge
from madxl.data.checks.samples import check_samples
from madxl.data.columns.preview import columns_needed, preview, with_guess
from madxl.data.columns.read_as import guess_notice, log_columns, on_days, read_as
from madxl.data.customers import row_warnings
from madxl.data.customers.log import Log, known, minutes_need_a_unit, read_log
from madxl.data.customers.sessions import first_after_night
from madxl.data.files.sheet import Pasted, Source, located
from madxl.data.fitting.fit_result import TYPE_THE_ARRIVALS, Confidence, Fit, ServiceFit
from madxl.data.fitting.log_model import Model
from madxl.data.fitting.sample_figures import estimate, figures_of
from madxl.data.options import Options, refusal
from madxl.errors import ArgumentError, InfeasibleError, LimitError, NoBoundError
from madxl.laws.condensing import observed_law
from madxl.notices import Notice
from madxl.progress import Progress, stage
from madxl.rounding import counted
from madxl.time_units import DAY, HOUR


def fit(path: Source, options: Options | None = None, progress: Progress | None = None) -> Fit:
    """Read a log, estimate its figures, bound the wait, and check the result against the log.

    Columns that `options` do not name are guessed, and the first warning then says how.
    """
    result = fit_file(path, options or Options(), progress)
    if isinstance(result, ServiceFit):
        raise ArgumentError(result.summary, argument="arrivals", remedy=TYPE_THE_ARRIVALS.remedy)
    return result


def fit_file(path: Source, options: Options, progress: Progress | None = None) -> Fit | ServiceFit:
    """As `fit`; but of a log of service times alone, their figures."""
    _check_question(options)
    source = located(path)
    settled = with_guess(source, options, reports=False)
    if settled.has_services_alone:
        alone = fit_services(source, settled)
        found = counted(len(alone.service_times), "service")
        said = _how(source, options, settled, found)
        return replace(alone, warnings=(*said, *alone.warnings))
    log = read_log(source, settled, stage(progress, "Reading", 0, 0.6))
    result = _fit_log(log, settled, progress)
    return replace(
        result, warnings=(*_how(source, options, settled, _extent(log)), *result.warnings)
    )


def _how(source: Path | Pasted, asked: Options, settled: Options, found: str) -> list[Notice]:
    return [guess_notice(read_as(source.name, log_columns(settled), found))] * (settled != asked)


def _extent(log: Log) -> str:
    found = counted(len(log.arrivals), "customer")
    if log.time_of_day is None:
        return found
    opens = first_after_night(log.time_of_day)
    closes = opens + ((log.time_of_day - opens) % DAY).max()
    hours = (f"{time // HOUR % 24:02.0f}:{time // 60 % 60:02.0f}" for time in (opens, closes))
    return f"{found} {on_days(log.days()[1], log.dates)}, between {' and '.join(hours)}"


def _no_service(log: Log, options: Options) -> list[Notice]:
    """Where only a blank says that someone gave up, a service may as well be missing."""
    if options.services or options.outcome or options.id:
        return [notice for notice in log.notices if notice.code == "no-service"]
    return row_warnings.notice("no-service", log.unserved)


def _fit_log(log: Log, options: Options, progress: Progress | None) -> Fit:
    if options.period and not log.unit:
        raise minutes_need_a_unit("The period")
    model = Model.of(log, options)
    verdict = judge(model, progress)

    meter = stage(progress, "Bounding the wait", 0.98, 1)
    missing: list[Notice] = []
    upper, lower = (_bound(model, side, missing) for side in ("upper", "lower"))
    result = Fit(
        options=options,
        unit=log.unit,
        reading=log.reading,
        rows=log.rows,
        customers=len(log.arrivals),
        abandoned=int(log.gave_up.sum()),
        sessions=len(log.opens),
        gaps=known(model.log.gaps),
        service_times=known(model.log.services),
        arrivals=replace(model.arrivals, doubt=verdict.doubt),
        services=replace(model.services, doubt=verdict.doubt),
        upper=upper,
        lower=lower,
        best_case_holds=verdict.best_case_holds,
        likely=_likely(model) if upper else None,
        confidence=_confidence(model, {"upper": upper, "lower": lower}, missing),
        observed_wait=model.observed_wait,
        replayed_wait=model.replayed_wait,
        changeover=model.changeover,
        profile=verdict.profile,
        suggested_period=verdict.suggested_period,
        warnings=(),
    )
    if result.holds == "profile":
        missing = [notice for notice in missing if notice.code != "overload"]
    elif any(notice.code == "overlap" for notice in verdict.notices):  # which has the remedy
        missing = [replace(n, remedy=None) if n.code == "overload" else n for n in missing]
    read = [*(n for n in log.notices if n.code != "no-service"), *_no_service(log, options)]
    notices = (*verdict.notices, *missing, *read, *check_samples(model.log, options))
    meter(1)
    return replace(result, warnings=assumptions.by_weight(notices, model))


def fit_services(path: Source, options: Options) -> ServiceFit:
    """The figures of a log of service times alone. One that has arrivals is asked to name them."""
    look = preview(path, options)
    if look.guess.has_arrivals or look.shape:
        raise columns_needed(located(path), look, options)
    no_question = replace(options, period=None, arrival_range=None, arrival_unit=None)
    log = read_log(located(path), replace(no_question, arrivals=(1, 0, 1, 1)))
    times = known(log.services)
    figures = figures_of("service", times, options)
    return ServiceFit(log.unit, log.rows, times, figures, (TYPE_THE_ARRIVALS, *log.notices))


def _check_question(options: Options) -> None:
    """Before a long read."""
    horizon(options.n)
    if options.services and len(options.services) == 1:
        raise refusal("A mean alone bounds no wait.", "Give {services} a mean, MAD, min and max.")
    if Statistic.parse(options.stat) != Statistic.parse("mean") and options.occupied:
        raise refusal(
            f"The time lost before a service adds to the mean wait, but not to {options.stat!r}.",
            "Leave out {occupied}, or ask for the mean.",
        )
    if options.services_by_period and not options.period:
        raise refusal("There are no periods to fit the services by.", "Give {period} too.")


def _bound(model: Model, side: str, notices: list[Notice]) -> Bound | None:
    """The bound; or None, with the reason among the notices. The figures are of use without."""
    queue = model.queue
    try:
        bound = (queue.upper if side == "upper" else queue.lower)(
            model.options.stat, model.options.n
        )
    except (NoBoundError, LimitError) as error:
        if queue.load >= 1 and error.argument is None and isinstance(error, NoBoundError):
            notices.append(assumptions.overload(queue))
        else:
            notices.append(error.as_notice("no-bound", f"No {side} bound. "))
        return None
    return replace(bound, value=bound.value + model.added_wait)


def _likely(model: Model) -> float | None:
    """With the log's own times drawn at random."""
    options, log = model.options, model.log
    arrivals = model.arrivals if options.arrivals else observed_law(known(log.gaps))
    services = model.services if options.services else observed_law(known(log.services))
    try:
        likely = Queue(arrivals, services, options.servers).likely(options.stat, options.n)
    except (NoBoundError, LimitError):
        return None
    return likely + model.added_wait


def _confidence(
    model: Model, bounds: dict[str, Bound | None], notices: list[Notice]
) -> Confidence | None:
    options, level = model.options, model.options.confidence
    if not level:
        return None
    limits: dict[str, float | None] = dict.fromkeys(bounds)
    for side in filter(bounds.get, bounds):
        try:
            limits[side] = model.added_wait + confidence.limit(
                estimate(known(model.log.gaps), model.arrivals, options.arrival_range, level),
                estimate(known(model.log.services), model.services, options.service_range, level),
                level,
                bound=side,
                stat=options.stat,
                n=options.n,
                servers=options.servers,
            )
        except (NoBoundError, LimitError, InfeasibleError) as error:
            notices.append(error.as_notice("no-confidence"))
    return Confidence(level, **limits)
