"""Whole MiniZinc models with nested expressions, drawn as modellers write them."""
