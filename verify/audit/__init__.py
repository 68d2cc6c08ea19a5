"""The audit: generate cases, judge a subject on them, and shrink what goes wrong."""
