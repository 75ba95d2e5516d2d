"""Objective, optimisers, and the analyses built on them."""
