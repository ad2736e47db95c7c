"""An EA as a Markov chain over populations.

`steps` says where one population goes, `building` follows that from the start, and `absorption`
solves the result. `trial` first tests the user's own functions, which `calls` calls. The other
modules are the quick ways to a step.
"""
