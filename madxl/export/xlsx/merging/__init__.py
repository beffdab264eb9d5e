"""Merging what madxl has written into a copy of the template's own file.

openpyxl forgets whatever it has no class for, so it never reads a template. It fills a blank draft
with the same sheets, and `merge_draft` moves the draft's cells, sheets and charts into the
template's zip package. Every other part of that package is copied byte for byte.
"""
