"""Every word that the reader knows, in lower case.

Lists that look alike differ on purpose: a word that settles a reading must be surer than one that only prompts a hint.
"""

import re
from typing import Literal

Role = Literal["left", "right", "weight", "value", "cost", "quantity", "minimum", "limit"]

# What a heading names

_SYNONYMS: dict[Role, str] = {
    "left": "left source src from u row i worker driver buyer bidder employee person candidate applicant "
    "tenant reviewer student staff courier man nurse carrier supplier",
    "right": "right target dst dest destination to v col column j job order seller house item task position "
    "role paper submission project shift flat rider passenger woman firm load",
    "weight": "weight w surplus score profit benefit utility gain worth amount affinity payoff",
    "value": "value valuation bid budget revenue fare",
    "cost": "cost reserve",
    "quantity": "quantity quantities qty supply demand capacity capacities seats posts units",
}
ROLE_OF = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
QUALIFIERS = {"total", "max", "maximum", "min", "minimum", "unit", "price", "number", "of", "per", "usd", "eur", "gbp"}
_COUNTED = "quantity|quantities|qty|units?|loads?|number|volume|flow|supply|demand|capacity|seats|posts|required"
_PAIR = "lane|pair|route|arc|edge|link|deal"
_MOST = "limit|capacity|cap|max|maximum"
# Whole headings, in lower case and without their punctuation.
PHRASES: dict[Role, str] = {
    "minimum": rf"((left|right) )?(minimums?|at least|(min|minimum)( (of|{_COUNTED}))+|({_COUNTED}) (min|minimum))",
    "limit": rf"(({_PAIR}) )?limits?|({_PAIR}) ({_MOST})|({_MOST}) per ({_PAIR})",
    "quantity": "maximum|at most|(max|maximum) loads?",
}
CORNERS = {"id", "name", "agent", "index", "label", "unnamed"}
ID_SUFFIXES = {"id", "name", "agent", "no", "number"}
NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "description"}
UNIT = re.compile(
    r"[(\[].*[)\]]|(in )?k?([$€£¥%]|usd|eur|gbp|chf|euros?|km|min|minutes|hours?|kg|points?|pts)(/\w+)?|units?:?"
)

# The sides, and which of them pays

VAGUE = {"left", "right", "source", "src", "from", "row", "row labels", "target", "dst", "dest", "to", "col", "column"}
_OTHER_NOUNS = (
    "account agency airline apartment area author bank bay bed berth bid bike block branch broker builder bus campaign "
    "cannery car category center centre channel child city class client clinic club coach company consultant consumer "
    "contract contractor country course crew customer day dealer delivery department depot desk district dock doctor "
    "engineer event facility factory family farm farmer field gate group guest haulier host hospital hotel household "
    "housemate hub investor lab landlord lane lecturer lender line location lot machine manager market member mentee "
    "mentor mill mine office operator origin outlet owner parcel partner patient pilot plant player plot port post "
    "producer product property provider region renter request resident retailer room route school seat section server "
    "service ship shipment shipper shop site slot station store subject supervisor swimmer teacher team technician "
    "terminal ticket topic town trader trip truck tutor user van vehicle vendor venue volunteer ward warehouse zone"
)
NOUNS = {*ROLE_OF, *_OTHER_NOUNS.split()}  # whose plurals are known
BIDDERS = {"buyer", "bidder"}
BUYERS = {*BIDDERS, "tenant"}
CUSTOMERS = {"customer", "client"}
_SUPPLIERS = {"seller", "carrier", "courier", "supplier"}
SELLERS = {*_SUPPLIERS, "worker", "driver", "employee", "staff", "nurse"}
TENDERERS = {*_SUPPLIERS, "vendor", "contractor", "haulier", "provider"}
STOCKISTS = {"warehouse", "plant", "factory", "depot", "mill", "mine", "cannery"}
OUTLETS = {"customer", "market", "store", "shop", "retailer", "outlet", "destination"}

# Quantities, minimums and limits

DEMAND = {"demand", "demands"}
REQUIREMENTS = {*DEMAND, "requirement", "requirements"}
WANTED = {*REQUIREMENTS, "needed", "required"}
SUPPLIES = {"supply", "supplies", "capacity", "capacities"}
HELD = {*SUPPLIES, "stock"}
MARGINS = {"demand", "supply", "capacity"}  # of a transportation table
# As the last word of a name, each may head quantities. That is only ever warned of.
MAY_COUNT = re.compile(
    "available|availability|required|requirements?|needed|slots|spots|places|openings|vacancies|quotas?|stock|headcount"
)
MINIMUM, MAXIMUM = {"min", "minimum"}, {"max", "maximum"}
_LIMITS = {"limit", "limits", "capacity", "capacities"}
LIMIT_KEYS = {*_LIMITS, "quota", "quotas"}  # of JSON
LIMIT_TITLES = {*_LIMITS, *MAXIMUM, "cap", "caps", "upper"}  # of a block on a sheet
BOUNDS = {*LIMIT_KEYS, *SUPPLIES, *REQUIREMENTS, *MINIMUM, *MAXIMUM}
COUNT_SUFFIX = re.compile(
    r"(?P<stem>.{0,200}\S)(?: ?[(\[][x×]?(?P<enclosed>[1-9][0-9]?)(?: ?[x×]| (?:needed|required|people|staff|"
    r"seats|posts|slots|spots|places))?[)\]]| [x×] ?(?P<times>[1-9][0-9]?))"
)

# Amounts, and which way is better

LESS_IS_BETTER = re.compile(
    r"(rank|ranking|distance|dist|time|duration|minute|hour|km|mile|delay|penalty|penalties|cost)s?"
)
NOT_COSTS = {"saved", "saving", "savings", "avoided", "profit", "net", "less", "minus", "after", "over"}
OFFERS = {"bid", "bids", "quote", "quotes", "offer", "offers", "price", "prices", "rate", "rates", "tender", "fee"}
CONDITIONS = {"lead", "delivery", "day", "week", "month", "tax", "vat", "percent", "pct", "fee", "rating", "sla"}
ORDER_SIZES = {"qty", "quantity", "moq"}
SCALES = {"bid", "preference", "rating", "interest", "availability", "available", "choice", "response", "answer"}
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_CHOICE, _RANK = "(?:choice|pref|preference|wish|pick)", rf"[1-9][0-9]?|{'|'.join(ORDINALS)}"
RANKED_CHOICE = re.compile(rf"(?:\w+ )?{_CHOICE} ?({_RANK})|({_RANK})(?:st|nd|rd|th)? (?:\w+ )?{_CHOICE}")

# Words in the place of an amount

BLANKS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "-inf", "-infinity"))
UNLIMITED = {"unlimited", "inf", "+inf", "infinity", "∞"}
BARRING_MARKS = ("m", "x", "∞")  # among costs
NOES = {"no", "n", "false"}
REFUSALS = {*BARRING_MARKS, *NOES, "never", "conflict", "coi", "barred", "unavailable", "closed"}
MIDDLING = {"maybe", "low", "weak", "if need be", "in a pinch"}
ANSWERS = {"yes", *REFUSALS, *MIDDLING}

# Totals

_TOTALS = (
    "total, totals, totale, totaal, totalt, totaux, subtotal, sub total, subtotals, grand total, grandtotal, "
    "grand totals, row total, row totals, col total, column total, column totals, total result, total général, "
    "total general, total geral, totale complessivo, sum, somme, summe, summa, suma, soma, gesamt, gesamtergebnis, "
    "gesamtsumme, eindtotaal, итого, 总计, 合计, 合計, 総計, average, avg, mean"
)
TOTALS = frozenset(_TOTALS.split(", "))
# As they are usually written, to be looked up among millions of names at once. pandas calls its margins "All".
TOTALS_AS_WRITTEN = {spell(name) for name in TOTALS for spell in (str, str.upper, str.title, str.capitalize)} | {"All"}
SUBTOTALS = {"total", "subtotal"}  # as in "North Total"
# A name with one of these words, such as "All staff", says so only if its line adds up.
SUMMARIES = TOTALS | {
    "all",
    "overall",
    "averages",
    "means",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "media",
    "promedio",
}

# Tables of deals

_MONEY = {"price", "rent", "wage", "fee", "paid"}
PRICES = {*_MONEY, "salary", "payment"}
NOT_PAID = {"asking", "list", "listed", "reserve", "guide"}
NOT_UNITS = {*_MONEY, "rate"}
UNITS = {"quantity", "qty", "units", "volume"}
FIXED_UNITS = {"loads", "volume", "count", "fixed", "tons", "tonnes"}  # besides the usual words for a quantity

# A household

ROOMS = {"room", "rooms", "bedroom", "bedrooms", "zimmer", "chambre"}
ROOM_NAMES = {*ROOMS, "attic", "loft", "basement", "master", "suite", "ensuite", "studio", "upstairs", "downstairs"}
PEOPLE = {"person", "people", "name", "names", "who"}
PEOPLE |= {word + ending for word in ("tenant", "housemate", "flatmate", "roommate", "renter") for ending in ("", "s")}
RENT = {"rent", "miete", "loyer"}
