"""Build, install and diagnose the Excel and Calc add-ins."""
