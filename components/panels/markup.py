"""Writes Dash's HTML components as markup, so that the page shows before Dash itself has loaded."""

from dataclasses import dataclass
from html import escape
from typing import Any

ATTRIBUTES = {"className": "class", "htmlFor": "for"}
EMPTY_TAGS = {"img", "br", "hr", "input"}


@dataclass(frozen=True)
class Input:
    """The browser's own input, which Dash's HTML components lack."""

    properties: dict[str, Any]

    def to_plotly_json(self) -> dict[str, Any]:
        return {"namespace": "dash_html_components", "type": "Input", "props": self.properties}


def markup(node: Any) -> str:
    """
    >>> from dash import html
    >>> markup(html.P(["1 < 2", html.Img(alt="")], className="help", hidden=False))
    '<p class="help">1 &lt; 2<img alt=""></p>'
    """
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(map(markup, node))
    if isinstance(node, str | int | float):
        return escape(str(node))
    described = node.to_plotly_json()
    if described["namespace"] != "dash_html_components":
        raise ValueError(f"{described['type']} needs Dash to draw it, and so belongs in one of Dash's views.")
    tag = described["type"].lower()
    properties = described["props"]
    attributes = "".join(
        f' {ATTRIBUTES.get(name, name.lower())}="{"" if value is True else escape(str(value))}"'
        for name, value in properties.items()
        if name != "children" and value is not None and value is not False
    )
    start = f"<{tag}{attributes}>"
    return start if tag in EMPTY_TAGS else f"{start}{markup(properties.get('children'))}</{tag}>"
