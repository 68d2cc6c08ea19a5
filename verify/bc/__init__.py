"""`python -m verify.bc`: the commands that work on instances and propagators."""
