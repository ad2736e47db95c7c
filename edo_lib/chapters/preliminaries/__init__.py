"""Chapter 2: the diversity measure, the operator and the algorithms."""
