"""Interval reports: tables that count the calls in each interval."""
