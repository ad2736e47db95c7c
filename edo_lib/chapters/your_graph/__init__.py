"""Chapter 8: diverse covers of the reader's own graph."""
