"""The desktop calculator.

The window keeps one `scenario` value. The `forms` produce a new one, `answers` turns it into
results off the interface thread, and `widgets` draw those. `scenario` and `answers` use no Qt.
"""
