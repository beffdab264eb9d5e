"""The calls to plan for, and how far such forecasts have missed."""
