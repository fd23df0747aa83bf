"""Says which cells were taken for what."""

from equicore.model.agents import SIDES
from equicore.reading.context import Reading, Region
from equicore.reading.meaning import headings
from equicore.runtime.errors import quote

_MOST_DESCRIBED = 10


def meaning_of(region: Region, reading: Reading) -> str:
    if region.meaning in SIDES:
        return f"the {region.meaning} agents"
    if region.meaning == "amounts":
        are_costs = reading.settings().get("minimize")
        return "the amounts" if are_costs is None else "the costs" if are_costs.choice else "the weights"
    if region.meaning == "total":
        return "totals, which are set aside"
    role, side = headings.NAMING_OPTIONS[region.meaning]
    return f"the {headings.PLURALS[role]}" if side is None else f"the {SIDES[side]} agents' {headings.PLURALS[role]}"


def cells_of(region: Region) -> str:
    return str(region.cells) if region.heading == "" else f"{region.cells} ({quote(region.heading)})"


def describe_regions(reading: Reading) -> str:
    return ", ".join(f"{cells_of(each)} as {meaning_of(each, reading)}" for each in reading.regions[:_MOST_DESCRIBED])
