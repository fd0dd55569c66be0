"""The images on disk may make a start faster, and must change nothing else."""

import sys

import pytest

from falderal_langs.regscheme import cache


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "package"
    (folder / "prelude").mkdir(parents=True)
    (folder / "prelude/core.scm").write_text("(define x 1)")
    monkeypatch.setattr(cache, "_PACKAGE", folder)
    monkeypatch.setattr(cache, "_sources_hash", cache._sources_hash.__wrapped__)
    monkeypatch.setattr(sys, "pycache_prefix", None)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user"))
    return folder


def offer(value):
    return cache.cached("thing", lambda: value)


def test_an_entry_serves_until_a_source_changes(package):
    assert [offer("first"), offer("second")] == ["first", "first"]
    (package / "prelude/core.scm").write_text("(define x 2)")
    assert [offer("third"), offer("fourth")] == ["third", "third"]
    assert len(list(package.glob("__pycache__/*"))) == 1


@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[:-1] + b"X"])
def test_a_damaged_entry_is_built_again(package, damage):
    offer("first")
    [path] = package.glob("__pycache__/*")
    path.write_bytes(damage(path.read_bytes()))
    assert [offer("second"), offer("third")] == ["second", "second"]


def test_the_users_cache_serves_where_the_package_cannot_be_written(package):
    (package / "__pycache__").write_text("not a folder")
    assert [offer("first"), offer("second")] == ["first", "first"]


def test_nowhere_to_write_is_no_error(package):
    (package / "__pycache__").write_text("not a folder")
    (package.parent / "user").write_text("not a folder")
    assert [offer("first"), offer("second")] == ["first", "second"]
