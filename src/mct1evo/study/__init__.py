"""A study: its config, the plan of its outputs, and its folder."""
