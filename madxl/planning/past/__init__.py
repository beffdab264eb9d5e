"""The days that were logged, on one grid of periods, and what they show."""
