"""Turns gRPC's errors into the SDK's."""

from typing import Any

from grpc import StatusCode

from equicore import GameTooLarge, Infeasible, InvalidGame, SolverError
from equicore.model.game_data import GameData
from equicore_wire import REQUEST_ID, features, shortfalls, status


class ServiceError(Exception):
    """A call failed for a reason other than its input. `code` is the name of its gRPC status."""

    def __init__(self, code: str, message: str, reason: str | None = None, request_id: str | None = None) -> None:
        super().__init__(code, message, reason, request_id)
        self.code, self.message, self.reason, self.request_id = code, message, reason, request_id

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


class _RemoteSolverError(ServiceError, SolverError):
    """A plugin's failure, caught by the same `except` as in the library."""


class _RemoteTimeout(ServiceError, TimeoutError):
    """A passed deadline."""


def timed_out() -> ServiceError:
    return _RemoteTimeout(StatusCode.DEADLINE_EXCEEDED.name, "the call's time ran out")


def closed() -> ServiceError:
    return ServiceError(StatusCode.CANCELLED.name, "the client is closed")


def check_understood(used: list[Any], response: Any) -> None:
    """An older server skips the fields that it does not know, and answers another question."""
    for feature in used:
        if feature not in response.understood:
            message = f"the server is too old to understand {features.NAMES[feature]}; upgrade it"
            raise ServiceError(StatusCode.UNIMPLEMENTED.name, message)


def translate(error: Any, proxy: str | None = None, game: GameData | None = None) -> Exception:
    """`game` is what the call was about."""
    details = status.details_of(error)
    code, message, reason = error.code(), error.details() or "", details.reason
    if proxy is not None and reason is None and code in (StatusCode.UNAVAILABLE, StatusCode.DEADLINE_EXCEEDED):
        message += f" (the connection goes through the proxy in {proxy})"
    if reason == status.INFEASIBLE:
        if game is None or details.metadata is None:
            return Infeasible(message)
        return shortfalls.from_metadata(details.metadata).refusal(game.sides)
    if code == StatusCode.INVALID_ARGUMENT:
        return InvalidGame(message)
    if code == StatusCode.RESOURCE_EXHAUSTED and reason != status.BUSY:
        return GameTooLarge(message)
    request_id = dict(tuple(error.trailing_metadata() or ())).get(REQUEST_ID)
    if code == StatusCode.DEADLINE_EXCEEDED:
        return _RemoteTimeout(code.name, message, reason, request_id)
    return (_RemoteSolverError if reason == status.SOLVER_FAILED else ServiceError)(
        code.name, message, reason, request_id
    )
