"""Progress reports, and Ctrl-C."""

import signal
import subprocess
import sys
import textwrap

import pytest
from known import DECAY

import fuzzydde as fd

# Each would run for minutes at least.
SPRING = "x' = y; y' = -k * x; x(0) = 1; y(0) = 0; k = triangular(1, 2, 3)"
LONG = "[1e9], step_limit=10**15"
LOOPS = "".join(f"x{i}' = {50 + i}*y{i} - x{i}(t - 300)/9; x{i}(0) = 0;"
                f"y{i}' = -{50 + i}*x{i} - y{i}(t - 300)/7; y{i}(0) = 0;" for i in range(200))
ENDLESS = {
    "simulate": f"spring.simulate({LONG})",
    "ensemble": f"spring.simulate({LONG}, params=dict(k=range(1, 999)), threads=2)",
    "solve": f"spring.solve({LONG})",
    "fit": "spring.fit([1e9], dict(x=[0]), 'k', step_limit=10**15)",
    "expectation": "spring.expectation([1e9], 'x', step_limit=10**15)",
    "paths": "noisy.simulate([1e4], paths=10**5, step=1e-3)",
    "statistics": "noisy.statistics([1e4], 10**5, step=1e-3)",
    "interactive": "fd.Model(\"x' = 0; x(0) = interval(0, 1)\" + ''.join("
                   "f'; y{i} = sin(x + {i})' for i in range(500))).solve_interactive("
                   "1e-3, 10**4, outputs=[f'y{i}' for i in range(500)], alphas=[0])",
    "bifurcation": "logistic.bifurcation('r', [3.7] * 99, transient=10**12, step_limit=10**15)",
    "lyapunov": "logistic.lyapunov(steps=10**12, step_limit=10**15)",
    "roots": "loops.dominant_roots(1000)",
    "verdict": "loops.verdict",
    "python": "fd.Model(rhs=lambda t, x, p: (x[1], -x[0]), states=dict(x=1, y=0))"
              f".simulate({LONG})",
    "stuck": "fd.Model(rhs=lambda t, x, p: time.sleep(999), states=dict(x=1)).simulate(1)",
}
PRELUDE = f"""
import sys, time
import fuzzydde as fd
spring = fd.Model({SPRING!r})
noisy = fd.Model("x' = -x; noise x = 1; x(0) = 0")
logistic = fd.Model.from_catalogue("logistic-map")
loops = fd.Model({LOOPS!r}).equilibrium()
"""


@pytest.fixture(scope="module")
def interpreter():
    """A Python that runs each line that it is sent, and tells how that ended."""
    script = PRELUDE + textwrap.dedent("""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for line in sys.stdin:
            try:
                print("started", flush=True)
                exec(line)
                print("finished", flush=True)
            except BaseException as error:
                print(repr(error), spring.simulate(0).tolist(), flush=True)
        """)
    with subprocess.Popen([sys.executable, "-c", script], text=True, stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, bufsize=1) as child:
        yield child
        child.kill()


@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_stops_a_long_call(interpreter, call):
    print(ENDLESS[call], file=interpreter.stdin)
    assert interpreter.stdout.readline() == "started\n"
    with pytest.raises(subprocess.TimeoutExpired):
        interpreter.wait(0.3)
    interpreter.send_signal(signal.SIGINT)
    assert interpreter.stdout.readline() == "KeyboardInterrupt() [[1.0, 0.0]]\n"


def test_any_signal_handler_can_stop_a_call(capfd):
    def give_up(number, frame):
        raise TimeoutError

    previous = signal.signal(signal.SIGALRM, give_up)
    try:
        with pytest.raises(TimeoutError):
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            fd.Model(SPRING).simulate([1e9], step_limit=10**15)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert capfd.readouterr() == ("", "")


def test_a_function_hears_fractions_and_its_result_is_ignored():
    heard = []
    fd.Model(DECAY).solve([1], progress=lambda fraction: heard.append(fraction) or True)
    assert heard == sorted(heard) and 0 <= heard[0] < heard[-1] == 1


def test_a_bar(capsys):
    fd.Model(DECAY).solve([1], progress=True)
    printed = capsys.readouterr()
    assert printed.out == "" and "100%|" in printed.err


def test_a_bar_without_tqdm(monkeypatch):
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(fd.DependencyError, match="pip install tqdm"):
        fd.Model(DECAY).solve([1], progress=True)
