"""Which cells of a text column mean the same."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable

from .numbers import to_number

YES = {*"yes y true t 1 ja j wahr oui o vrai si sí sì s sim verdadero tak evet да д 是 はい 예".split()}
NO = {*"no n false f 0 nein nee nej nei falsch non faux não nao falso nie hayır нет н 否 いいえ 아니요".split()}
TICKS = YES | {*"x × ✓ ✔ ✔️ ☑ ✅ √ * + on checked".split()}
SEX_LETTERS = {"m", "f", "w"}
REGIONS = {*"EU EUR EMEA APAC LATAM AMER ASIA AS AF SA OC OCE ROW MEA US UK JP CN".split()}
REGION_NAMES = re.compile(r"region|région|región|continent|kontinent|country|market|territory|land|pays|país", re.I)


def tidied(cell: str) -> str:
    """Return the cell without the differences that nobody can see."""
    return " ".join(unicodedata.normalize("NFKC", cell).replace("\u200b", "").split())


def canonical(cell: str) -> str:
    """Return one spelling for values that mean the same: Yes and YES, or 1, +1 and 1.0."""
    text = tidied(cell)
    number = to_number(text, ".")
    number = to_number(text, ",") if number is None else number
    return (text.rstrip(".") or text).casefold() if number is None else f"{number + 0.0:.15g}"


def case_twins(cells: Iterable[str]) -> list[str]:
    """Return the short codes that differ only in letter case, unless the column shows that its case is careless.

    >>> case_twins(["AA", "Aa", "B"]), case_twins(["A", "a", "None", "none"])
    (['AA', 'Aa'], [])
    """
    spellings = defaultdict(set)
    for cell in cells:
        spellings[canonical(cell)].add(tidied(cell).rstrip("."))
    twins = {key: each for key, each in spellings.items() if len(each) > 1 and re.search(r"[^\W\d_]", key)}
    if spellings.keys() <= YES | NO | SEX_LETTERS or not all(_is_code(key, each) for key, each in twins.items()):
        return []
    return sorted(cell for each in twins.values() for cell in each)


def _is_code(key: str, spellings: set[str]) -> bool:
    """Return whether case may carry meaning, as in the genotypes AaBb and aabb, or in Co and CO."""
    letters = re.sub(r"[\W\d_]", "", key)
    is_mixed = any(not cell.isupper() and not cell.islower() for cell in spellings)
    is_short = len(letters) == 1 or (len(letters) == 2 and is_mixed and key not in YES | NO | {"ok"})
    return is_short or bool(re.fullmatch(r"((.)\2)+", letters))


def words_of(name: str) -> list[str]:
    """
    >>> words_of("isFraud (0/1)")
    ['is', 'fraud']
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)", "", name))
    return re.findall(r"[^\W_]+", spaced.casefold())


def is_yes_and_no(keys: set[str]) -> bool:
    return keys <= YES | NO and bool(keys & YES) and bool(keys & NO) and any(len(key) > 1 or key == "y" for key in keys)


def synonyms(counts: Counter[str]) -> dict[str, str]:
    """Find the keys that are other ways to write one of two values, with that value's key: Y for Yes, or M for Male."""
    if is_yes_and_no(set(counts)):
        sides = {max(side & set(counts), key=lambda key: (len(key) > 1, counts[key], key)): side for side in (YES, NO)}
        return {key: main for main, side in sides.items() for key in sorted(side) if key != main}
    words = [key for key in counts if key.isalpha() and len(set(key)) > 2]
    short = {key: longer[0] for key in counts if len(longer := _spelt_out(key, words)) == 1}
    if len(counts) - len(short) == 2 and set(short.values()).isdisjoint(short):
        return short
    return {word[0]: word for word in ("yes", "no") if {"yes", "no", word[0]} <= counts.keys()}


def are_clear_synonyms(found: dict[str, str]) -> bool:
    """Return whether these short forms can be trusted. “Cat” beside “cattle” and “dog” cannot."""
    return len(set(found.values())) > 1 or all(len(key) == 1 for key in found)


def _spelt_out(key: str, words: list[str]) -> list[str]:
    return [word for word in words if len(key) <= 3 and len(word) > len(key) + 1 and word.startswith(key)]


def typos(counts: Counter[str]) -> dict[str, str]:
    """Find the rare keys that are one slip from a common one, and map each to that one."""
    rare = max(1, counts.total() // 200)
    found = {}
    for key in (key for key, count in counts.items() if count <= rare):
        meant = [other for other, count in counts.items() if count >= 5 * rare and _is_slip(key, other)]
        if len(meant) == 1:
            found[key] = meant[0]
    return found


def are_clear_typos(found: dict[str, str], counts: Counter[str]) -> bool:
    """Return whether these slips can be trusted: each is alone, adds or changes no letter, and two values remain."""
    is_garbled = all(counts[typed] == 1 and set(typed) <= set(meant) for typed, meant in found.items())
    return is_garbled and len(counts) - len(found) == 2


def _is_slip(typed: str, meant: str) -> bool:
    """Return whether one letter was added, dropped, changed or swapped.

    “Atypical”, “Group A” and “type 2” differ on purpose.
    """
    differing = set(typed.split()) ^ set(meant.split())
    if (
        len(meant) < 3
        or typed[:1] != meant[0]
        or any(len(word) < 2 or not word.isalpha() or set(word) <= set("ivx") for word in differing)
    ):
        return False
    same = next((k for k, (a, b) in enumerate(zip(typed, meant, strict=False)) if a != b), min(len(typed), len(meant)))
    a = typed[same:]
    b = meant[same:]
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def na_is_a_region(name: str, others: list[str]) -> bool:
    codes = bool(others) and all(re.fullmatch(r"[A-Z]{2,6}", cell) for cell in others)
    return codes and bool(REGIONS.intersection(others) or REGION_NAMES.search(name))


def options_in(cell: str) -> list[str]:
    return [option for part in re.split(r"[,;|]", cell) if (option := part.strip())]


def are_choices(counts: Counter[str]) -> bool:
    """Return whether cells list several of a few options, as in “chess; choir” or “1,2”."""
    lists = [options_in(cell.casefold()) for cell in counts]
    several = [each for each in lists if len(each) > 1]
    options = Counter(option for each in lists for option in each)
    if (
        len(several) < 2
        or len(options) > 20
        or len(options) > len(counts)
        or any(len(set(each)) < len(each) for each in lists)
    ):
        return False
    if not any(option[-1].isdigit() and option.lstrip("-+")[0].isdigit() for option in options):
        return 2 * sum(count > 1 for count in options.values()) > len(options)
    # Unlike decimals, lists of numbers rise, and their parts also stand alone. Halves, as in 1,5 and 2,5, are decimals.
    if not all(re.fullmatch(r"[1-9]\d?", option) for option in options):
        return False
    if any(len(each) > 2 for each in several) or not any("," in cell for cell in counts):
        return True
    rising = all(int(first) < int(second) for first, second in several)
    alone = sum(option in counts for option in options)
    numbered = alone == len(options) or (3 * alone >= 2 * len(options) and max(map(int, options)) == len(options))
    return rising and numbered and {second for _, second in several} != {"5"}


def name_key(name: str) -> str:
    """Return one spelling for a column's name.

    >>> name_key("Blood pressure") == name_key("BLOOD_PRESSURE") == name_key("bloodPressure")
    True
    """
    return re.sub(r"(?<=[^\W_])[ _-]+(?=[^\W_])(?<!\d.)|(?<=\d)[ _-](?=[^\W\d_])", "", canonical(name))
