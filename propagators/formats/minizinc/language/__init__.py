"""The MiniZinc language: its tree, and reading, printing and evaluating that without MiniZinc."""
