"""The switch for the shortcuts that only save time. Tests turn it off, and expect the same answers."""

enabled = True
