"""Everything that needs openpyxl: templates, cells, charts and the file itself."""
