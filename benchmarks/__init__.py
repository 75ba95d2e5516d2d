"""Our speed beside that of the alternatives, in one run. See docs/speed.md."""
