name: Book

on:
  push:
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:
    inputs:
      profile:
        description: How much to compute
        type: choice
        options: [quick, full, paper]
        default: full

permissions:
  contents: read

env:
  # The runner's image comes with Chrome.
  EDO_BROWSER: google-chrome
  EDO_REQUIRE_BROWSER: "1"
  EDO_REQUIRE_LIVE_CELLS: "1"

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13", "3.14"]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - uses: actions/setup-node@v5
        with:
          node-version: "22"
          cache: npm
          cache-dependency-path: edo_lib/live/page/package-lock.json
      - run: make lint
        if: matrix.python == '3.11'
      - run: make test

  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/setup-node@v5
        with:
          node-version: "22"
          cache: npm
          cache-dependency-path: edo_lib/live/page/package-lock.json
      - name: Execute the notebooks with papermill, and render the book
        env:
          PROFILE: ${{ inputs.profile || 'full' }}
        run: make book ARGS="--profile $PROFILE --pdf"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    # A scheduled run is always on the default branch. A quick book is only a trial.
    if: >-
      inputs.profile != 'quick' && (
      github.event_name == 'schedule' ||
      github.ref == format('refs/heads/{0}', github.event.repository.default_branch))
    needs: [test, build]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    concurrency:
      group: pages
      cancel-in-progress: false
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
