"""How the command ends."""

from enum import IntEnum


class Exit(IntEnum):
    CHECK_FAILED = 1
    BAD_INPUT = 2
    SERVER = 3
    PLUGIN_FAILED = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141


class Failure(Exception):
    """Ends the command with one line on standard error."""

    def __init__(self, code: Exit, message: str) -> None:
        super().__init__(message)
        self.code = code
