"""What a view's status line says and does, for each thing that its job may report."""

from types import SimpleNamespace

import pytest
from dash import no_update

from components.jobs.lanes import Busy
from components.jobs.service import News, NoWorker, UnknownJob
from components.storage.uploads import UploadMissing
from components.views.study_job import Drawing, Line, StudyJob, _Poll

SUMMARY = Line("converged", "Done", "All is in.")


class View:
    """A view, with a stand-in for the job service."""

    def __init__(self, runs_unseen=False):
        self.study = StudyJob("sweep", {}, {"chart": None}, self.request, self.draw, runs_unseen)
        self.job, self.cursors = {}, []
        self.presses = self.left = self.draws = 0
        self.is_lost = False

    def request(self, own):
        return own.get("line") or SimpleNamespace(model_dump_json=lambda: str(own))

    def draw(self, own, request, packets, look):
        self.draws += 1
        return Drawing({"chart": len(packets)}, SUMMARY)

    def follow(self, request, secret, viewer, cursor):
        self.cursors.append(cursor)
        if isinstance(self.news, Exception):
            raise self.news
        return self.news

    def packets(self, name, secret, count):
        return [] if self.is_lost else [None] * count

    def leave(self, secret, viewer):
        self.left += 1

    def poll(self, state="running", written=0, message="", shown="sweep", **own):
        self.news = state if isinstance(state, Exception) else News("job", state, 0.25, message, written)
        session = {"view": shown, "secret": "0" * 32, "tab": "tab"}
        answer = _Poll(self.study, self, session, dict(self.job)).answer(own, {}, self.presses, polls=7)
        self.job = answer["job"]
        return SimpleNamespace(**answer, chart=answer["own"]["chart"])


def test_a_job_is_polled_and_drawn_until_it_is_done():
    view = View()
    queued = view.poll("queued")
    assert (queued.badge, queued.cards, queued.polls, queued.progress) == ("Waiting", "cards stale", 8, None)
    running = view.poll(written=2)
    assert (running.badge, running.action, running.progress, running.chart) == ("Solving", "Stop", "0.25", 2)
    assert (running.cards, running.no_progress, running.no_action, running.no_retry) == ("cards", False, False, False)
    assert view.poll(written=2).chart is no_update
    done = view.poll("done", written=3)
    assert (done.state, done.text, done.chart, done.polls) == ("done", SUMMARY.text, 3, 7)
    assert [done.no_progress, done.no_action, done.no_retry] == [True] * 3
    assert (view.cursors, view.draws, view.left) == ([0, 0, 2, 2], 2, 0)


def test_a_job_whose_packets_are_lost_is_not_done():
    view = View()
    view.is_lost = True
    assert view.poll("done", written=3).state == "running"
    assert view.job["seen"] == 0


def test_other_choices_start_again():
    view = View()
    view.poll(written=2, alpha=1)
    assert view.poll(alpha=2).cards == "cards stale"
    assert view.cursors == [0, 0]


def test_stop_holds_until_the_button_is_pressed_again():
    view = View()
    view.poll(written=1)
    view.presses = 1
    stopped = view.poll()
    assert (stopped.state, stopped.action, view.left) == ("cancelled", "Solve again", 1)
    assert (view.poll().text, view.cursors) == (no_update, [0])
    view.presses = 2
    assert (view.poll().state, view.cursors) == ("running", [0, 0])


@pytest.mark.parametrize(("state", "badge"), [("failed", "Cannot run"), ("stopped", "Stopped")])
def test_a_job_that_ends_early_says_why(state, badge):
    answer = View().poll(state, message="Too long.")
    assert (answer.badge, answer.text, answer.polls) == (badge, "Too long.", 7)


@pytest.mark.parametrize("fault", [Busy(), UnknownJob(), NoWorker(), UploadMissing()], ids=repr)
def test_a_passing_fault_is_left_to_the_slow_timer(fault):
    answer = View().poll(fault)
    assert (answer.state, answer.polls, answer.no_retry) == ("retrying", 7, False)
    assert bool(answer.job.get("missing")) == isinstance(fault, UploadMissing)


@pytest.mark.parametrize("runs_unseen", [False, True])
def test_leaving_the_view_ends_only_a_job_that_does_not_run_unseen(runs_unseen):
    view = View(runs_unseen)
    assert view.poll(shown="watch").state == ("running" if runs_unseen else "")
    assert view.left == (not runs_unseen)


def test_a_view_with_nothing_to_ask_for_shows_its_own_line():
    view = View()
    answer = view.poll(line=Line("idle", "Ready", "Press Run."))
    assert (answer.state, answer.text, answer.cards, view.cursors) == ("ready", "Press Run.", "cards", [])
