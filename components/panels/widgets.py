"""Small pieces that several panels use."""

from typing import Any

from dash import html
from dash.development.base_component import Component


def attributes(**named: object) -> dict[str, Any]:
    """Turn keyword names into HTML attributes: aria_label="x" becomes aria-label="x"."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def button(label: str, id: str, kind: str = "", **more: Any) -> Component:
    return html.Button(label, id=id, type="button", className=kind, **attributes(**more))


def icon_button(icon: str, label: str, id: str, **more: Any) -> Component:
    return button("", id, f"icon icon-{icon}", title=label, aria_label=label, **more)


def select(id: str, label: str, options: dict[str, str], **more: Any) -> Component:
    """Return a browser's own list, for choices that only the scripts read."""
    choices = [html.Option(text, value=value) for value, text in options.items()]
    return html.Select(choices, id=id, autoComplete="off", **attributes(aria_label=label, **more))


def switcher(id: str, label: str, options: dict[str, str], **more: Any) -> Component:
    """Make buttons of which one is pressed, at first the first."""
    buttons = [
        html.Button(text, type="button", value=value, **attributes(aria_pressed=str(k == 0).lower()))
        for k, (value, text) in enumerate(options.items())
    ]
    return html.Div(
        buttons,
        id=id,
        className="switcher",
        role="group",
        **attributes(aria_label=label, **more),
    )


def menu(id: str, label: str, items: list[Component], icon: str = "") -> Component:
    """Make a button that unfolds a few more controls. With an icon, the label is only its name."""
    named = attributes(aria_label=label, title=label) if icon else {}
    summary = html.Summary(None if icon else label, className=f"icon icon-{icon}" if icon else None, **named)
    return html.Details([summary, html.Div(items)], id=id, className="menu")


def slot(id: str, kind: str = "", **more: Any) -> Component:
    """Return an empty element for a script to fill."""
    return html.Div(id=id, className=kind, **attributes(**more))


def card(name: str, title: str, hint: str, body: list[Component], tools: list[Component] | None = None) -> Component:
    heading = html.Div(
        [html.H2(title, id=f"{name}-title"), html.P(hint, id=f"{name}-hint", title=hint)], className="card-heading"
    )
    enlarge = icon_button("enlarge", f"Enlarge: {title}", f"{name}-enlarge", aria_pressed="false")
    head = html.Div([heading, *(tools or []), enlarge], className="card-head")
    return html.Section(
        [head, *body],
        id=f"{name}-card",
        className="card",
        **attributes(aria_labelledby=f"{name}-title"),
    )


def dialog(name: str, title: str, body: list[Component]) -> Component:
    head = html.Div(
        [html.H2(title, id=f"{name}-title"), icon_button("close", "Close", f"{name}-close")], className="dialog-head"
    )
    return html.Dialog([head, *body], id=name, **attributes(aria_labelledby=f"{name}-title"))


def status_line(id: str) -> Component:
    """Make the line that says how a job is going. assets/js/features/shell/status-line.js fills it."""
    parts = [
        html.Span("Starting"),
        html.P(id=f"{id}-text", role="status"),
        html.Progress(id=f"{id}-progress", max="1", hidden=True, **attributes(aria_label="Progress")),
        button("Details", f"{id}-details", "quiet", hidden=True, aria_pressed="false"),
        button("", f"{id}-action", hidden=True),
        button("Undo", f"{id}-undo", hidden=True),
    ]
    return html.Div(parts, id=id, className="status")


def view(name: str, before: list[Component], cards: list[Component], kind: str = "") -> Component:
    grid = html.Div(cards, id=f"{name}-cards", className="cards")
    return html.Div(
        [*before, grid],
        id=f"view-{name}",
        className=f"view {kind}",
        hidden=name != "watch",
    )


def table_source(name: str, label: str, help: str) -> Component:
    """Make the place where a table is chosen, dropped or pasted. assets/js/features/data/source.js runs it."""
    paste = html.Textarea(
        id=f"{name}-paste",
        rows=1,
        placeholder="Or paste cells here",
        **attributes(aria_label="Paste cells"),
    )
    parts = [button(label, f"{name}-choose", "primary"), html.P(help, className="help"), paste]
    return html.Div(parts, className="table-source")
