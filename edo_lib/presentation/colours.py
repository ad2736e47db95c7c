"""The colours of the book's figures."""

INK = "#26324a"  # the dark blue of outlines and filled vertices
GREY = "#7b8494"
PALE = "#d5d9e0"
# These colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
TRAP = "#e69f00"  # orange
OPTIMUM = "#56b4e9"  # sky blue
ALERT = "#d55e00"  # vermilion
