"""The made-up week in the staffing workbooks: half hours from 08:00, closed on Sunday."""

#: In minutes after midnight.
OPENS = 8 * 60

SETTINGS = {
    "minutes": 30,
    "service_mean": 300,
    "goal": 0.8,
    "target": 20,
    "shrinkage": 0.3,
    "max_occupancy": 0.85,
    "error_mad": 0.05,
    "error_max": 0.2,
    "period_error": 0.04,
}

_USUAL_DAY = (
    *(38, 62, 96, 128, 150, 158, 152, 138, 118, 108, 112, 126),
    *(134, 136, 128, 116, 104, 92, 80, 66, 54, 44, 34, 26),
)
_VOLUMES = (1.2, 1.05, 1.0, 0.95, 0.9, 0.4)

#: A row a period and a column a day.
CALLS = [[round(calls * volume) for volume in _VOLUMES] for calls in _USUAL_DAY]

#: People rostered. Every weekday has the same shifts, which leave Monday short.
_WEEKDAY = (*[24] * 2, *[42] * 6, *[46] * 8, *[32] * 4, *[18] * 4)
ROSTER = [[*[people] * 5, people // 2] for people in _WEEKDAY]
