"""The settings of a study: their schema, and reading them with clear errors."""
