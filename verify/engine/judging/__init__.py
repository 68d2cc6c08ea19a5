"""Putting requests to a subject, and judging every answer that it gives."""
