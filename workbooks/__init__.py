"""The workbooks that come with madxl. `python -m madxl_workbooks` writes them anew."""
