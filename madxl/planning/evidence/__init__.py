"""The plans tried on the days that were logged, and the verdict on them."""
