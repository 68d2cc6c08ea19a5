"""What the commands share: options, the clock, the way a report goes out, and the way errors end a run."""

from verify.cli.app import (
    CONTEXT,
    Budget,
    Html,
    Jobs,
    Json,
    Junit,
    Seed,
    new_app,
    seconds_option,
    with_groups,
)
from verify.cli.ending import print_version, run
from verify.cli.outputs import Outputs, Salvage
from verify.cli.signals import start_clock
