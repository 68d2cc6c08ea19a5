"""The propagators under test: built in, a Python callable, an outside program, Choco or Gecode."""
