"""The manual. It is installed as `madxl_manual`, so that the window's Help needs no network."""
