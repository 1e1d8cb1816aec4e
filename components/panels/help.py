"""The sentence that greets a newcomer, and Help. assets/js/features/shell/help.js runs both."""

from dash import html
from dash.development.base_component import Component

from .widgets import attributes, button, dialog

WELCOME = (
    "Each agent is a computer that sees only some of the points, and may not share them. "
    "By passing messages, can they learn the border between the classes?"
)
ABOUT = (
    "Several computers each hold examples that they will not hand over. They want one rule that tells two kinds of "
    "example apart, as good as if all the examples lay in one place. Nobody is in charge, and the links between them "
    "keep changing. Here they are simulated on the server, so that you can watch and interfere."
)
CITATION = (
    "M. Doostmohammadian, A. Aghasi, T. Charalambous and U. A. Khan, “Distributed support-vector-machine over dynamic "
    "balanced directed networks”, arXiv:2104.00399, 2021."
)
DEPARTURES = (
    "This program departs from it in two ways that matter: each tracker starts at its agent’s gradient, and links are "
    "50 times stronger. Under Questions, “What if it is run exactly as printed?” undoes both."
)
# By the name of the card that points to it, where one does: the term, its meaning and its formula.
GLOSSARY = {
    "network": (
        "Agent, link and message",
        "An agent is one computer with its own points. Along each link, in the arrow’s direction, it sends its curve "
        "and its tracker. The envelopes show that direction, not how often messages go. A thicker link pulls harder: "
        "point at an agent to read its links’ weights, which include the link strength. Grey marks where an agent "
        "that holds one wedge has no points.",
        "ẋᵢ = −Σⱼ wᵢⱼ (xᵢ − xⱼ) − α yᵢ, for agent i’s numbers xᵢ, its tracker yᵢ, link weights wᵢⱼ and step size α",
    ),
    "decision": (
        "Decision curve",
        "The border that an agent draws between the classes. A new point is named by the side that it falls on. The "
        "shading shows those sides, for the agents’ mean or for the agent that you point at.",
        "ωᵀφ(z) + ν = 0, for a point z, the kernel’s features φ, weights ω and offset ν",
    ),
    "svm": (
        "Support-vector machine (SVM)",
        "A way to choose that curve: leave a wide empty band round it, the margin, and pay for each point that is in "
        "the band or on the wrong side. Those points are the support vectors.",
        "",
    ),
    "kernel": ("Kernel", "The family of shapes that a curve may take: straight lines, ovals, or anything smooth.", ""),
    "optimum": (
        "Optimum",
        "The curve with the least loss over all the agents’ points together. It is drawn dashed. No agent knows it, "
        "and even it may get some points wrong.",
        "x* minimises Σᵢ fᵢ(x)",
    ),
    "parameters": (
        "Trajectories",
        "A curve is fixed by a few numbers: its weights ω and its offset ν. Each line follows one of them in one "
        "agent. The agents agree when their lines merge, and are right when those reach the dashed levels.",
        "xᵢ(t) = [ωᵢ; νᵢ]",
    ),
    "loss": (
        "Loss",
        "What each agent pays for its own curve on its own points, added up. While they disagree it can dip under the "
        "optimum’s, since each may suit itself.",
        "F = Σᵢ fᵢ(xᵢ), with fᵢ = ωᵀω + (C/μ) Σⱼ log(1 + exp(μ (1 − lⱼ (ωᵀφ(zⱼ) + ν)))) and labels lⱼ = ±1",
    ),
    "distance": (
        "Distance and disagreement",
        "How far the furthest agent’s numbers are from the optimum’s, and from the agents’ mean. The verdict goes by "
        "the distance.",
        "maxᵢ ‖xᵢ − x*‖ and maxᵢ ‖xᵢ − x̄‖",
    ),
    "accuracy": (
        "Accuracy",
        "The share of points on the right side of a curve. Training points were learnt from. Test points were kept "
        "from every agent, so they are the fairer judge.",
        "",
    ),
    "together": (
        "Alone and together",
        "Alone, an agent learns from its own points, with the same kernel and settings. Both classifiers are scored on "
        "points that neither has seen: everybody’s, and those of the agent’s own kind. "
        "A grey arrow is within the noise.",
        "",
    ),
    "gradient": (
        "Gradient sum",
        "An agent’s gradient is the slope of its loss: which way its points push its curve. At the optimum all the "
        "pushes cancel. The chart has one line for each of the curve’s numbers.",
        "The size of each component of Σᵢ ∇fᵢ(xᵢ)",
    ),
    "bias": (
        "Tracker and bias",
        "A tracker is an agent’s running estimate of everyone’s mean gradient. The trackers should add up to the "
        "gradient sum. Any gap is a bias, and makes the agents agree on the wrong curve.",
        "ẏᵢ = −Σⱼ aᵢⱼ (yᵢ − yⱼ) + d/dt ∇fᵢ(xᵢ), and the bias is Σq = Σᵢ (yᵢ − ∇fᵢ(xᵢ))",
    ),
    "landscape": (
        "The landscape",
        "A classifier is a few numbers, so it is a point on a map. An agent’s cost is a bowl over that map, drawn as "
        "rings. Its arrows add up to its velocity. They are all drawn to one scale, which changes to keep them in "
        "view. With more than two numbers the map is a shadow of the real thing.",
        "ẋᵢ = −α∇fᵢ(xᵢ) + Σⱼ wᵢⱼ (xⱼ − xᵢ) − αqᵢ",
    ),
    "trackers": (
        "Own gradient, correction and tracker",
        "A tracker is an agent’s own gradient plus a correction. At the optimum no own gradient is zero, but each "
        "correction has learnt to cancel it. So the trackers merge at zero, and nothing pulls the agents apart.",
        "yᵢ = ∇fᵢ(xᵢ) + qᵢ, with Σᵢ qᵢ = 0",
    ),
    "hinge": (
        "The loss of one point",
        "A true SVM charges nothing for a point beyond the margin, and more the further it lies on the wrong side of "
        "that. This method needs the corner rounded off. A higher sharpness μ rounds it less.",
        "(1/μ) log(1 + exp(μ (1 − s))), for a point with the score s on its own side",
    ),
    "speed": (
        "Speed of agreement λ₂",
        "The rate at which averaging alone shrinks disagreement, on a fixed and balanced network. With one-way "
        "links it can be quicker than this. It is also called the algebraic connectivity.",
        "The second smallest eigenvalue of −½(W̄ + W̄ᵀ), where −W̄ is the network’s Laplacian",
    ),
    "balance": (
        "Balanced and strongly connected",
        "What the paper asks of a network. Each agent’s links in weigh as much as its links out, and news can get from "
        "any agent to any other.",
        "Σⱼ wᵢⱼ = Σⱼ wⱼᵢ",
    ),
    "verdict": (
        "Converge, stall and diverge",
        "The agents reach the optimum, or stop short of it, or swing and fly apart. The verdict is about the whole "
        "run, so it can appear before the playback gets there.",
        "",
    ),
}
KEYS = {
    "Space": "Play or pause",
    "← →": "One frame back or on",
    "Home, End": "Restart, or go to the end",
    "Ctrl+Z": "Take back the last event or stroke",
    "/": "Find a setting",
    "?": "Open Help",
    "Escape": "Close a dialog, or shrink a chart",
}


def welcome() -> Component:
    parts = [html.P(WELCOME), button("Take the tour", "tour", "primary")]
    return html.Section(parts, id="welcome", **attributes(aria_label="Welcome"))


def _term(name: str, term: str, meaning: str, formula: str) -> Component:
    on_request = [html.Details([html.Summary("Formula"), html.P(formula)])] if formula else []
    return html.Div([html.Dt(term), html.Dd([meaning, *on_request])], id=f"term-{name}")


def layout() -> Component:
    keys = [html.Tr([html.Th(html.Kbd(key), scope="row"), html.Td(action)]) for key, action in KEYS.items()]
    about = [
        html.H3("What this is"),
        html.P(ABOUT),
        html.Div(button("Take the tour", "help-tour", "primary")),
        html.H3("The paper"),
        html.P(html.Cite(CITATION)),
        html.P(DEPARTURES),
        html.H3("Keys"),
        html.Table(html.Tbody(keys)),
    ]
    glossary = [html.H3("Glossary"), html.Dl([_term(name, *entry) for name, entry in GLOSSARY.items()])]
    return dialog("help", "Help", [html.Div([html.Div(about), html.Div(glossary)], id="help-body", tabIndex=0)])
