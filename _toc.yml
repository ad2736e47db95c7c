format: jb-book
root: book/index
parts:
  - caption: The paper
    chapters:
      - file: notebooks/01_introduction
      - file: notebooks/02_preliminaries
      - file: notebooks/03_local_optimum
      - file: notebooks/04_runtime
      - file: notebooks/05_conclusion
  - caption: "New theory: offspring and traps"
    chapters:
      - file: notebooks/06_offspring
      - file: notebooks/07_census
  - caption: In practice
    chapters:
      - file: notebooks/08_your_graph
  - caption: "More theory: selection, depth and cost"
    chapters:
      - file: notebooks/09_greedy
      - file: notebooks/10_depth
      - file: notebooks/11_cost
  - caption: Evidence
    chapters:
      - file: book/claims
      - file: book/corrections
  - caption: Manual
    chapters:
      - file: book/live-cells
      - file: book/reproducing
      - file: book/variation
      - file: book/solve
      - file: book/graph-files
      - file: book/sweeps
      - file: book/benchmarks
      - file: book/api
      - file: book/references
