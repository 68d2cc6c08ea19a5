"""Auditing a solver on generated whole models."""
