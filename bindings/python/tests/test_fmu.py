import contextlib
import os
import shutil
import subprocess
from pathlib import Path

import fmpy
import fmpy.validation
import numpy as np
import pytest
from fmpy.fmi2 import FMU2Slave

import miqp

ROOM = """
version: 1
name: "a <room> & its heater"
horizon: 6
sample_time: 0.1
states: {room: {initial: 17, weight: 1, unit: "°C", reference: [19, 19, 19, 19, 21]}}
inputs: {heater: {type: integer, min: 0, max: 3, weight: 0.01, rate: {weight: 0.2}}}
disturbances: {unused: {value: 1}, outside: {value: 5, unit: "°C"}}
dynamics: [room+ = 0.95*room + 0.05*outside + 0.5*heater]
"""


@pytest.fixture(scope="module")
def generate(program, tmp_path_factory):
    def run(plant, *flags):
        folder = tmp_path_factory.mktemp("fmu")
        (folder / "plant.yaml").write_text(plant, encoding="utf-8")
        command = [program, "mpc", "codegen", "plant.yaml", "--fmu", "--no-replay", "-o", "unit.fmu", *flags]
        strict = {**os.environ, "CC": "cc -Wall -Wextra -Wpedantic -Werror"}
        done = subprocess.run(command, cwd=folder, env=strict, capture_output=True, text=True)
        assert "a binary for" in done.stdout, done.stderr
        assert fmpy.validation.validate_fmu(str(folder / "unit.fmu")) == []
        return folder

    return run


@pytest.fixture(scope="module")
def room(generate):
    return generate(ROOM)


class Running:
    def __init__(self, folder):
        description = fmpy.read_model_description(folder)
        self.variables, self.time = {v.name: v for v in description.modelVariables}, 3.0
        identifier = description.coSimulation.modelIdentifier
        self.unit = FMU2Slave(guid=description.guid, unzipDirectory=folder, modelIdentifier=identifier)
        self.unit.instantiate()
        self.unit.setupExperiment(startTime=self.time)
        self.unit.enterInitializationMode()
        self.unit.exitInitializationMode()

    def step(self, size, values):
        for name, value in values.items():
            getattr(self.unit, "set" + self.variables[name].type)([self.variables[name].valueReference], [value])
        self.unit.doStep(self.time, size)
        self.time += size

    def __getitem__(self, name):
        return getattr(self.unit, "get" + self.variables[name].type)([self.variables[name].valueReference])[0]


@contextlib.contextmanager
def running(folder, change=lambda unpacked: None):
    unpacked = fmpy.extract(folder / "unit.fmu")
    change(Path(unpacked))
    unit = Running(unpacked)
    yield unit
    unit.unit.terminate()
    unit.unit.freeInstance()
    shutil.rmtree(unpacked)


def rebuild_with_the_standards_header(unpacked):
    (binary,), headers = unpacked.glob("binaries/*/*"), Path(fmpy.__file__).parent / "c-code"
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", headers, "-o", binary]
    subprocess.run(["cc", *flags, *unpacked.glob("sources/*.c"), "-lm"], check=True)


@pytest.mark.parametrize("parts", [1, 7])
@pytest.mark.parametrize("change", [lambda _: None, rebuild_with_the_standards_header], ids=["binary", "sources"])
def test_a_closed_loop_is_the_controllers(room, change, parts):
    controller, temperature = miqp.Controller(room / "plant.yaml"), 17.0
    with running(room, change) as unit:
        assert unit.variables["room"].unit == "°C" and "disturbance.outside" in unit.variables
        for step in range(40):
            # The file's profiles apply at first. Then the weather turns, a heater trips, and the reference is set.
            outside, tripped = 5 if step < 10 or step > 15 else -2, step == 20
            values = {"room": temperature, "disturbance.outside": outside, "solver.overridden": tripped}
            plan = controller.step(
                [temperature],
                disturbances={"outside": outside},
                references={"room": 22.0} if step >= 25 else None,
                last_input=[0] if tripped else None,
            )
            for _ in range(parts):
                unit.step(0.1 / parts, {**values, **({"reference.room": 22.0} if step >= 25 else {})})
                values["room"] = 0.0  # which comes between two samples
            assert (unit["heater"], unit["solver.status"]) == (plan.input[0], 0)
            assert unit["solver.objective"] == pytest.approx(plan.objective, rel=1e-6)
            temperature = 0.95 * temperature + 0.05 * outside + 0.5 * unit["heater"]
    assert temperature == pytest.approx(22, abs=0.5)


def test_a_simulator_can_go_back_and_is_told_of_trouble(room, capfd):
    with running(room) as unit:
        saved = unit.unit.getFMUstate()
        unit.step(0.1, {})
        with_profile = unit["solver.objective"]
        unit.unit.setFMUstate(saved)
        unit.time -= 0.1
        unit.step(0.1, {"solver.ignore_profiles": True})
        assert 0 < unit["solver.objective"] < with_profile
        unit.unit.freeFMUstate(saved)
        unit.step(0.3, {"room": np.nan})
        assert unit["solver.status"] == 4 and np.isfinite(unit["heater"])
        with pytest.raises(Exception, match="fmi2SetReal"):
            unit.unit.setReal([99], [1.0])
    said = capfd.readouterr().out
    assert said.count("has no plan") == said.count("longer than the sample time") == 1


def test_fmpy_simulates_a_unit_in_single_precision(generate, root):
    folder = generate((root / "instances/mpc/pwa.yaml").read_text(), "--float", "--name", "drive")
    controller = miqp.Controller(folder / "plant.yaml")
    result = fmpy.simulate_fmu(str(folder / "unit.fmu"), stop_time=2, output_interval=1)
    assert result["u"][1] == pytest.approx(controller.step(controller.initial_state).input[0], abs=1e-3)


def test_a_unit_with_a_sensor_estimates_as_the_controller_does(generate):
    plant = ROOM.replace("{value: 5,", "{value: 5, estimate: 0.3,").replace("unused: {value: 1}, ", "")
    folder = generate(plant + "measurements: {room: {noise: 0.1}}")
    controller, rng, temperature = miqp.Controller(folder / "plant.yaml"), np.random.default_rng(0), 16.0
    with running(folder) as unit:
        for step in range(30):
            reading = np.nan if step % 7 == 3 else temperature + 0.1 * rng.normal()
            plan = controller.step(measurement=[reading])
            unit.step(0.1, {"measurement.room": reading})
            assert (unit["heater"], unit["estimate.room"]) == pytest.approx((plan.input[0], plan.state[0]))
            temperature = 0.95 * temperature + 0.5 * unit["heater"]
