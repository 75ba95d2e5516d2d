"""From the sections of the analyses to one page."""
