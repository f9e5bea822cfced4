name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # Debian, because .ci/run installs its packages, and Ubuntu's Chromium is a snap.
    container: python:3.11-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  others:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install from wheels alone
        run: python -m pip install --only-binary ":all:" --constraint requirements-dev.lock --editable ".[seismic]" pytest
      - name: Run an example and its report
        run: python -m fem run examples/shaking_table.toml
      - name: Test the readers, the results folder and the faults of the machine
        run: python -m pytest tests/machine tests/meshes tests/motions
