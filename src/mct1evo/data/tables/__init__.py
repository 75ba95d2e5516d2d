"""From a grid and its description to readings. Nothing here guesses what a column holds."""
