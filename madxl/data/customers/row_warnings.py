"""The warnings about single rows: what was found, what was done with them, and the remedy."""

from madxl.data.files.origins import Origins
from madxl.notices import Notice, Remedy

_STILL_ARRIVALS = "Their arrivals still count, and the service figures come from the other rows."
_FINDINGS = {
    "no-arrival": "Left out for want of a readable arrival: {rows}. Fill in any real customer.",
    "no-interval": "Left out for want of a readable date or time: {rows}.",
    "no-count": "No readable count in {rows}. Such an interval is unknown, and not a quiet one.",
    "summary-row": "Left out as a total or an average: {rows}.",
    "repeated-rows": "Left out as a repeat of an earlier row: {rows}.",
    "no-service": f"No readable service time in {{rows}}. {_STILL_ARRIVALS}",
    "served-anyway": "The outcome is not one that means served in {rows}, yet a service is "
    "recorded. That service is left out.",
    "negative-service": f"Service ends before it starts in {{rows}}. {_STILL_ARRIVALS}",
    "negative-wait": "Service starts before the arrival in {rows}. The observed wait leaves such "
    "rows out. Correct them if you can.",
    "mistyped": "An hour looks mistyped in {rows}: a time there lies an hour or more from those "
    "round it. Such rows are used as recorded.",
    "dropped": "Left out because an hour looks mistyped: {rows}.",
    "wrong-year": "Left out because a year or a month looks mistyped: {rows}.",
    "long-wait": "An unusual wait, of over 12 hours, is in {rows}. It counts as recorded.",
    "misplaced": "The arrival in {rows} lies an hour or more from those round it, and was sorted "
    "into place. Check it for a mistyped hour.",
    "unsorted": "Arrivals are out of order at {rows}, and were sorted.",
    "new-day": "The clock goes back at {rows}, so a new day was started there. If the rows are all "
    "one day's queue, sort the file by arrival.",
    "closed": "A long pause was taken for closed hours, not for a gap, before {rows}.",
}
_CODES = {
    "dropped": "mistyped",
    "wrong-year": "mistyped",
    "misplaced": "unsorted",
    "no-count": "no-interval",
}
_REMEDIES = {
    "served-anyway": Remedy("If they were served, add their outcome to {served}."),
    "long-wait": Remedy("If it is a slip, correct it or use {drop_mistyped}.", drop_mistyped=True),
    "mistyped": Remedy("Correct them, or use {drop_mistyped}.", drop_mistyped=True),
    "unsorted": Remedy("If they mix days or queues, tell those apart with {date} or {group}."),
    "new-day": Remedy("Otherwise name the day's column with {date} or {group}."),
    "closed": Remedy("To choose the limit yourself, set {closed_after}."),
}


def notice(fault: str, rows: Origins) -> list[Notice]:
    """The notice of this fault in `rows`, or none if there are no such rows."""
    rows = rows.distinct()
    finding = _FINDINGS[fault].format(rows=rows)
    return rows.notice(_CODES.get(fault, fault), finding, _REMEDIES.get(fault))
