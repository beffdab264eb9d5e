"""Cells in and out, and the one declaration of each worksheet function."""
