"""Each lesson is run, before and after its change, and held to what it says."""

import numpy as np
import pytest
from sklearn.svm import SVC

from components.lessons import load_lessons, load_tour
from components.panels.lessons import plan_for
from dsvm_core import simulate
from dsvm_core.base.work import to_the_end
from dsvm_core.numerics.scores import learn_alone
from dsvm_core.runs.experiment import prepare
from dsvm_core.runs.problem import load_data
from dsvm_core.studies.listener import overhear

LESSONS = load_lessons()


def margin(before, after, scenarios):
    experiment = prepare(scenarios[0])
    rows = np.concatenate(experiment.costs.holdings)
    exact = SVC(kernel="linear", C=1.5 / 10).fit(experiment.data.inputs[rows], experiment.data.labels[rows])
    assert np.linalg.norm(after.x[-1] - np.append(exact.coef_, exact.intercept_), axis=1).max() < 0.1
    soft, sharp = (next(each for each in run.figure("hinge").data if each.name == "Points") for run in (before, after))
    assert sharp.y[sharp.x > 1.2].max() < 1e-3 < 0.04 < soft.y[soft.x > 1.2].min()


def downhill(before, after, scenarios):
    experiment = prepare(scenarios[1])
    np.testing.assert_allclose(after.x[-1], [learn_alone(experiment.costs, agent) for agent in range(3)], atol=0.02)
    assert np.linalg.norm(after.x[-1] - after.optimum, axis=1).min() > 1
    for x, rows in zip(after.x[-1], experiment.costs.holdings, strict=True):
        assert experiment.accuracy(x, rows) == 1
        assert experiment.accuracy(x, experiment.train) < 0.8
    assert np.ptp(before.x, axis=0).max() < 0.01


def averaging(before, after, scenarios):
    np.testing.assert_allclose(after.x[-1], [before.x[-1].mean(axis=0)] * 3, atol=1e-3)
    assert after.distance[-1] > 1
    assert after.train_accuracy < simulate(scenarios[1].replace(method="tracking")).train_accuracy - 0.06
    best = prepare(scenarios[1]).costs.total(after.optimum)
    assert f"cost {best:.0f}, and here {after.loss[-1]:.0f}." in LESSONS["00-3-averaging"].notice
    label = LESSONS["00-3-averaging"].labels[0]
    assert np.linalg.norm(after.x[-1, 0] - [label.x, label.y]) < 0.15


def both(before, after, _):
    W = after.network(0)[0]
    pull = W @ after.x[-1] - W.sum(axis=1)[:, None] * after.x[-1]
    np.testing.assert_allclose(pull, 10 * after.y[-1], rtol=0.01, atol=0.05)
    assert before.disagreement[-1] < 1e-3 < 1 < after.disagreement[-1]


def closing(before, after, scenarios):
    gradients = prepare(scenarios[1]).costs.gradients(after.x[-1])
    assert np.linalg.norm(gradients, axis=1).min() > 1
    assert np.abs(after.y[-1]).max() < 0.01
    assert np.abs(after.q_sum).max() < 1e-9
    assert (before.verdict.status, after.verdict.status) == ("stalled", "converged")


def shape(before, after, scenarios):
    def speed(run):
        W = run.network(0)[0]
        return np.linalg.eigvalsh(np.diag(W.sum(axis=1)) - W)[1]

    star = simulate(scenarios[0].replace(topology="star"))
    assert [f"{speed(run):.2g}" for run in (before, star, after)] == ["1.2", "1.3", "26"]
    for run, (start, end) in ((before, (2, 4)), (after, (0.1, 0.2))):
        first, last = np.interp([start, end], run.times, np.log(run.disagreement))
        assert (first - last) / (end - start) == pytest.approx(speed(run), rel=0.02)
    assert before.network(0)[0].sum() == pytest.approx(after.network(0)[0].sum(), rel=0.01)


def alone(before, after, scenarios):
    wedges, classes = map(prepare, scenarios)
    accuracies = [
        each.accuracy(np.array([learn_alone(each.costs, agent) for agent in range(5)]), each.train)
        for each in (wedges, classes)
    ]
    assert accuracies[0].mean() < 0.8 < 0.9 < before.train_accuracy
    one_class = [np.ptp(wedges.data.targets[rows]) == 0 for rows in wedges.costs.holdings]
    assert one_class == [False, False, False, True, False]
    assert accuracies[1].tolist() == [0.5] * 5
    assert after.train_accuracy > 0.9


def messages(before, after, scenarios):
    assert scenarios[1].points == 50 * scenarios[0].points
    assert [run.x.shape[-1] + run.y.shape[-1] for run in (before, after)] == [8, 8]
    assert after.verdict.status == "converged"


def tracker(before, after, _):
    np.testing.assert_allclose(before.gradient_sum[-1], before.gradient_sum[0], rtol=0.01)
    assert before.disagreement[-1] < 0.01
    assert set(before.classifier.predict(np.random.default_rng(0).uniform(-1.7, 1.7, (999, 2)))) == {"Outside"}
    assert np.abs(after.gradient_sum[-1]).max() < 0.01
    assert after.verdict.status == "converged"


def step_size(before, after, _):
    early = np.searchsorted(before.times, 0.01)
    assert after.loss[early] < before.loss[early]
    assert after.disagreement[-1] > 100 * before.disagreement[-1]
    assert (before.verdict.status, after.verdict.status) == ("converged", "converging")


def ring(before, after, _):
    assert (before.verdict.status, after.verdict.status) == ("diverged", "converged")


def balance(before, after, _):
    assert before.disagreement[-1] < 1e-3 < 0.2 < before.distance[-1]
    assert after.verdict.status == "converged"


def cost(before, after, scenarios):
    signed = prepare(scenarios[0]).costs.signed
    assert np.linalg.norm(after.optimum[:-1]) > 2 * np.linalg.norm(before.optimum[:-1])
    assert 3 * (signed @ after.optimum <= 1).sum() < (signed @ before.optimum <= 1).sum()
    assert (before.verdict.status, after.verdict.status) == ("converged", "converged")


def chattering(before, after, _):
    late = before.x[-100:]
    assert np.abs(np.diff(late, axis=0)).max(axis=(1, 2)).mean() > 1e-3
    assert before.distance[-50:].mean() == pytest.approx(before.distance[-100:-50].mean(), rel=0.3)
    assert after.distance[-1] < 0.1 * before.distance[-50:].min()


def sampling(before, after, _):
    assert (before.verdict.status, after.verdict.status) == ("converged", "diverged")
    assert 0.002 < float(before.verdict.sentence.split()[-1][:-1]) < 0.007


def crash(before, after, _):
    last = np.searchsorted(before.times, 1.5)
    assert before.verdict.status == "converged"
    assert np.linalg.norm(before.optimum - before.x[last, 0]) > 0.1
    assert np.abs(after.x[-1] - after.x[last]).max() < 2e-3
    assert after.remedy["events"][-1]["kind"] == "restart_trackers"


def cut(before, after, _):
    bias = np.linalg.norm(before.q_sum, axis=1)
    assert np.ptp(bias[before.times >= 0.3]) < 1e-9 < 0.1 < min(bias[-1], before.distance[-1])
    late = after.times > 2
    assert np.abs(after.q_sum[late]).max() < 1e-9
    assert after.disagreement[late].max() > 10 * after.disagreement[~late][-1]
    assert after.verdict.status == "converged"


def flip(before, after, scenarios):
    experiment = prepare(scenarios[0])
    healthy, spoilt = (experiment.accuracy(before.x[k], experiment.train) for k in (before.times.searchsorted(1.5), -1))
    assert before.verdict.status == "converged"
    assert spoilt.max() < healthy.min() - 0.1
    assert after.train_accuracy > healthy.min() - 0.02


def push_pull(before, after, _):
    assert before.disagreement[-1] < 0.01 < 0.2 < before.distance[-1]
    assert after.verdict.status == "converged"


def fedavg(before, after, scenarios):
    assert 10 * before.distance[-1] < min(0.5, after.distance[-1])
    assert simulate(scenarios[1].replace(method="tracking")).verdict.status == "converged"


def overheard(scenario):
    return to_the_end(overhear(scenario, load_data(scenario), 0))


def listener(before, after, scenarios):
    one, six = map(overheard, scenarios)
    assert (one.first_message_tells, six.first_message_tells, len(six.errors)) == (True, False, 6)
    assert six.errors.max() < 0.02


def noise(before, after, scenarios):
    plain, noisy = map(overheard, scenarios)
    assert (plain.first_message_tells, noisy.first_message_tells) == (True, False)
    assert noisy.errors.max() < 0.02
    assert after.verdict.status == "converged"


def worth_it(before, after, _):
    assert all(site.effect == "gains" and site.alone_own > 0.85 for site in before.sites)
    assert "loses" not in [site.effect_own for site in before.sites]
    assert np.mean([site.together - site.alone for site in after.sites]) > 0.05
    assert "loses" in [site.effect_own for site in after.sites]


CLAIMS = [margin, downhill, averaging, both, closing, shape]
CLAIMS += [alone, messages, tracker, step_size, ring, balance, cost, chattering, sampling]
CLAIMS += [crash, cut, flip, push_pull, fedavg, listener, noise, worth_it]


@pytest.mark.parametrize(("name", "claim"), list(zip(LESSONS, CLAIMS, strict=True)))
def test_the_lesson_is_true(name, claim):
    scenarios = LESSONS[name].scenarios()
    claim(*map(simulate, scenarios), scenarios)


def test_the_tour_is_true():
    _, alone, numbers, links, leave, yours = (list(map(simulate, s.scenarios())) for s in load_tour().values())
    experiment = prepare(next(iter(load_tour().values())).scenarios()[0])
    assert experiment.accuracy(alone[0].x[-1], experiment.train).max() < 2 / 3
    assert experiment.accuracy(alone[0].optimum, experiment.train) == 1
    for run in (numbers[1], links[1]):
        assert np.linalg.norm(run.x[-1] - alone[0].optimum, axis=1).max() < 1e-3
    assert (experiment.data.inputs[experiment.costs.holdings[2], 0] > 0).all()
    assert [run.classifier.predict([[1.12, 0]])[0] for run in leave] == ["Outside", "Inside"]
    assert [run.verdict.status for run in (leave[1], yours[1])] == ["converged"] * 2
    assert yours[1].train_accuracy > 0.95


@pytest.mark.parametrize("course", [LESSONS, {"0-mine": LESSONS["05-ring"]} | LESSONS])
def test_the_plan_takes_45_minutes_and_numbers_lessons_as_the_course_does(course):
    titles = [f"{number}. {lesson.asks}" for number, lesson in enumerate(course.values(), start=1)]
    plan = plan_for(course)
    assert sum(minutes for minutes, _, _ in plan) == 45
    assert len([do for _, do, _ in plan if do in titles]) == len([do for _, do, _ in plan if do[0].isdigit()]) == 7


@pytest.mark.parametrize(
    ("line", "message"),
    [('choices = ["a", "b"]\nanswer = 3', "one of its choices"), ("ranges.loss = [2, 1]", "from a low value")],
)
def test_a_lesson_that_cannot_be_shown_is_refused(tmp_path, line, message):
    words = 'title = "Mine"\ntext = "a"\ntry_this = "b"\nnotice = "c"\nscenario = {}\nchanges = {}\n'
    (tmp_path / "mine.toml").write_text(words + line)
    with pytest.raises(ValueError, match=message):
        load_lessons(tmp_path)


def test_a_teacher_can_add_one_and_is_told_of_a_mistake(tmp_path):
    lesson = 'title = "Mine"\ntext = "a"\ntry_this = "b"\nnotice = "c"\nscenario.agents = 9\nchanges.alpha = 2\n'
    (tmp_path / "99-mine.toml").write_text(lesson)
    assert list(load_lessons(tmp_path)) == [*LESSONS, "99-mine"]
    (tmp_path / "99-mine.toml").write_text(lesson.replace("alpha", "alfa"))
    with pytest.raises(ValueError, match=r"99-mine.toml cannot be used. There is no setting called “alfa”"):
        load_lessons(tmp_path)
