"""The counting oracle: an untrusted search finds evidence, and a checker that only counts accepts it."""
