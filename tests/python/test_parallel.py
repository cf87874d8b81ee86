"""Threads, processes and a Dask cluster give what a local run gives, bit for bit."""

import multiprocessing
import os
import pickle
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from known import BLOW_UP, BRAZIL, NOISY_GROWTH, YEARS, hutchinson

import fuzzydde as fd
from fuzzydde.command import main

DELAYS = np.linspace(0.032, 6.4, 101)
JOBS = {
    "ensemble": (fd.Model(BRAZIL), {"params": {"tau": DELAYS, "r": [[3], [4]], "a": 0.02},
                                    "outputs": "tau"}),
    "one": (fd.Model(BRAZIL), {}),
    "paths": (fd.Model(NOISY_GROWTH), {"paths": 70, "seed": 1, "calculus": "stratonovich",
                                       "step": 0.125}),
    "members and paths": (fd.Model(NOISY_GROWTH), {"paths": 5, "params": {"s": DELAYS[:20] / 9},
                                                   "step": 0.125}),
    "callback": (fd.Model(rhs=hutchinson, states={"u": 1.2}, params={"r": 1}, terms="u(t - 1)",
                          vectorized=True), {"params": {"r": DELAYS[:17]}, "max_step": 1}),
}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    from distributed import Client
    with Client(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
                scheduler_port=0, dashboard_address=None, worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                local_directory=str(tmp_path_factory.mktemp("dask")), timeout=300) as started:
        yield started


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "dask":
        pool = request.getfixturevalue("client").get_executor()
    else:
        pool = {"threads": ThreadPoolExecutor, "processes": ProcessPoolExecutor}[request.param](2)
    with pool:
        yield pool


@pytest.mark.parametrize("job", JOBS)
def test_results_are_those_of_a_local_run(executor, job):
    model, keywords = JOBS[job]
    assert np.array_equal(model.simulate(YEARS, executor=executor, **keywords),
                          model.simulate(YEARS, **keywords))


@pytest.mark.parametrize("text, keywords", [
    (BLOW_UP, {"params": {"k": np.linspace(-1, 1, 30)}}),
    ("x' = x^2; noise x = 1; x(0) = 0", {"paths": 40, "step": 0.01})], ids=["members", "paths"])
def test_failures_are_those_of_a_local_run(executor, text, keywords):
    errors = []
    for where in None, executor:
        with pytest.raises(fd.SolverError) as caught:
            fd.Model(text).simulate([0.5, 2], executor=where, chunk_size=7, **keywords)
        errors.append(caught.value)
    local, remote = errors
    assert str(remote) == str(local) and np.array_equal(remote.values, local.values, equal_nan=True)
    assert getattr(remote, "failures", None) == getattr(local, "failures", None)


def test_a_mistake_comes_back_from_the_workers(executor):
    with pytest.raises(fd.UnknownNameError, match="delay"):
        fd.Model(BRAZIL).simulate(YEARS, params={"delay": DELAYS}, executor=executor)


def test_a_dask_client_takes_a_lambda(client):
    model = fd.Model(rhs=lambda t, x, p: p, states={"x": 0}, params={"v": 0})
    heard = []
    values = model.simulate(1, params={"v": range(16)}, executor=client, progress=heard.append)
    assert values[:, 0, 0] == pytest.approx(range(16)) and heard == [0.5, 1]


class FirstTaskOnly:
    """An executor whose other tasks wait for ever."""

    def __init__(self):
        self.futures = []

    def submit(self, function, *arguments):
        self.futures.append(Future())
        if len(self.futures) == 1:
            self.futures[0].set_result(function(*arguments))
        return self.futures[-1]


def test_an_interruption_cancels_the_waiting_tasks():
    def interrupt(fraction):
        raise KeyboardInterrupt

    pool = FirstTaskOnly()
    with pytest.raises(KeyboardInterrupt):
        fd.Model(BRAZIL).simulate(YEARS, params={"tau": DELAYS}, executor=pool, chunk_size=40,
                                  progress=interrupt)
    assert [future.cancelled() for future in pool.futures] == [False, True, True]


@pytest.mark.skipif(fd.cpu_level() == "scalar", reason="no level is below this machine's")
def test_a_worker_with_a_lesser_cpu_is_refused(monkeypatch):
    model, params = fd.Model(BRAZIL), {"tau": DELAYS}

    class Lesser(FirstTaskOnly):
        def submit(self, *task):
            with monkeypatch.context() as patch:
                patch.setenv("FUZZYDDE_CPU", "scalar")
                return super().submit(*task)

    with pytest.raises(fd.UnsupportedError, match="cpu='scalar'"):
        model.simulate(YEARS, params=params, executor=Lesser())
    assert np.array_equal(
        model.simulate(YEARS, params=params, executor=Lesser(), chunk_size=999, cpu="scalar"),
        model.simulate(YEARS, params=params, cpu="scalar"))


OUTBREAK = fd.Model("""S' = -b*S*I; I' = b*S*I - g*I; new = b*S*I; S(0) = 0.99; I(0) = 0.01
    b = triangular(0.3, 0.4, 0.5); g = triangular(0.08, 0.1, 0.12)""")
DAYS = np.linspace(0, 60, 7)
SOLVES = {
    "delay": (fd.Model(BRAZIL), YEARS, {}),
    "peaks": (OUTBREAK, DAYS, {"outputs": "new", "peaks": "I", "band_tolerance": 1e-3,
                               "alphas": 3, "params": {"I": 0.02}}),
    "joint": (OUTBREAK, DAYS, {"joint": fd.Joint.j0(), "band_tolerance": 1e-3, "alphas": 3}),
    "map": (fd.Model.from_catalogue("logistic-map"), range(9),
            {"params": {"r": fd.triangular(2.5, 2.8, 3.1)}, "alphas": 3}),
}


class Counting:
    def __init__(self, executor):
        self.executor, self.count = executor, 0

    def submit(self, *task):
        self.count += 1
        return self.executor.submit(*task)


@pytest.mark.parametrize("name", SOLVES)
def test_bands_are_those_of_a_local_run(executor, name):
    (model, times, keywords), counting, heard = SOLVES[name], Counting(executor), []
    shared = model.solve(times, executor=counting, progress=heard.append, **keywords)
    assert shared.to_bytes() == model.solve(times, **keywords).to_bytes()
    assert counting.count > 1 and heard == sorted(heard) and heard[-1] == 1


def test_a_solve_fails_as_a_local_one_does(executor):
    errors = []
    for where in None, executor:
        with pytest.raises(fd.SolverError) as caught:
            fd.Model(BLOW_UP).solve([0.5, 2], params={"k": fd.triangular(-1, 0, 1)},
                                    search="grid", executor=where)
        errors.append((caught.value.status, str(caught.value)))
    assert errors[0] == errors[1]


def test_a_solution_outlives_its_executor():
    with ThreadPoolExecutor(2) as pool:
        solution = OUTBREAK.solve(DAYS, executor=pool)
    assert np.array_equal(solution.cut("new", 0), OUTBREAK.solve(DAYS).cut("new", 0))
    assert pickle.loads(pickle.dumps(solution)).to_bytes() == solution.to_bytes()


def test_cancelling_a_solve_cancels_its_tasks():
    def interrupt(fraction):
        if pool.futures:
            raise KeyboardInterrupt

    class Slow(FirstTaskOnly):
        def submit(self, *task):
            if len(self.futures) == 1:
                time.sleep(0.06)  # until progress is due again
            return super().submit(*task)

    pool = Slow()
    with pytest.raises(KeyboardInterrupt):
        OUTBREAK.solve(DAYS, search="grid", executor=pool, progress=interrupt)
    assert not pool.futures[0].cancelled() and all(each.cancelled() for each in pool.futures[1:])


@pytest.mark.skipif(fd.cpu_level() == "scalar", reason="no level is below this machine's")
def test_a_solve_refuses_a_worker_with_a_lesser_cpu(monkeypatch):
    class Lesser:
        def submit(self, function, *arguments):
            future = Future()
            with monkeypatch.context() as patch:
                patch.setenv("FUZZYDDE_CPU", "scalar")
                future.set_result(function(*arguments))
            return future

    with pytest.raises(fd.UnsupportedError, match="cpu='scalar'"):
        OUTBREAK.solve(DAYS, executor=Lesser())
    assert (OUTBREAK.solve(DAYS, executor=Lesser(), cpu="scalar").to_bytes()
            == OUTBREAK.solve(DAYS, cpu="scalar").to_bytes())


def test_the_command_uses_a_cluster(client, tmp_path, capsys):
    (tmp_path / "m").write_text(OUTBREAK.text)
    command = ["solve", str(tmp_path / "m"), "--times", "10,30", "--band-tolerance", "1e-3"]
    assert main(command) == 0
    local = capsys.readouterr().out
    before = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert main([*command, "--executor", client.scheduler.address]) == 0
    assert capsys.readouterr().out == local
    assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > before
    assert main([*command, "--executor", "cluster"]) == 2
    assert "tcp://HOST:PORT" in capsys.readouterr().err


def test_a_solve_survives_a_lost_worker(client, tmp_path):
    def die_once(mark, function, *arguments):
        try:
            mark.mkdir()
        except FileExistsError:
            return function(*arguments)
        os._exit(1)

    class Unlucky(Counting):
        def submit(self, *task):
            fatal = (die_once, tmp_path / "died") if self.count == 1 else ()
            return super().submit(*fatal, *task)

    workers = set(client.nthreads())
    shared = OUTBREAK.solve(DAYS, executor=Unlucky(client.get_executor(pure=False)))
    assert len(workers - set(client.nthreads())) == 1
    assert shared.to_bytes() == OUTBREAK.solve(DAYS).to_bytes()


def solved(model):
    return model.solve(YEARS, threads=2)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_after_the_parent_used_threads(method):
    model = fd.Model(BRAZIL)
    expected = solved(model).to_bytes()
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply(solved, [model]).to_bytes() == expected


def test_threads_keep_their_own_errors():
    def attempt(index):
        model = fd.Model(rhs=lambda t, x, p: {}[index] if t > 0.5 else -x, states={"x": 1})
        with pytest.raises(KeyError) as caught:
            model.simulate(1)
        return caught.value.args[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(attempt, range(40))) == list(range(40))
