"""Drives a workspace through the pipeline's steps without Prefect."""

import shutil
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock

from tasks.catalogue import ALL_STEPS
from tasks.incremental import is_current, run_step
from tasks.settings.loading import load_settings
from tasks.step import Step
from warehouse import writing
from warehouse.database import connect, open_file
from warehouse.workspace import Workspace

REPOSITORY = Path(__file__).parent.parent
SHARED_DATA = REPOSITORY.parent / "shared" / "data"
SMALL_BRIDGES = 60
QUICK_PLAN = "[plan]\ntarget_gap = 0.05\nbudget_curve = [2]\nsensitivity_runs = 2\n"
QUICK_SETTINGS = """
[simulation]
runs = 200
[studies]
nightly_bridges = 2
annual_bridges = 3
[network]
population = 20
nightly_generations = 4
annual_generations = 8
[strategies]
population = 12
generations = 4
girder_bridges = 1
[inspection_interval]
horizon_years = 100
longest_interval_years = 20
[monitoring]
retry_delay_s = 0
"""


class Bench:
    """A workspace under test. Test processes take turns on it."""

    def __init__(self, root):
        self.root = root
        self.workspace = Workspace(root)
        self.inbox = self.workspace.inbox
        self.inbox.mkdir(parents=True, exist_ok=True)
        self.lock = FileLock(root.with_suffix(".turn"))
        self._idle_connection = None

    def keep_open(self):
        """Spare each connection the loading of the warehouse. This shuts other processes out."""
        self._idle_connection = open_file(self.workspace.database)
        self._idle_connection.execute("PRAGMA disable_checkpoint_on_shutdown")
        return self

    def close(self):
        if self._idle_connection:
            self._idle_connection.close()
            self._idle_connection = None
        return self

    @property
    def settings(self):
        return load_settings(self.workspace)

    def configure(self, toml):
        self.workspace.settings_file.write_text(toml, encoding="utf-8")
        return self

    def reconfigure(self, old, new):
        toml = self.workspace.settings_file.read_text(encoding="utf-8")
        assert old in toml
        return self.configure(toml.replace(old, new))

    def make_small_demo(self):
        from tasks.demo import make_demo

        make_demo(self.workspace, SMALL_BRIDGES)
        self.configure(self.workspace.settings_file.read_text() + QUICK_SETTINGS)
        return self.reconfigure("[plan]\n", QUICK_PLAN)

    def add(self, *paths):
        for path in paths:
            shutil.copyfile(path, self.inbox / path.name)
        return self

    @contextmanager
    def connection(self):
        with self.lock, connect(self.workspace) as connection:
            yield connection

    @contextmanager
    def step(self):
        """A step for calling a task's helpers directly."""
        with self.connection() as connection:
            yield Step("test", connection, self.settings)

    def query(self, sql, parameters=None):
        with self.connection() as connection:
            return connection.execute(sql, parameters).df()

    def value(self, sql, parameters=None):
        return self.query(sql, parameters).iloc[0, 0]

    def fill(self, table, rows):
        with self.connection() as connection:
            writing.replace(connection, table, rows)
        return self

    def ingest(self):
        from tasks.ingest.run import ingest_inbox

        with self.lock:
            ingest_inbox(self.workspace, self.settings)
        return self

    def run(self, *names, annual=False):
        """Bring these steps or subjects up to date. Returns the steps that had to be redone."""
        redone = []
        settings = self.settings
        with self.connection() as connection:
            for step in (step for name in names for step in steps_named(name)):
                if annual or not is_current(connection, step, settings):
                    run_step(connection, step, settings, "test" if annual else None)
                    redone.append(step)
        return redone

    def through(self, name=ALL_STEPS[-1]):
        """Ingest, then run everything up to and including this step or subject."""
        self.ingest().run(*ALL_STEPS[: ALL_STEPS.index(steps_named(name)[-1]) + 1])
        return self

    def publish(self):
        """A whole nightly run. Returns its summary."""
        from tasks.publish.publication import publish_if_changed
        from tasks.run import open_run

        with open_run(self.root, "nightly") as run:
            self.through()
            publish_if_changed(run)
        return run.summary

    def feed(self, sql, parameters=None):
        from warehouse.publishing.feed import open_feed

        with open_feed(self.workspace.latest) as feed:
            return feed.execute(sql, parameters).df()

    def copy_to(self, root):
        """A private copy, for a test that changes inputs or settings."""
        with self.lock:
            if self._idle_connection:
                self._idle_connection.execute("CHECKPOINT")
            shutil.copytree(self.root, root, symlinks=True)
        return Bench(root).keep_open() if self._idle_connection else Bench(root)


class SharedBench(Bench):
    """Its inputs never change, so a step that was once up to date stays so."""

    def __init__(self, root):
        super().__init__(root)
        self._steps_done = 0

    def through(self, name=ALL_STEPS[-1]):
        wanted = ALL_STEPS.index(steps_named(name)[-1]) + 1
        if wanted > self._steps_done:
            self.ingest().run(*ALL_STEPS[self._steps_done : wanted])
            self._steps_done = wanted
        return self


def steps_named(name):
    steps = [step for step in ALL_STEPS if name in (step, step.partition(".")[0])]
    assert steps, f"no step or subject is called {name}"
    return steps
