"""From flags to a `Question`."""

import argparse
import datetime
from dataclasses import fields

import pytest

from madxl import MadxlError, Question
from madxl.cli import question_flags


def asked(line):
    parser = argparse.ArgumentParser()
    question_flags.add_flags(parser.add_argument_group("plan"), *question_flags._FLAGS)
    assert "+10%" in parser.format_help()
    return question_flags.read_question(parser.parse_args(line.split()))


def test_no_flags_leave_every_default():
    assert asked("") == Question()


def test_every_field_has_a_flag():
    question = asked(
        "--goal 3% --target 20 --measure abandon --shrinkage 0.3 --max-occupancy 85% --volume +10% "
        "--error 0.05 0.2 0.03 --spread very-variable --opening running --agents 14.5 "
        "--patience 60 --shift 8 --shift 4,most=2 --week-hours 36 --rate 25 --week-of 2025-03-17 "
        "--day-calls 2025-03-18 900 --day-calls 2025-03-19 0"
    )
    unset = {x.name for x in fields(Question) if getattr(question, x.name) == x.default}
    assert unset == {"rostered", "unit"}
    assert (question.goal, question.volume, question.period_error) == (0.03, 1.1, 0.03)
    assert (question.agents, question.shifts) == (14.5, ("8", "4,most=2"))
    assert dict(question.day_calls)[datetime.date(2025, 3, 18)] == 900
    assert asked("--rostered 30 31 --shrinkage 0.3").own_agents == (21, 21)


@pytest.mark.parametrize(
    ("typed", "factor"), [("+10%", 1.1), ("-25%", 0.75), ("110%", 1.1), ("1.1", 1.1)]
)
def test_a_volume_is_a_factor_or_a_change(typed, factor):
    assert asked(f"--volume={typed}").volume == factor


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--volume more", "such as \\+10%"),
        ("--error 0.1 0.2 0.1 0.1", "three numbers"),
        ("--day-calls 900 2025-03-18", "a date, and then"),
        ("--goal 120 --measure abandon", "it is a share"),
        ("--goal 0 --measure wait", "no team can promise"),
        ("--goal 1 --measure blocked", "takes nobody"),
        ("--agents 14.5 15", "whole number"),
    ],
)
def test_what_cannot_be_meant_is_refused(line, words):
    with pytest.raises(MadxlError, match=words):
        asked(line)
