"""Build the book, or one chapter, for the commands `edo build` and `edo chapter`.

`pipeline` runs these steps in order:

1. `sources` reads the notebooks, and `plan` decides the value of each parameter.
2. `execution` runs each notebook whose outputs are not in the `cache`.
3. `staging` writes the `results` of the notebooks into a set of Markdown pages. If these have live
   cells (`live_pages`), then `live_files` adds the editor and the Python from `live_packages`.
4. `rendering` turns these pages into HTML with Jupyter Book, and optionally into a PDF.
5. `output` moves the finished files into the output folder.
"""
