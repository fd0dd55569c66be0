"""All that pytest-xdist adds. Every process makes the same plan, and the controller accounts."""

from __future__ import annotations

import fcntl
import os
import select
import socket
from collections.abc import Generator
from contextlib import suppress
from typing import Any

import pytest

from falderal_py.documents.finding.walk import is_within
from falderal_py.pytest_plugin.collection import Collection
from falderal_py.pytest_plugin.ledger import Ledger, LeftOut
from falderal_py.pytest_plugin.nodes import CaseItem
from falderal_py.pytest_plugin.search import PytestScope

_CONNECT_SECONDS = 10
_HANG_UP_SECONDS = 3


class XdistWorker:
    def __init__(self, config: Any, collection: Collection, project: str) -> None:
        self._project = project
        collection.on_finish = lambda left_out: config.workeroutput.update(falderal=[*left_out])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> Generator[None, object, object]:
        """Take turns where cases cannot run side by side, before any timer of the item starts."""
        if not isinstance(item, CaseItem) or item.job.binding.parallel:
            return (yield)
        # The lock is on the project's folder itself, which nobody need make or remove.
        descriptor = os.open(self._project, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            return (yield)
        finally:
            os.close(descriptor)


class Controller:
    def __init__(
        self, config: pytest.Config, scope: PytestScope, project: str, ledger: Ledger
    ) -> None:
        self._config, self._scope, self._project, self._ledger = config, scope, project, ledger
        # The workers that are on another host, or in a folder of their own.
        self._remote: set[object] = set()
        self._crashed: set[str] = set()
        self._stand_ins: list[object] = []
        # readline has exported these without telling `os.environ`. Workers would take them for
        # the user's own, and pass them on to commands.
        for name in {"COLUMNS", "LINES"} - os.environ.keys():
            os.unsetenv(name)

    def pytest_configure_node(self, node: Any) -> None:
        """Tell the worker how to find what we found, in a folder of its own."""
        directory, spec = self._scope.directory, node.gateway.spec
        if spec.chdir or not spec.popen:
            self._remote.add(node)
        node.workerinput["falderal"] = {
            "copy": self._copy_of(directory) if node in self._remote else ".",
            "project": os.path.relpath(self._project, directory),
            "paths": [os.path.relpath(path, directory) for path in self._scope.paths],
            "origin": self._scope.origin,
        }

    def _copy_of(self, folder: str) -> str:
        """xdist copies each folder that it sends to the worker's directory, under its last name."""
        sent = [*self._config.option.rsyncdir, *self._config.getini("rsyncdirs")]
        for root in map(os.path.realpath, sent):
            if is_within(folder, root):
                return os.path.relpath(folder, os.path.dirname(root))
        return "."

    def pytest_testnodedown(self, node: Any, error: object) -> None:
        if error and _is_host_gone(spec := node.gateway.spec):
            # xdist would abort the run on failing to restart the worker there. It cannot be told
            # to go on with one fewer, so it is given a local stand-in, which runs nothing.
            spec.socket, spec.chdir, spec.python, spec.popen = None, None, None, True
            self._stand_ins.append(spec)
        if lists := getattr(node, "workeroutput", {}).get("falderal"):
            self._ledger.leave_out(LeftOut(*lists))

    def pytest_testnodeready(self, node: Any) -> None:
        if node.gateway.spec in self._stand_ins:
            node.shutdown()

    @pytest.hookimpl(trylast=True)
    def pytest_handlecrashitem(self, crashitem: str, report: Any, sched: Any) -> None:
        """A host that goes down says nothing of the case that it was on, so try that once more."""
        is_first = crashitem not in self._crashed
        self._crashed.add(crashitem)
        is_ours = self._ledger.job_named(crashitem) is not None
        if is_first and is_ours and report.failed and report.node in self._remote:
            # Some of xdist's schedulers cannot take an item back.
            with suppress(NotImplementedError):
                sched.mark_test_pending(crashitem)
                report.outcome = "rerun"

    def pytest_report_teststatus(self, report: Any) -> tuple[str, str, str] | None:
        return ("rerun", "R", "RERUN") if report.outcome == "rerun" else None


def _is_host_gone(spec: Any) -> bool:
    """execnet's socket server is the worker itself, and so dies with it."""
    if not spec.socket or spec.via or spec.installvia:
        return False
    host, _, port = spec.socket.rpartition(":")
    with suppress(OSError), socket.create_connection((host, int(port)), _CONNECT_SECONDS) as probe:
        # A server that is still dying, or a tunnel to a dead one, accepts and then hangs up.
        hung_up, _, _ = select.select([probe], [], [], _HANG_UP_SECONDS)
        return bool(hung_up)
    return True
