"""Look through the whole project, beyond the documents of one run, for what an entry names."""

from __future__ import annotations

import os
from functools import cached_property

from falderal_py.config.file import Config
from falderal_py.config.registry import Registry
from falderal_py.documents.finding.discovery import find_documents
from falderal_py.model.errors import FalderalError


class Project:
    def __init__(self, config: Config, registry: Registry) -> None:
        self._config, self._registry = config, registry
        self._loader = config.loader()
        self._ids: dict[str, set[str] | None] = {}

    def has_file_of(self, case_id: str) -> bool:
        return os.path.exists(self._path(case_id))

    def case_is_gone(self, case_id: str) -> bool:
        """False also where it cannot be told, since the document is malformed."""
        path = self._path(case_id)
        if path not in self._ids:
            self._ids[path] = self._read_ids(path)
        ids = self._ids[path]
        return ids is not None and case_id not in ids

    def has_implementation(self, name: str) -> bool:
        return self._registry.has(name) or name.removesuffix(" (pragma)") in self._commands

    def _path(self, case_id: str) -> str:
        name = case_id.rpartition("::")[0].encode("utf-8", "surrogateescape")
        return os.path.join(self._config.root, os.fsdecode(name))

    def _read_ids(self, path: str) -> set[str] | None:
        if not os.path.exists(path):
            return set()
        try:
            document = self._loader.load(path)
        except FalderalError:
            return None
        problems = self._loader.problems([document])
        malformed = any(problem.remark.severity == "error" for problem in problems)
        return None if malformed or not document.cases else {case.id for case in document.cases}

    @cached_property
    def _commands(self) -> set[str]:
        """Those that any document declares. This reads them all, so it is asked last."""
        found = find_documents(self._config.root, self._loader.readings)
        documents = (self._loader.load(path) for path, verdict in found if verdict == "document")
        return {each.command for document in documents for each in document.declarations}
