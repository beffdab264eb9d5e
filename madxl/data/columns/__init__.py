"""Which column is which, and what one row of a file stands for."""
