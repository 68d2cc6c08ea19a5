name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      # The tests of real solvers' faults need Debian 12's versions of Gecode and MiniZinc.
      image: debian:bookworm
      # Tests check that no subject outlives its run, and without an init nothing reaps an orphan.
      options: --init
    env:
      LANG: C.UTF-8
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
