"""Sweeps: a subject judged on every domain of a scope."""
