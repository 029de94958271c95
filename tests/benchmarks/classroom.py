"""Twenty sessions on one server. They speak Streamlit's protocol directly: twenty browsers would fill the machine."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import parse_qsl, urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from cztqd_core import Scenario
from cztqd_core.engine.fast import FastEngine
from cztqd_core.families.calibration.gate import calibrate
from pages.ui.jobs import MAX_STEPS
from tests import support
from tests.benchmarks.measure import load, target

SESSIONS, DURATION_S = 20, 120
THINKING_S = (1.0, 3.0)
SLIDERS = {
    "dipole": {"pulse.omega0_mhz": (15, 40), "pulse.duration_us": (0.02, 0.1), "noise.temperature_uk": (1, 30)},
    "quadrupole": {
        "pulse.omega_blue_mhz": (250, 350),
        "pulse.duration_us": (0.04, 0.2),
        "noise.temperature_uk": (1, 30),
    },
}


class Student:
    def __init__(self, socket, query):
        self.socket, self.query, self.edit = socket, urlencode(query), None
        self.controls_id = self.fragment_id = ""
        self.display, self.curves_s, self.moved_at = {}, [], 0

    def rerun(self):
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.fragment_id = self.query, self.fragment_id
        if self.edit:
            message.rerun_script.widget_states.widgets.add(
                id=self.controls_id, json_value=json.dumps({"edit": self.edit})
            )
        self.socket.send(message.SerializeToString())
        while (answer := ForwardMsg.FromString(self.socket.recv(timeout=support.HANG_GUARD_S))).WhichOneof(
            "type"
        ) != "script_finished":
            element = answer.delta.new_element
            assert not element.HasField("exception"), element.exception.message
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            if element.HasField("bidi_component"):
                data = json.loads(element.bidi_component.json)[0]
                if "blocks" in data:
                    self.display = data
                else:
                    self.controls_id, self.fragment_id = element.bidi_component.id, answer.delta.fragment_id

    def move(self, key, value):
        self.edit = {"id": str(time.monotonic()), "values": {key: str(value)}, "moving": False}
        self.moved_at = time.perf_counter()
        self.rerun()
        seconds = time.perf_counter() - self.moved_at
        self.curves_s.append(np.inf)  # unless they come before the next move
        self.note_curves()
        return seconds

    def note_curves(self):
        charts = [chart for block in self.display["blocks"] for chart in block.get("charts", ())]
        if self.curves_s and not any(chart.get("stale") for chart in charts):
            self.curves_s[-1] = min(self.curves_s[-1], time.perf_counter() - self.moved_at)

    def wait(self, seconds):
        """Polls as display.js does."""
        end = time.monotonic() + seconds
        while time.monotonic() + (poll_s := self.display["poll_ms"] / 1000) < end:
            time.sleep(poll_s)
            if self.display["pending"]:
                self.rerun()
                self.note_curves()
        time.sleep(max(end - time.monotonic(), 0))


def heaviest_scenario():
    """As many shots of a long two-photon gate as the dashboard accepts."""
    scenario = Scenario({"excitation": "quadrupole", "pulse.duration_us": 0.5})
    shots = int(MAX_STEPS // FastEngine().work(calibrate(scenario).on(scenario)))
    return {"excitation": "quadrupole", "pulse.duration_us": "0.5", "noise.shots": str(shots)}


def joined(url):
    address = url.replace("http", "ws") + "/_stcore/stream"
    return connect(address, subprotocols=["streamlit"], max_size=None, proxy=None)


def step_alone_s(url, excitation):
    """The floor: the median step of one session on an idle server. It also loads the solver before the class."""
    chance = random.Random(SESSIONS)
    steps_s = []
    with joined(url) as socket:
        student = Student(socket, {"excitation": excitation, "noise.sampling": "converged"})
        student.rerun()
        for key, limits in 3 * list(SLIDERS[excitation].items()):
            student.wait(chance.uniform(*THINKING_S))
            steps_s.append(student.move(key, chance.uniform(*limits)))
    return np.median(steps_s)


def attend(url, number, end):
    """Returns each step's excitation and latency, how often it was shown another's values, and its waits for curves."""
    chance, excitation = random.Random(number), "quadrupole" if number % 5 == 0 else "dipole"
    values = heaviest_scenario() if number == 0 else {"excitation": "quadrupole"} if excitation == "quadrupole" else {}
    values |= {"format": "1", "noise.seed": str(number + 1)} | ({"noise.sampling": "converged"} if number else {})
    steps, foreign = [], 0
    time.sleep(number * 0.2)
    with joined(url) as socket:
        student = Student(socket, values)
        student.rerun()
        while time.monotonic() < end:
            student.wait(chance.uniform(*THINKING_S))
            if number == 0 and student.display["pending"]:
                continue  # the heavy job runs on, and is started again whenever it ends
            key = "noise.temperature_uk" if number == 0 else chance.choice(list(SLIDERS[excitation]))
            values[key] = str(chance.uniform(*SLIDERS[excitation][key]))
            steps.append((excitation, student.move(key, values[key])))
            foreign += dict(parse_qsl(student.display["shows"])) != values
            assert "limit" not in json.dumps(student.display["blocks"][1]), "a job was refused"
    return steps, foreign, student.curves_s[:-1]


def run(options):
    with support.serving(cwd=options.checkout) as (url, process), ThreadPoolExecutor(SESSIONS) as pool:
        alone_ms = {excitation: 1000 * step_alone_s(url, excitation) for excitation in SLIDERS}
        end, memory_mb = time.monotonic() + (options.seconds or DURATION_S), []
        futures = [pool.submit(attend, url, number, end) for number in range(SESSIONS)]
        while time.monotonic() < end:
            time.sleep(1)
            memory_mb.append(psutil.Process(process.pid).memory_info().rss / 1e6)
        results = [future.result() for future in futures]  # raises on any error, as does a traceback in the log
    for excitation in SLIDERS:
        latencies_ms = [1000 * seconds for steps, _, _ in results for kind, seconds in steps if kind == excitation]
        median, slow = np.percentile(latencies_ms, [50, 95])
        print(f"       {excitation}: {len(latencies_ms)} steps, median {median:.0f} ms, 95th percentile {slow:.0f} ms")
        print(f"         {median / alone_ms[excitation]:.1f} times the {alone_ms[excitation]:.0f} ms of one session")
    waits_s = np.concatenate([each for _, _, each in results])
    print(
        f"       intrinsic curves: median {1000 * np.median(waits_s):.0f} ms; "
        f"{np.isfinite(waits_s).mean():.0%} came before the next move ({load()})"
    )
    quarters = [max(part) for part in np.array_split(memory_mb, 4)]
    return [
        target("no session was shown another's values", not any(foreign for _, foreign, _ in results)),
        target(
            f"peak memory by quarter: {', '.join(f'{each:.0f}' for each in quarters)} MB (< 1500, last within 10%)",
            max(quarters) < 1500 and quarters[3] < 1.1 * quarters[2],
        ),
    ]
