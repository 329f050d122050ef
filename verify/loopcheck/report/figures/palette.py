"""Colours that stay apart for colour-blind readers, and in grey."""

INK = "#1f2328"
MUTED = "#6e7781"
FAINT = "#e4e7eb"
RED = "#c2410c"
BLUE = "#0b62a4"
PALE_BLUE = "#e3eff8"
GREEN = "#2f7d5b"
