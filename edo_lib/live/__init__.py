"""Live cells: listings that a reader can edit and run in the book's pages.

The library itself runs in the reader's browser, on Pyodide, which is CPython for WebAssembly.

- `cells` runs in the browser. It executes the code of one cell, and reports its output.
- The folder `page` holds the scripts and styles of the page, and pins the packages that they need.
- `edo_lib.builder.live_files` fetches those packages, and packs everything for the site.
"""
