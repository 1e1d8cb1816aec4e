"""Dates and durations as people write them."""

import datetime
import re
import unicodedata

# The first letters of each month in English, German, French, Spanish, Italian, Portuguese, Dutch and Russian.
MONTHS = [
    "jan ene gen янв",
    "feb fev фев",
    "mar mrz maa mrt мар",
    "apr avr abr апр",
    "may mai mag mei маи мая",
    "jun juin giu июн",
    "jul juil lug июл",
    "aug aou ago авг",
    "sep set сен",
    "oct okt ott out окт",
    "nov ноя",
    "dec dez dic дек",
]
_CLOCK = r"(?P<h>\d{1,2}):(?P<m>\d\d)(:(?P<s>\d\d([.,]\d+)?))? ?(?P<half>[ap]\.?m\.?)?"
_DATE = re.compile(rf"(?P<date>.{{6,40}}?)([ t,]+{_CLOCK} ?(z|utc|gmt)?([+-]\d\d?:?\d{{0,2}})?)?")
_DURATION = re.compile(r"((\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)? ?([ap])?(?:\.?m\.?)?")
_SPAN = re.compile(r"(\d{1,9}(?:[.,]\d+)?) ?([^\W\d_]+)\.?,? ?")
_UNITS = {
    86400: "d day days tag tage jour jours dia dias",
    3600: "h hr hrs hour hours std stunde stunden heure heures hora horas",
    60: "m min mins minute minutes minuten minuto minutos",
    1: "s sec secs second seconds sek sekunden seconde secondes seg segundos",
}
_SECONDS = {word: seconds for seconds, words in _UNITS.items() for word in words.split()}


def _plain(cell: str) -> str:
    letters = unicodedata.normalize("NFKD", cell.casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def to_days(cell: str, day_first: bool) -> float | None:
    """Read a date as days since 1970, or return None.

    >>> to_days("1970-02-01", False), to_days("1. März 1970 12:00", False), to_days("1/2/1970", True)
    (31.0, 59.5, 31.0)
    """
    found = _DATE.fullmatch(_plain(cell))
    parts = found and _year_month_day(found["date"], day_first)
    if not found or not parts:
        return None
    year, month, day = parts
    try:
        date = datetime.date(year if year > 99 else year + (1900 if year > 29 else 2000), month, day)
    except ValueError:
        return None
    seconds = 0.0
    if found["h"]:
        hour = int(found["h"]) % 12 + (12 if found["half"][0] == "p" else 0) if found["half"] else int(found["h"])
        seconds = 3600 * hour + 60 * int(found["m"]) + float((found["s"] or "0").replace(",", "."))
    return (date - datetime.date(1970, 1, 1)).days + seconds / 86400


def _year_month_day(text: str, day_first: bool) -> tuple[int, int, int] | None:
    if found := re.fullmatch(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?", text):
        return int(found[1]), int(found[2]), int(found[3])
    if found := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        if found[2] == "." and len(text) < 8:  # a version, such as 1.2.10
            return None
        day, month = (found[1], found[3]) if day_first else (found[3], found[1])
        return int(found[4]), int(month), int(day)
    numbers = re.findall(r"\d+", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if len(word) > 2]
    months = [k for word in words for k, starts in enumerate(MONTHS, start=1) if word.startswith(tuple(starts.split()))]
    if months and len(words) <= 2 and len(numbers) == 2 and len(numbers[0]) <= 2 and len(numbers[1]) in (2, 4):
        return int(numbers[1]), months[-1], int(numbers[0])
    return None


def to_seconds(cell: str, clock: bool = False) -> float | None:
    """Read a duration or a time of day as seconds. Two parts are minutes and seconds, unless it is a clock time.

    >>> to_seconds("1:02:03"), to_seconds("6:54"), to_seconds("1 h 20 min"), to_seconds("1:30 PM")
    (3723.0, 414.0, 4800.0, 48600.0)
    """
    text = _plain(cell)
    if found := _DURATION.fullmatch(text):
        _, days, first, second, third, fraction, half = found.groups()
        hours, minutes, seconds = map(
            int, (first, second, third or 0) if third or half or clock else (0, first, second)
        )
        if half:
            hours = hours % 12 + (12 if half == "p" else 0)
        return (
            86400 * int(days or 0) + 3600 * hours + 60 * minutes + seconds + float((fraction or "0").replace(",", "."))
        )
    text = text.removeprefix("pt")
    spans = _SPAN.findall(text) if len(text) < 60 else []
    if not spans or _SPAN.sub("", text) or any(unit not in _SECONDS for _, unit in spans):
        return None
    return sum(float(amount.replace(",", ".")) * _SECONDS[unit] for amount, unit in spans)
