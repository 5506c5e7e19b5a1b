"""These tests start no other process on their own workspaces, which can therefore stay open."""

import pytest


@pytest.fixture
def workspace(workspace):
    yield workspace.keep_open()
    workspace.close()


@pytest.fixture
def small(small):
    yield small.keep_open()
    small.close()
