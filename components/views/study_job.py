"""Follows a view's background job from a Dash callback, and keeps its status line.

Each answer asks for the next poll, so only one is in flight. A slow timer takes over if a request fails.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dsvm_core.base.errors import InputError
from dsvm_core.figures.style import Look

from ..jobs.lanes import Busy
from ..jobs.service import JobService, News, NoWorker, UnknownJob
from ..panels.widgets import attributes, button
from ..storage.store import StoreError
from ..storage.uploads import UploadMissing, checked_secret
from ..tasks import Request
from ..tasks.wire import Packet

NEXT_POLL_MS = 40
RETRY_MS = 3000
WAITING = {
    "running": ("Solving", "Results appear as they arrive."),
    "reading": ("Reading", "The file is being read. This happens once."),
    "queued": ("Waiting", "The server is busy with other runs. Yours starts by itself."),
    "preparing": ("Preparing", "The solver is being compiled. This happens once, and takes up to a minute."),
    "retrying": ("Waiting", "The server is busy, or has lost this job. Trying again; nothing of yours is lost."),
}
Values = dict[str, Any]


@dataclass(frozen=True)
class Line:
    """What a status line says."""

    tone: str
    badge: str
    text: str
    action: str = ""


@dataclass(frozen=True)
class Drawing:
    """What a view makes of its packets so far."""

    outputs: Values = field(default_factory=dict)  # any that are left out stay as they are
    summary: Line | None = None  # for when the job is done


STOPPED = Line("stalled", "Stopped", "You stopped this.", "Solve again")


@dataclass(frozen=True)
class StudyJob:
    """A view's job. The view says what to ask for, and how to draw the answer."""

    view: str
    inputs: Mapping[str, Any]  # each an Input, or a dict of them
    outputs: Mapping[str, Output]
    request: Callable[[Values], Request | Line]  # or a line to show while there is nothing to ask for
    draw: Callable[[Values, Request, list[Packet], Look], Drawing]
    runs_unseen: bool = False  # whether it goes on while another view is shown

    def status_line(self) -> Component:
        """Return the line, with the timers and the store that the job needs."""
        id = f"{self.view}-status"
        parts = [
            html.Span("Starting", id=f"{id}-badge"),
            html.P(id=f"{id}-text", role="status"),
            html.Progress(id=f"{id}-progress", max="1", hidden=True, **attributes(aria_label="Progress")),
            button("", f"{id}-action", hidden=True),
            dcc.Interval(f"{self.view}-poll", interval=NEXT_POLL_MS, max_intervals=0),
            dcc.Interval(f"{self.view}-retry", interval=RETRY_MS, disabled=True),
            dcc.Store(f"{self.view}-job"),
        ]
        return html.Div(parts, id=id, className="status", **attributes(data_tone="busy", data_state=""))

    def install(self, app: Dash, service: JobService) -> None:
        status = f"{self.view}-status"
        retry = Output(f"{self.view}-retry", "disabled")
        job = Input(f"{self.view}-job", "data")
        app.clientside_callback(ClientsideFunction("dsvm", "jobChanged"), job, prevent_initial_call=True)

        @app.callback(
            output={
                "own": dict(self.outputs),
                "tone": Output(status, "data-tone"),
                "state": Output(status, "data-state"),
                "badge": Output(f"{status}-badge", "children"),
                "text": Output(f"{status}-text", "children"),
                "progress": Output(f"{status}-progress", "value"),
                "no_progress": Output(f"{status}-progress", "hidden"),
                "action": Output(f"{status}-action", "children"),
                "no_action": Output(f"{status}-action", "hidden"),
                "cards": Output(f"{self.view}-cards", "className"),
                "polls": Output(f"{self.view}-poll", "max_intervals"),
                "no_retry": retry,
                "job": Output(f"{self.view}-job", "data"),
            },
            inputs={
                "own": dict(self.inputs),
                "session": Input("session", "data"),
                "look": Input("look", "data"),
                "presses": Input(f"{status}-action", "n_clicks"),
                "polls": Input(f"{self.view}-poll", "n_intervals"),
                "_": Input(f"{self.view}-retry", "n_intervals"),
            },
            state={"job": State(f"{self.view}-job", "data")},
            running=[(retry, False, False)],
            prevent_initial_call=True,
        )
        def follow(own: Values, session: Any, look: Any, presses: Any, polls: Any, _: Any, job: Any) -> Values:
            if not session or (session["view"] != self.view and (job or {}).get("state") not in WAITING):
                raise PreventUpdate
            return _Poll(self, service, session, job or {}).answer(own, look or {}, presses or 0, polls or 0)


class _Poll:
    """One call of the callback.

    Dash drops an answer that a later call has overtaken. So nothing goes by what triggered a call, but by how its
    inputs differ from those that the job's store remembers.
    """

    def __init__(self, study: StudyJob, service: JobService, session: Values, job: Values) -> None:
        self._study = study
        self._service = service
        self._is_shown = session["view"] == study.view
        self._secret = checked_secret(session["secret"])
        self._viewer = f"{str(session['tab'])[:16]}{study.view}"
        self._job = job
        self._drawing = Drawing()
        self._progress = 0.0

    def answer(self, own: Values, look: Values, presses: int, polls: int) -> Values:
        try:
            state, line = self._advance(own, look, presses)
        except UploadMissing:
            self._job |= {"seen": 0, "missing": polls + 1}
            state, line = "retrying", _waiting("retrying")
        except (Busy, StoreError, UnknownJob, NoWorker):
            state, line = "retrying", _waiting("retrying")
        except InputError as error:
            self._service.leave(self._secret, self._viewer)
            self._job = {}
            state, line = "refused", Line("refused", "Cannot run", str(error))
        is_busy = state in WAITING
        said = {"tone": line.tone, "badge": line.badge, "text": line.text, "action": line.action} if line else {}
        return {
            "own": {name: self._drawing.outputs.get(name, no_update) for name in self._study.outputs},
            **{name: said.get(name, no_update) for name in ("tone", "badge", "text", "action")},
            "state": state,
            "progress": str(self._progress) if state == "running" else None,
            "no_progress": not is_busy,
            "no_action": not line.action if line else no_update,
            "cards": "cards" if self._job.get("seen") or state == "ready" else "cards stale",
            "polls": polls + (is_busy and state != "retrying"),
            "no_retry": not is_busy,
            "job": self._job | {"state": state, "presses": presses},
        }

    def _advance(self, own: Values, look: Values, presses: int) -> tuple[str, Line | None]:
        """Start, follow or stop the job. Return its state, and what to say unless that stays the same."""
        state = self._job.get("state", "")
        was_busy = state in WAITING
        if not self._is_shown and not self._study.runs_unseen:
            self._service.leave(self._secret, self._viewer)
            return "", None
        request = self._study.request(own)
        if isinstance(request, Line):
            return "ready", request

        key = _digest(request.model_dump_json(), own.get("order"))
        is_pressed = presses != self._job.get("presses", 0)
        if is_pressed and was_busy:
            self._service.leave(self._secret, self._viewer)
            self._job |= {"key": key}
            return "cancelled", STOPPED
        if key != self._job.get("key") or is_pressed:
            self._job = {"key": key, "seen": 0}
        elif state in ("cancelled", "stopped"):
            self._redraw(own, look, request)
            return state, None

        news = self._service.follow(request, self._secret, self._viewer, self._job["seen"])
        self._job |= {"name": news.name}
        self._progress = news.progress
        if news.state == "failed":
            raise InputError(news.message)
        is_whole = self._redraw(own, look, request, news)
        if news.state == "done" and is_whole:
            return "done", self._drawing.summary
        if news.state == "stopped":
            return "stopped", Line("stalled", "Stopped", news.message)
        state = news.state if news.state in WAITING else "running"
        return state, _waiting(state, news.message)

    def _redraw(self, own: Values, look: Values, request: Request, news: News | None = None) -> bool:
        """Draw the packets, unless just those are on show already. Return False if the store has lost some."""
        count = news.written if news else self._job.get("seen", 0)
        drawn = _digest(own, look, count)
        if not count or (drawn == self._job.get("drawn") and not (news and news.state == "done")):
            return True
        packets = self._service.packets(self._job["name"], self._secret, count)
        if packets:
            self._drawing = self._study.draw(own, request, packets, Look.parse(look))
        self._job |= {"seen": len(packets), "drawn": drawn if packets else ""}
        return bool(packets)


def _waiting(state: str, message: str = "") -> Line:
    badge, text = WAITING[state]
    return Line("busy", badge, message or text, "Stop")


def _digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]
