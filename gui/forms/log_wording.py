"""The help and the lists of choices for the options that read a log."""

from madxl_gui.forms.common import UNITS
from madxl_gui.widgets.fields import Choices

WHAT_A_LOG_IS = (
    "A log is a CSV or spreadsheet file that says when each customer arrived, and when their "
    "service started and ended or how long it took."
)

HELP = {
    "arrival": "When each customer joined the line. In a report, when each interval starts.",
    "start": "When each service started. With it, the observed wait is shown too.",
    "end": "When each service ended.",
    "service": "How long each service took, if the log has no start and end. In a report, the AHT.",
    "gap": "Instead of arrival times: the time since the customer before.",
    "date": "The date, if the arrivals are bare clock times.",
    "wait": "How long each customer waited, if the log has no start.",
    "outcome": "Whether each customer was served. Those who gave up still count as arrivals.",
    "served": "The outcome of those who were served. Put semicolons between several.",
    "agent": "Who served. With it, time lost between customers is measured for each agent.",
    "id": "Rows with one id are one customer, such as the legs of a call.",
    "event": "For a log with a row for each event. The arrival, start and end then name events.",
    "time": "When each event happened.",
    "count": "For a report with a row for each interval, from which only staffing can be planned.",
    "abandoned": "In a report that counts only answered calls: those who gave up, to be added.",
    "wrap_up": "In a report: columns to add to the handling time, with semicolons between them.",
    "group": "A column that names the day, shift or queue. No gap spans two of them.",
    "where": "COLUMN=VALUE, or COLUMN!=VALUE for all others. Put semicolons between several.",
    "between": "Only those who arrive in these hours.",
    "dates": "The first and the last day to learn from, such as 2025-03-17.",
    "days": "Weekdays, such as mon,tue or mon-fri.",
    "skip": "Dates such as 2025-03-17, with semicolons between them.",
    "closed_after": "A longer pause is closed hours, not a time between arrivals.",
}

_DETECT = (None, "Detect")
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "shift_jis", "gb18030")

READING: dict[str, Choices] = {
    "layout": (
        _DETECT,
        ("log", "a row a customer"),
        ("report", "a row an interval"),
        ("grid", "days by intervals"),
    ),
    "service_is": (_DETECT, ("mean", "an average"), ("total", "the interval's total")),
    "arrival_unit": (_DETECT, *UNITS),
    "service_unit": (_DETECT, *UNITS),
    "date_order": (
        _DETECT,
        ("dmy", "day first (dmy)"),
        ("mdy", "month first (mdy)"),
        ("ymd", "year first (ymd)"),
    ),
    "decimal": (_DETECT, (".", "point"), (",", "comma")),
    "separator": (_DETECT, (",", "comma"), (";", "semicolon"), ("\t", "tab"), ("|", "bar")),
    "encoding": (_DETECT, *((name, name) for name in _ENCODINGS)),
}
