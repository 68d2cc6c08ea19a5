"""What audits, sweeps, comparisons and replays share: settings, the runner, and the record of a run."""
