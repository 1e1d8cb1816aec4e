"""Finds the settings that were changed from their defaults, but that a run does not use."""

import warnings

from ..base.wording import joined, quoted
from ..data.builtin import SUITS_A_FILE
from ..methods import METHODS
from ..scenario import SETTINGS, Scenario

# Settings that a method may ignore although their controls always show, by the field of Method that says so.
NEEDED_FLAGS = {
    "alpha": "uses_alpha",
    "tracker_start": "has_tracker",
    "separate_weights": "has_tracker",
}
# These also set the length of a round, and so the step of a method that has a step size but no links.
OF_THE_NETWORK = ("topology", "switching", "link_strength")


def _changed(scenario: Scenario) -> list[str]:
    """Return the settings that are neither at their default nor as the page sets them for this data."""
    suited = SUITS_A_FILE if scenario.dataset == "file" else {}
    usual = {name: (about["default"], suited.get(name)) for name, about in SETTINGS.items()}
    return [name for name in SETTINGS if getattr(scenario, name) not in usual[name]]


def _deciding_setting(scenario: Scenario, name: str) -> str | None:
    """Return the setting whose value leaves this one unused, if there is one."""
    method = METHODS[scenario.method]
    if name in NEEDED_FLAGS and not getattr(method, NEEDED_FLAGS[name]):
        return "method"
    if name in OF_THE_NETWORK and not method.uses_links and (not method.uses_alpha or method.terms):
        return "method"
    if name in ("delay", "messages") and not method.message:
        return "method"
    if name == "switch_rate" and scenario.switch_rate and "fixed" in method.needs and scenario.own_network:
        return "method"
    if name == "switching" and scenario.switching != "fixed" and not scenario.switch_rate:
        return "switch_rate"
    if name == "duration" and scenario.finish == "arrival" and scenario.online == "none":
        return "finish"
    if name in ("agents", "own_network"):  # a drawing sets the first, and the second only forbids
        return None
    conditions = SETTINGS[name].get("when", {})
    return next((other for other, values in conditions.items() if getattr(scenario, other) not in values), None)


def is_used(scenario: Scenario, name: str) -> bool:
    return _deciding_setting(scenario, name) is None


def unused_settings(scenario: Scenario) -> dict[str, list[str]]:
    """Return the unused settings, by the setting that makes them so.

    >>> unused_settings(Scenario(method="admm", delay=0.2, degree=4))
    {'kernel': ['degree'], 'method': ['delay']}
    """
    unused: dict[str, list[str]] = {}
    for name in _changed(scenario):
        if deciding := _deciding_setting(scenario, name):
            unused.setdefault(deciding, []).append(name)
    return unused


def ignored_by_method(scenario: Scenario) -> list[str]:
    return unused_settings(scenario).get("method", [])


def setting_words(name: str) -> str:
    """Name a setting as the page labels it."""
    return quoted(SETTINGS[name]["label"])


def unused_sentence(scenario: Scenario, deciding: str, names: list[str]) -> str:
    """Say which settings are unused and why, by their names in Python and in files."""
    values = joined([f"{name}={getattr(scenario, name)!r}" for name in names])
    verb = "has" if len(names) == 1 else "have"
    but = ", except on the length of a round" if deciding == "method" and set(names) & set(OF_THE_NETWORK) else ""
    return f"{values} {verb} no effect with {deciding}={getattr(scenario, deciding)!r}{but}."


def unused_sentences(scenario: Scenario) -> list[str]:
    return [unused_sentence(scenario, deciding, names) for deciding, names in unused_settings(scenario).items()]


def warn_of_unused(scenario: Scenario) -> None:
    """Warn the program that called the caller."""
    for sentence in unused_sentences(scenario):
        warnings.warn(sentence, stacklevel=3)
