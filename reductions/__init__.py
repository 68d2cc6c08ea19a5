"""Reductions from 3SAT."""
