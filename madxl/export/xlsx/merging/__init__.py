"""A template's own file, and the carrying of madxl's content into it.

openpyxl forgets whatever it has no class for, so it never reads a template. It fills a blank draft
with the same sheets, and `graft` moves the draft's cells, sheets and charts into the template's
package. A part that madxl has no business with keeps its bytes.
"""
