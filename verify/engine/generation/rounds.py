"""The table of families: which one takes each turn of a round, and from which frame."""

from typing import NamedTuple

ROUND = 20  # cases, in which every family and every frame has its turn


class FrameSlot(NamedTuple):
    """One of a round's frames. It has about one of these numbers of `assignments`.

    It lies around a solution from the constraint's planter if it `is_planted`, and otherwise from a search.
    """

    name: str
    assignments: tuple[int, ...]
    is_planted: bool = False


class Turn(NamedTuple):
    """One case of a round. Families that are joined by "|" take the turn one after another, a round each.

    With no `frame`, the family is one of `planted.families`.
    """

    family: str
    frame: FrameSlot | None = None


TINY = [FrameSlot(f"tiny {letter}", (32, 64, 128, 256)) for letter in "abc"]
SMALL = FrameSlot("small", (512, 1024))
DEEP = FrameSlot("deep", (2048, 4096, 8192, 16384))  # Four to six variables, with room for a long reason.
LARGE = FrameSlot("large", (64, 256))  # Many variables or values, of which few are open.
WIDE = FrameSlot("wide", (2**20, 2**28, 2**36))  # It stands in for `LARGE` where SAT can judge it.
_PLANTED = FrameSlot("planted", (256, 512, 1024), is_planted=True)
_PLANTED_TINY = FrameSlot("planted tiny", (64, 128, 256), is_planted=True)  # Quick cases want many frames.

# The two turns of a round that go to its stretched instance.
STRETCHED, STRETCHED_DIVE = "stretched", "stretched dive"
# Where counting judges a target, large Hall sets take some of the turns of another family.
HALL_SETS, GIVES_WAY = "hall sets", "medium"
_AT_TIMES_DEEP = "exchange|deep|exchange|exchange"  # A deep dive is costly, and a few of them are enough.


def _turns(frame: FrameSlot | None, *families: str) -> list[Turn]:
    return [Turn(family, frame) for family in families]


SEARCHED_ROUND = (
    *_turns(TINY[0], "loose", "constants|fixed", "tight"),
    *_turns(TINY[1], "tight", "fixed", "dive"),
    *_turns(TINY[2], "loose|outside|loose", "clash"),
    *_turns(SMALL, "tight", "clash", "dive", "settled", STRETCHED, STRETCHED_DIVE, _AT_TIMES_DEEP),
    *_turns(LARGE, "tight|fixed"),
    *_turns(DEEP, "tight", "exchange", "dive", "exchange|clash"),
)
# "boundary", "fixed" and "large" take their sizes in turn, and come once in each half of the round.
PLANTED_ROUND = (
    *_turns(None, "tiny", "boundary", "loose", "fixed", "clash", "hall", "dive", "large"),
    *_turns(_PLANTED, "tight", "dive"),
    *_turns(_PLANTED_TINY, "settled"),
    *_turns(None, "crowded", "large", "boundary", "embedded", "medium", "fixed"),
    *_turns(_PLANTED, STRETCHED, STRETCHED_DIVE, _AT_TIMES_DEEP),
)
