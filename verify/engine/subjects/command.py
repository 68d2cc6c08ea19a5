"""The program that `--command` names, which may be unable to take several requests at a time."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from propagators.model import Instance, Result
from verify.engine.generation.case import Op
from verify.engine.subjects.base import Unresponsive, Unusable
from verify.engine.subjects.program import Launch, Program
from verify.engine.subjects.traffic import record
from verify.runtime.budget import NEVER, Deadline
from verify.runtime.wording import say

PROMPT = 0.005  # seconds for a reply; a slower program gains nothing from requests that wait for it
PIPE_BYTES = 1 << 16  # A pipe holds no more, so some line of a longer burst is split between two reads.
PATIENCE = 1.0  # seconds of silence, after which a prompt program has probably lost a request
SHORT_TIMEOUT = 3.0  # seconds; one this short is waited out, since a second start might outlast it
LONG_REQUEST = 1000  # bytes; this is about the smallest buffer that programs read into

Answered = tuple[Instance, Result]
Reply = Result | Unresponsive


class Command(Program):
    """Requests go one at a time until the program has got through a short and a long *burst*.

    A burst is one write. It repeats two requests that were answered singly, so a misplaced reply shows.
    Trouble in it is put down to how the program reads only if a second copy has trouble with the burst
    too, and the same requests give none when they come singly. Any other trouble is a fault. Replies that
    differ from those already judged go to `warm_ups`, to be judged in their turn.
    """

    def __init__(self, launch: Launch) -> None:
        super().__init__(launch)
        self._reads_ahead: bool | None = None

    def ask(self, op: Op, instance: Instance, deadline: Deadline = NEVER) -> Result:
        try:
            return super().ask(op, instance, deadline)
        except Unresponsive as trouble:
            if (size := len(self._encoded((op, instance)))) < LONG_REQUEST:
                raise
            hint = f"the request has {size:,} bytes, which may take more than one read()"
            raise Unresponsive(f"{trouble.reason}; {hint}", trouble.stderr) from None

    def propagate_all(self, instances: Iterable[Instance], deadline: Deadline = NEVER) -> Iterator[Result]:
        if self._reads_ahead:
            yield from super().propagate_all(instances, deadline)
            return
        pair: list[Answered] = []
        for instance in instances:
            began = time.monotonic()
            result = self.ask("propagate", instance, deadline)
            is_prompt = time.monotonic() - began < PROMPT
            if is_prompt and len(pair) < 2 and all(result != other for _, other in pair):
                pair.append((instance, result))
            yield result
        # The bursts come last, so that they are no part of the history of any of these replies.
        if self._reads_ahead is None and len(pair) == 2:
            size = sum(len(self._encoded(("propagate", instance))) for instance, _ in pair)
            bursts = (pair, pair * (PIPE_BYTES // size + 1))
            self._reads_ahead = all(self._gets_through(burst, deadline) for burst in bursts)

    def _gets_through(self, burst: list[Answered], deadline: Deadline) -> bool:
        recurs = cache(lambda: self._muddles_a_copy(burst, deadline))
        replies = self._together(burst, deadline, gives_up=recurs)
        muddle = _muddle(burst, replies)
        if muddle is None or not recurs():
            self._keep(burst, replies)
            return muddle is None
        self.stop()
        if self._answers_singly(burst, deadline):
            remark = (
                f"the program gets its requests one at a time, which is slower: when several came together, "
                f"it {muddle}. One read() may hold several lines, or a part of one."
            )
            record(self.launch.log, "#", remark)
            say(f"warning: {remark}")
        return False

    def _together(
        self, burst: list[Answered], deadline: Deadline, gives_up: Callable[[], bool]
    ) -> list[Reply]:
        """The replies, up to the first trouble. `gives_up` says whether a long silence is to end them."""
        process, timeout = self.start(deadline), self.launch.timeout
        replies: list[Reply] = []
        try:
            for sent in self._send(process, [("propagate", instance) for instance, _ in burst]):
                began = time.monotonic()
                if timeout > SHORT_TIMEOUT and not process.responds_before(deadline.capped(PATIENCE)):
                    deadline.check()
                    if gives_up():
                        raise self._trouble("left some unanswered")
                waited = time.monotonic() - began
                replies.append(self._reply(process, sent, deadline, timeout, waited))
            self._refuse_more(process)
        except Unresponsive as trouble:
            return [*replies[: len(burst) - 1], trouble]  # A line too many is trouble with the last request.
        except BaseException:
            self.stop()
            raise
        return replies

    def _muddles_a_copy(self, burst: list[Answered], deadline: Deadline) -> bool:
        """Whether a fresh copy of the program has trouble with the burst. Ours may still be at work on it."""
        copy = Command(self.launch)
        copy.warm_ups, copy._easy = self.warm_ups, burst[1][0]
        try:
            copy._warm_up(burst[0][0], deadline)
            replies = copy._together(burst, deadline, gives_up=lambda: True)
        except Unusable:
            return True  # It may allow only one copy at a time. The single requests are then the only test.
        finally:
            copy.stop()
        if _muddle(burst, replies) is not None:
            return True
        self._keep(burst, replies)
        return False

    def _answers_singly(self, burst: list[Answered], deadline: Deadline) -> bool:
        """It gets one request more, as the copy got a warm-up."""
        for answered in (burst[-1], *burst):
            try:
                self._keep([answered], [self.ask("propagate", answered[0], deadline)])
            except Unresponsive as trouble:
                self._keep([answered], [trouble])
                return False
        return True

    def _keep(self, burst: list[Answered], replies: list[Reply]) -> None:
        for (instance, judged), reply in zip(burst, replies, strict=False):
            if reply != judged and (instance, reply) not in self.warm_ups:
                self.warm_ups.append((instance, reply))


def _muddle(burst: list[Answered], replies: list[Reply]) -> str | None:
    """What shows that the replies may not belong to the requests, one to each."""
    if isinstance(replies[-1], Unresponsive):
        return replies[-1].reason
    known = [result for _, result in burst[:2]]
    for (_, judged), reply in zip(burst, replies, strict=True):
        if reply != judged and reply in known:
            return "gave one the answer to another"
        if reply != judged and isinstance(reply, Result) and not reply.decided:
            return "declined one that it had answered before"
    return None
