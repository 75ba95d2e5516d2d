"""What concerns Almeida et al. alone. No analysis and no shared tool imports it."""
