"""A view of one's own: each agent's support vectors over time.

Serve it with `gunicorn --threads 32 my_view:server`.
"""

import plotly.graph_objects as go
from dash import Input, Output, dcc
from dsvm_app import create_app, scenario_from

from dsvm_core import simulate

app = create_app(views={"Support vectors": dcc.Graph(id="support")})
server = app.server


@app.callback(Output("support", "figure"), Input("scenario", "data"))
def draw(data: dict) -> go.Figure:
    """Count each agent's points that lie on or inside the margin of its own classifier."""
    run = simulate(scenario_from(data))
    figure = go.Figure()
    for agent, (features, labels) in enumerate(run.shards):
        x = run.x[:, agent, : features.shape[1] + 1]
        margins = labels * (x[:, :-1] @ features.T + x[:, -1:])
        figure.add_scatter(x=run.times, y=(margins <= 1).sum(axis=1), name=f"Agent {agent + 1}")
    return figure.update_layout(xaxis={"title": "time t", "type": "log"}, yaxis={"title": "support vectors"})
