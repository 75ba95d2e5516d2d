"""How glucose-starved breast cancer cells evolve their MCT1 expression."""

__version__ = "0.1.0"
