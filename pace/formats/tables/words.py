"""What the name of a column says about it. Only whole words count: `district` is no distance."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from pace.formats.options import UNITS, Unit


class Sign(Enum):
    SITE = auto()  # what is chosen
    CLIENT = auto()  # what is covered
    THING = auto()  # names something, which may be on either side
    ID = auto()  # names something, and does not say what
    MEASURE = auto()  # a distance or a time
    COST = auto()
    WORTH = auto()
    WEIGHT = auto()  # a cost or a worth
    DETAIL = auto()  # any other attribute


ATTRIBUTES = (Sign.MEASURE, Sign.COST, Sign.WORTH, Sign.WEIGHT, Sign.DETAIL)
_VOCABULARY = {
    Sign.SITE: "site facility facilities candidate set test sensor station depot store warehouse"
    " supply",
    Sign.CLIENT: "client demand customer element item requirement coverage",
    Sign.THING: "origin destination source target from to input node vertex bus tract district zone"
    " block area region town city village address zip postcode geoid fips school student hospital"
    " patient household location place scenario event line file statement branch mutant fault gene"
    " pathway incident",
    Sign.ID: "id fid oid object name no nr number index idx point case code label key unnamed",
    Sign.MEASURE: "distance dist time duration length travel impedance metre meter kilometre"
    " kilometer mile feet minute second hour km m mi ft min sec",
    Sign.COST: "cost price runtime eur usd chf gbp",
    Sign.WORTH: "population pop people inhabitant resident worth",
    Sign.WEIGHT: "weight value",
    Sign.DETAIL: "rank capacity lat latitude lon lng longitude x y mode type total sum mean average"
    " minimum maximum median nearest closest count",
}
_SIGNS = {word: sign for sign, words in _VOCABULARY.items() for word in words.split()}
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_TOTAL = re.compile(r"(grand |row |column )?(totals?|sum)|summe|gesamt(ergebnis|summe)?|somme|all")
_YEAR = re.compile(r"(?<=[a-z_ ]{3})(19|20)\d\d$|(?<=geoid)\d\d$", re.IGNORECASE)  # as in POP2020
_LONGITUDE = {"lon", "lng", "longitude", "longitud", "intptlon", "intptlong"}
_LATITUDE = {"lat", "latitude", "latitud", "intptlat"}
_X, _Y = {"x", "xcoord", "easting"}, {"y", "ycoord", "northing"}
_POSITION = re.compile(r"coord|pos|loc|cent(er|re|roid)|utm|map|grid|geo|shape|proj|wgs|epsg|pt$")
_GEOMETRY = re.compile(r"(the)?geom(etry)?(wkt)?|wk[tb](geom(etry)?)?")
_PLACE = re.compile(r"(geo)?(location|position|point(2d)?|coord(inate)?s?)|gps")
_REVERSE = re.compile(r"^r(?=cost$)|^(reverse|rev_|backward)|_(reverse|rev|backward)$", re.I)
_TIMES = {"time", "duration", "minute", "min", "second", "sec", "hour"}
_LONGEST = 60  # characters of a name that are looked at


@lru_cache(1024)
def words_of(name: str) -> tuple[str, ...]:
    """The name's words: lower case and, if known, singular and taken apart, as in `siteIDs`."""
    return tuple(part for word in _WORD.findall(name[:_LONGEST]) for part in _parts(word.lower()))


def sign_of(name: str) -> Sign | None:
    """The last word is the noun, as in `fire_station`, unless one before it says more."""
    signs = [_SIGNS.get(word) for word in words_of(_YEAR.sub("", name[:_LONGEST]))]
    if not (nouns := [sign for sign in signs if sign != Sign.ID]):
        return Sign.ID if signs else None
    if nouns[-1] in (Sign.COST, Sign.WORTH, Sign.WEIGHT, Sign.DETAIL):
        return nouns[-1]
    if Sign.MEASURE in nouns and len(nouns) == len(signs):  # distance_to_site
        return Sign.MEASURE
    if nouns[-1] in (Sign.SITE, Sign.CLIENT):  # demand_site
        return next(sign for sign in nouns if sign in (Sign.SITE, Sign.CLIENT))
    return Sign.THING if nouns[-1] == Sign.MEASURE else nouns[-1]


def is_heading(name: str) -> bool:
    """Whether it has only words of headings, unlike `Fire Station` or `site_7`."""
    words = words_of(name)
    return len(name) > 1 and bool(words) and all(word in _SIGNS for word in words)


def is_id(name: str) -> bool:
    """Whether it ends like `client_id`."""
    return any(_SIGNS.get(word) == Sign.ID for word in words_of(name)[-1:])


def may_count(name: str) -> bool:
    """Whether numbers below it may be amounts, as below `total_demand` or `customers`."""
    is_amount = name.lower().endswith(("demand", "supply", "coverage", "s"))
    return is_amount and sign_of(name) in (Sign.SITE, Sign.CLIENT) and not is_id(name)


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(name.lower().rstrip(":")))


def count_headings(cells: list[str]) -> int:
    return sum(map(is_heading, cells))


def names_pair(cells: list[str]) -> bool:
    """Whether a row is a header like `site,client`."""
    return {Sign.SITE, Sign.CLIENT} <= {sign_of(cell) for cell in cells if is_heading(cell)}


def axes_in(names: Sequence[str]) -> tuple[list[int], list[int], list[int], list[int]]:
    """The columns that are called like a longitude, a latitude, an x and a y."""
    latitudes, xs, ys = (_called(names, words) for words in (_LATITUDE, _X, _Y))
    longitudes = _called(names, _LONGITUDE) or (_called(names, {"long"}) if latitudes else [])
    compass = [_called(names, {word}) for word in ("east", "north", "west", "south")]
    is_sure = xs and not is_doubtful_axis(names[xs[0]])
    if all(compass[:2]) and not any(compass[2:]) and not is_sure:
        xs, ys = compass[:2]
    return longitudes, latitudes, xs, ys


def has_axes(names: Sequence[str]) -> bool:
    longitudes, latitudes, xs, ys = axes_in(names)
    return bool((longitudes and latitudes) or (xs and ys))


def is_doubtful_axis(name: str) -> bool:
    """pandas appends _x and _y to any column that both sides of a merge have."""
    *stem, last = words_of(name) or ("",)
    is_known = any(word in _SIGNS or _POSITION.match(word) for word in stem)
    return bool(stem) and last in ("x", "y", "east", "north") and not is_known


def is_geometry(name: str) -> bool:
    """Whether a whole point may stand in each cell."""
    bare = _bare(name)
    return bool(_GEOMETRY.fullmatch(bare) or _PLACE.fullmatch(bare) or order_in(name))


def order_in(name: str) -> str | None:
    """The order of the two coordinates in a cell, if the column's name has it."""
    bare = re.sub(r"itude|(?<=lon)g", "", _bare(name).replace("lng", "lon"))
    orders = ("lat,lon", "lon,lat", "x,y", "y,x")
    return next(
        (
            one
            for one in orders
            if bare.endswith(one.replace(",", "")) and (one[0] == "l" or len(bare) == 2)
        ),
        None,
    )


def is_one_way(name: str) -> bool:
    return _bare(name).removeprefix("is") in ("oneway", "onewaystreet")


def reversed_measure(name: str) -> tuple[str, ...]:
    """The words of `cost` for `reverse_cost`, and none for other names."""
    rest = _REVERSE.sub("", name, count=1)
    return words_of(rest) if rest != name and name.lower() != "reversed" else ()


def meaning_of(name: str) -> str | None:
    """Why a user would not expect the column to be ignored."""
    if is_one_way(name) or (reversed_measure(name) and sign_of(name) in ATTRIBUTES):
        return "one-way streets count only in shortest paths along the edges"
    if _GEOMETRY.fullmatch(_bare(name)):
        return "no distance is taken from this geometry"
    return None


def unit_of(name: str) -> Unit | None:
    words = words_of(name)
    if units := [UNITS[word] for word in words if word in UNITS]:
        return units[-1]
    is_time = _TIMES.intersection(words) and not {"distance", "dist", "length"}.intersection(words)
    return Unit("units of time", None) if is_time else None


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name[:_LONGEST].lower())


def _called(names: Sequence[str], words: set[str]) -> list[int]:
    """A name that has only such a word goes before longer ones. `population_x` is no coordinate."""
    amounts = (Sign.COST, Sign.WORTH, Sign.WEIGHT)
    found = [
        at
        for at, own in enumerate(map(words_of, names))
        if words.intersection(own) and not any(_SIGNS.get(word) in amounts for word in own)
    ]
    return [at for at in found if len(words_of(names[at])) == 1] or found


def _parts(word: str) -> list[str]:
    if whole := _known(word):
        return [whole]
    for cut in range(3, len(word) - 1):
        if (front := _known(word[:cut])) and (back := _known(word[cut:])):
            return [front, back]
    return [word]


def _known(word: str) -> str | None:
    return next((form for form in (word, word.removesuffix("s")) if form in _SIGNS), None)
