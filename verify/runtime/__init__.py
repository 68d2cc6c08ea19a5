"""What every layer needs from the machine: time limits, files, messages, and the user's own code."""
