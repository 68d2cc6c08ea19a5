"""Answering questions on a MiniZinc model, where the compiler may be what is wrong."""
