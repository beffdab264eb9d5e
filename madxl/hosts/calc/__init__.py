"""The LibreOffice Calc add-in: a thin UNO component that talks to one worker process."""
