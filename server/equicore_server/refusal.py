"""How a call fails."""

from grpc import StatusCode

from equicore import GameTooLarge, Infeasible, InvalidGame, SolverError
from equicore.model.shortfall import shortfall_of
from equicore_wire import shortfalls, status

_RETRY_SECONDS, _HISTORY_RETRY_SECONDS = 0.25, 0.5
REFUSED = (InvalidGame, MemoryError)  # their statuses tell the caller that nothing was published


class Refusal(Exception):
    """Ends a call with a status. The message goes to the caller, and never to the log."""

    def __init__(self, code: StatusCode, reason: str, message: str, retry_seconds: float | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.details = status.Details(reason, retry_seconds)
        self.facts: dict[str, str] = {}  # for the log


def busy(what: str) -> Refusal:
    return Refusal(StatusCode.RESOURCE_EXHAUSTED, status.BUSY, f"the server is at its limit of {what}", _RETRY_SECONDS)


def unavailable(reason: str, message: str) -> Refusal:
    return Refusal(StatusCode.UNAVAILABLE, reason, message)


def history_unavailable(message: str, **facts: str) -> Refusal:
    refusal = Refusal(StatusCode.UNAVAILABLE, status.HISTORY_UNAVAILABLE, message, _HISTORY_RETRY_SECONDS)
    refusal.facts = facts
    return refusal


def run_aborted(error: BaseException, request_id: str) -> Refusal:
    """For what would have been a refusal, had it shown before the run began to be published."""
    return Refusal(StatusCode.ABORTED, status.RUN_ABORTED, f"the run was aborted: {from_error(error, request_id)}")


def _infeasible(error: Infeasible) -> Refusal:
    refusal = Refusal(StatusCode.INVALID_ARGUMENT, status.INFEASIBLE, f"game.{error}")
    if (shortfall := shortfall_of(error)) is not None:
        refusal.details = status.Details(status.INFEASIBLE, metadata=shortfalls.to_metadata(shortfall))
    return refusal


def from_error(error: BaseException, request_id: str) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, GameTooLarge):
        return Refusal(StatusCode.RESOURCE_EXHAUSTED, status.TOO_LARGE, str(error))
    if isinstance(error, Infeasible):
        return _infeasible(error)
    if isinstance(error, InvalidGame):
        return Refusal(StatusCode.INVALID_ARGUMENT, status.BAD_REQUEST, str(error))
    if isinstance(error, MemoryError):
        return Refusal(StatusCode.RESOURCE_EXHAUSTED, status.TOO_LARGE, "game: the server ran out of memory for it")
    if isinstance(error, SolverError):
        message = f"the concept's plugin failed, or its answer failed the proof (request id {request_id})"
        return Refusal(StatusCode.INTERNAL, status.SOLVER_FAILED, message)
    return Refusal(StatusCode.INTERNAL, status.FAULT, f"the server failed (request id {request_id})")
