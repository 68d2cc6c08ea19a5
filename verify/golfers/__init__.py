"""`python -m verify.golfers`: the social golfers experiment of section 7 of the paper."""
