"""Verdicts and explanations on the wire."""

from equicore import Agent, Explanation, InvalidGame, Verdict
from equicore.explaining.facts import Place
from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.proof.wording import agent_at
from equicore.results.explanation import Link
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import quote
from equicore_wire.enums import FAULT, LIMIT, ROLE, SIDE
from equicore_wire.numbers import STAGE, get_number, get_optional_number, put_number
from equicore_wire.v1 import reasons_pb2

_AMOUNTS = ("profit", "lowest", "highest", "outside_value")
_OTHERS = ("partner", "outside_option")


def put_agent(message: reasons_pb2.Agent, agent: Agent | None, game: GameData) -> None:
    if agent is not None:
        agents = game.left if agent.side == "left" else game.right
        message.side, message.index = SIDE.code[agent.side], agents.position(agent.id)
        if agents.named:
            message.name = str(agents.names[message.index])


def get_place(message: reasons_pb2.Agent, game: GameData) -> Place:
    """The agent that a request names."""
    if message.side not in SIDE.member:
        raise InvalidGame("agent.side: it must be SIDE_LEFT or SIDE_RIGHT")
    side = SIDES.index(SIDE.member[message.side])
    agents = game.sides[side]
    if not message.HasField("name"):
        if message.index >= len(agents):
            raise InvalidGame(f"agent.index: {message.index} is out of range for {len(agents):,} agents")
        return side, message.index
    try:
        return side, agents.position(message.name)
    except KeyError:
        raise InvalidGame(f"agent.name: {quote(message.name)} is not a {SIDES[side]} agent") from None


def _get_agent(message: reasons_pb2.Agent, game: GameData) -> Agent:
    return agent_at(game, SIDES.index(SIDE.member[message.side]), message.index)


def put_verdict(message: reasons_pb2.Verdict, verdict: Verdict, game: GameData) -> None:
    message.claim, message.ok, message.reason = verdict.claim, verdict.ok, verdict.reason
    if verdict.fault is not None:
        message.fault = FAULT.code[verdict.fault]
    for field, agents in ((message.gainers, verdict.gainers), (message.losers, verdict.losers)):
        for agent in agents:
            put_agent(field.add(), agent, game)
    put_number(message.amount, verdict.amount)


def get_verdict(message: reasons_pb2.Verdict, game: GameData) -> Verdict:
    gainers, losers = (tuple(_get_agent(each, game) for each in field) for field in (message.gainers, message.losers))
    fault = None if message.ok else FAULT.member[message.fault]
    return Verdict(message.claim, message.reason, fault, gainers, losers, get_optional_number(message.amount))


def put_explanation(message: reasons_pb2.Explanation, explanation: Explanation, game: GameData) -> None:
    for name in ("agent", *_OTHERS):
        put_agent(getattr(message, name), getattr(explanation, name), game)
    for name in _AMOUNTS:
        put_number(getattr(message, name), getattr(explanation, name))
    message.role, message.limit = ROLE.code[explanation.role], LIMIT.code[explanation.limit]
    message.stops_less = explanation.direction == "less"
    for link in explanation.chain:
        added = message.chain.add(gains=link.gains)
        put_agent(added.agent, link.agent, game)
        put_number(added.profit, link.profit)
    for part in slices(len(explanation.partners), 1 << 12, STAGE):
        for partner in explanation.partners[part]:
            put_agent(message.partners.add(), partner, game)
    message.sentences.extend(explanation.sentences)


def get_explanation(message: reasons_pb2.Explanation, game: GameData) -> Explanation:
    partner, outside_option = (
        _get_agent(getattr(message, name), game) if message.HasField(name) else None for name in _OTHERS
    )
    return Explanation(
        agent=_get_agent(message.agent, game),
        role=ROLE.member[message.role],
        partner=partner,
        partners=tuple(_get_agent(each, game) for each in message.partners) or ((partner,) if partner else ()),
        outside_option=outside_option,
        direction="less" if message.stops_less else "more",
        chain=tuple(Link(_get_agent(link.agent, game), get_number(link.profit), link.gains) for link in message.chain),
        limit=LIMIT.member[message.limit],
        sentences=tuple(message.sentences),
        **{name: get_number(getattr(message, name)) for name in _AMOUNTS},
    )
