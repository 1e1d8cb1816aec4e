"""All the words of the comparison between learning alone and together."""

from collections.abc import Iterable

from ..base.wording import joined, quoted
from ..data.dataset import Caveat
from .together import Effect, Site, Together

MOST_NAMED = 3
OVERALL: dict[Effect, str] = {
    "gains": "Learning together helps",
    "unclear": "Learning together makes no clear difference",
    "loses": "Learning together does worse",
}
# For one agent, and for several.
ON_OWN_ROWS: dict[Effect, tuple[str, str]] = {
    "gains": ("gains", "gain"),
    "loses": ("is better off alone", "are better off alone"),
    "unclear": ("shows no clear difference", "show no clear difference"),
}


def basis_words(result: Together) -> str:
    count = f"{len(result.unseen.targets):,}"
    return {
        "fresh points": f"{count} new points",
        "test rows": f"{count} test rows",
        "cross-validation": f"{count} rows, by cross-validation",
    }[result.unseen.basis]


def conclusion(result: Together, caveats: Iterable[Caveat]) -> str:
    """Say whether learning together helps on everybody's rows, and then whom it helps on their own."""
    scores = f"{result.together:.1%} right together, and on average {result.alone:.1%} alone"
    sentences = [f"{OVERALL[result.effect]}: {scores}, on {basis_words(result)}."]
    if result.effect == "gains" and any(caveat.kind == "useless" for caveat in caveats):
        sentences.append("Even so, the shared classifier is of little use.")
    if not result.has_arrived and result.unseen.basis == "cross-validation":
        sentences.append("That is for the optimum, which this run does not reach.")
    elif not result.has_arrived:
        sentences.append("That is where this run ends, short of the optimum.")
    if result.has_own_kinds:
        clauses = [clause for effect in ON_OWN_ROWS if (clause := _clause(result.sites, effect))]
        sentences.append(f"On their own kind of rows, {'; '.join(clauses)}.")
    return " ".join(sentences)


def _clause(sites: list[Site], effect: Effect) -> str:
    names = [site.name for site in sites if site.effect_own == effect]
    if not names:
        return ""
    verb = ON_OWN_ROWS[effect][len(names) > 1]
    if len(names) == len(sites):
        return "no agent shows a clear difference" if effect == "unclear" else f"all {verb}"
    if len(names) > MOST_NAMED:
        return f"{len(names)} agents {verb}"
    return f"{joined([quoted(name) for name in names])} {verb}"
