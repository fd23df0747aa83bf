"""The words that the reader knows, in lower case."""

# A household

ROOMS = {"room", "rooms", "bedroom", "bedrooms", "zimmer", "chambre"}
ROOM_NAMES = {*ROOMS, "attic", "loft", "basement", "master", "suite", "ensuite", "studio", "upstairs", "downstairs"}
PEOPLE = {"person", "people", "name", "names", "who"}
PEOPLE |= {word + ending for word in ("tenant", "housemate", "flatmate", "roommate", "renter") for ending in ("", "s")}
RENT = {"rent", "miete", "loyer"}
