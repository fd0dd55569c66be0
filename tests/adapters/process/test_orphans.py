import signal

import pytest

from falderal_adapters.process import Process, program
from falderal_adapters.process.environment import environment
from tests.support import eventually, is_alive

SLEEP = program(["sleep", "600"], None, environment(None))


def test_ctrl_c_just_after_a_child_has_started_does_not_leak_it():
    children = []

    def spawn(*streams):
        children.append(SLEEP(*streams))
        signal.raise_signal(signal.SIGINT)
        return children[0]

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            Process(spawn)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert children[0].returncode == -signal.SIGKILL


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_child_that_nobody_took_charge_of_is_ended():
    pid = Process(SLEEP).pid
    eventually(lambda: not is_alive(pid))
