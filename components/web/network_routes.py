"""The routes behind the network editor."""

import numpy as np
from flask import Blueprint, Response, jsonify, render_template, request
from pydantic import Field

from dsvm_core import Scenario
from dsvm_core.base.errors import InputError
from dsvm_core.base.model import Model
from dsvm_core.events.event import MAX_EVENTS, Event
from dsvm_core.networks.balancing import balance_parts
from dsvm_core.networks.drawing import MAX_AGENTS, Drawing
from dsvm_core.networks.files.listing import NetworkChoices, Reading
from dsvm_core.networks.files.reading import read_drawing
from dsvm_core.networks.files.writing import write_edge_list, write_graphml
from dsvm_core.networks.generators import GENERATORS
from dsvm_core.networks.speed import agreement_speed
from dsvm_core.networks.structure import algebraic_connectivity, joining_links, parts, surplus
from dsvm_core.networks.switching import NetworkSettings, blueprints_of, build_network
from dsvm_core.runs.moved_events import events_on

from .guards import json_body

routes = Blueprint("networks", __name__, url_prefix="/api/networks", template_folder="templates")


@routes.post("/generate")
def generate() -> Response:
    blueprint = blueprints_of(Scenario.parse(json_body()).part(NetworkSettings))[0]
    return jsonify(Drawing.of(blueprint.weights, blueprint.positions).model_dump())


@routes.post("/speeds")
def speeds() -> Response:
    """Give λ₂ of each shape, held fixed, for the scenario's agents, link strength and seed."""
    scenario = Scenario.parse(json_body())
    everyone = np.ones(scenario.agents, dtype=bool)
    fixed = (scenario.replace(topology=name, switching="fixed").part(NetworkSettings) for name in GENERATORS)
    return jsonify({each.topology: agreement_speed(build_network(each).schedule, everyone) for each in fixed})


@routes.post("/check")
def check() -> Response:
    """Check the first network against the paper's assumption: strong connection and balance."""
    drawing = Drawing.parse(json_body())
    matrices = drawing.matrices()
    W = matrices[0]
    balanced = balance_parts(W)
    return jsonify(
        parts=parts(W).tolist(),
        joins=joining_links(W),
        unionConnected=not parts(np.sum(matrices, axis=0)).any(),
        surplus=surplus(W).tolist(),
        balancedWeights=[balanced[target, source] for source, target, _ in drawing.networks[0]],
        canBalance=not surplus(balanced).any(),
        connectivity=algebraic_connectivity(W),
        balancedConnectivity=algebraic_connectivity(balanced),
    )


@routes.post("/import")
def read() -> Response:
    """Give a file's network, or null, with a form that says what was guessed and takes other choices."""
    lists = {name: request.args.getlist(name) for name in ("overrule", "accept")}
    columns = {name: request.args.get(name, type=int) for name in ("source", "target", "weight")}
    reading = Reading(NetworkChoices.parse(request.args.to_dict() | lists | columns))
    drawing = None
    error = ""
    try:
        drawing = read_drawing(request.get_data(), reading)
    except InputError as refusal:
        error = str(refusal)
    form = render_template("network_file.html", reading=reading, drawing=drawing, error=error)
    return jsonify(drawing=drawing and drawing.model_dump(), form=form)


class Replacing(Model):
    drawing: Drawing
    events: list[Event] = Field(max_length=MAX_EVENTS)
    names: list[str] = Field(max_length=MAX_AGENTS)


@routes.post("/events")
def moved_events() -> Response:
    """Give a run's events as they would be on another network."""
    asked = Replacing.parse(json_body())
    return jsonify(events_on(asked.drawing, asked.events, asked.names))


@routes.post("/export/<any(csv, graphml):kind>")
def write(kind: str) -> Response:
    writer = write_edge_list if kind == "csv" else write_graphml
    return Response(writer(Drawing.parse(json_body())), mimetype="application/octet-stream")
