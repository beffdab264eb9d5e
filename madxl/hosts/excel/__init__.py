"""The Excel add-in: VBA wrappers that reach `madxl.udfs` through xlwings' COM server."""
