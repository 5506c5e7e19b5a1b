"""The `spanwise` command. Each command imports what it needs, so that the quick ones stay quick."""

import atexit
import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from warehouse.errors import SpanwiseError

app = typer.Typer(
    help="Turns bridge inspections, floods and earthquakes into a ranked, budgeted plan.",
    epilog="Exit codes: 0 done; 1 failure; 2 bad command or settings; 3 the data gate stopped "
    "the run; 4 the workspace is busy.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The workspace.")]
RunId = Annotated[str, typer.Argument(help="A published run, as `status` lists them.")]
InboxFile = Annotated[str, typer.Argument(help="The file's name in the inbox.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Show Prefect's log.")]


@app.command()
def demo(
    folder: Folder = Path("spanwise-demo"),
    bridges: Annotated[int, typer.Option(min=50, help="The size of the agency.")] = 1000,
    annual: Annotated[bool, typer.Option("--annual", help="Run the annual flow.")] = False,
    verbose: Verbose = False,
) -> None:
    """Make a synthetic agency and run everything on it, offline."""
    from tasks.demo import make_demo
    from warehouse.workspace import Workspace

    make_demo(Workspace(folder.expanduser().resolve()), bridges)
    run(folder, annual, verbose)


@app.command()
def init(folder: Folder) -> None:
    """Make a workspace."""
    from tasks.terminal.console import say
    from tasks.workspaces import make_workspace

    workspace = make_workspace(folder)
    say(f"Put your files in {workspace.inbox} and your budget in {workspace.settings_file}.")
    say(f"Then: spanwise run {folder}")


@app.command()
def run(
    folder: Folder,
    annual: Annotated[
        bool, typer.Option("--annual", help="Redo everything, with the full searches and studies.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Load the inbox, bring the plan up to date and publish it."""
    from flows.launch import run_once
    from tasks.terminal.run_summary import show_run

    show_run(run_once(folder, annual, verbose))


@app.command()
def fetch(
    folder: Folder,
    state: Annotated[
        list[str] | None, typer.Option(help="A US state, such as MD. May be repeated.")
    ] = None,
    years: Annotated[str | None, typer.Option(help="NBI years, such as 2010-2025.")] = None,
) -> None:
    """Download public inspections, river flows and earthquakes into the inbox."""
    from tasks.fetch import fetch_inputs
    from tasks.terminal.console import progress, say
    from tasks.workspaces import open_workspace
    from warehouse.lock import hold

    workspace, settings = open_workspace(folder)
    with hold(workspace, "spanwise fetch"), progress():
        outcome = fetch_inputs(workspace, settings, state, years)
    say("\n".join(f"Downloaded {name}" for name in outcome.downloaded) or "Nothing was downloaded.")
    if outcome.failed:
        raise SpanwiseError("\n".join(outcome.failed))


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="An input file.")],
    workspace: Annotated[
        Path | None,
        typer.Option(help="Use this workspace's mappings. Default: the one that holds the file."),
    ] = None,
) -> None:
    """Show how a file is read, and draft a mapping for one that is not known."""
    from tasks.inspect_file import describe_file
    from tasks.terminal.console import say
    from tasks.workspaces import open_workspace, settings_around

    say(describe_file(file, open_workspace(workspace)[1] if workspace else settings_around(file)))


@app.command()
def withdraw(folder: Folder, file: InboxFile) -> None:
    """Leave a loaded file out of the next plan."""
    from tasks.ingest.withdrawal import withdraw_file
    from tasks.terminal.console import say
    from tasks.workspaces import open_workspace

    say(withdraw_file(*open_workspace(folder), file))


@app.command()
def restore(folder: Folder, file: InboxFile) -> None:
    """Use a withdrawn file again."""
    from tasks.ingest.withdrawal import restore_file
    from tasks.terminal.console import say
    from tasks.workspaces import open_workspace

    say(restore_file(*open_workspace(folder), file))


@app.command()
def serve(folder: Folder) -> None:
    """Run the nightly and annual schedules until interrupted."""
    from flows.serve import serve_schedules
    from tasks.workspaces import open_workspace

    workspace, settings = open_workspace(folder)
    serve_schedules(workspace, settings.schedule)


@app.command()
def status(
    folder: Folder,
    as_json: Annotated[bool, typer.Option("--json", help="For monitoring.")] = False,
) -> None:
    """Show the plan's age, the sources and the rows set aside. Exits 1 when the plan is stale."""
    from tasks.health import check_health
    from tasks.terminal.run_summary import show_health
    from tasks.workspaces import open_workspace

    health = check_health(*open_workspace(folder))
    if as_json:
        print(health.to_json())
    else:
        show_health(health)
    raise typer.Exit(1 if health.stale_because else 0)


@app.command()
def explain(
    folder: Folder,
    bridge_id: Annotated[str, typer.Argument(help="Such as 24-100000030123010.")],
    html: Annotated[
        Path | None, typer.Option(dir_okay=False, help="Also write it as a page, with charts.")
    ] = None,
) -> None:
    """Show one bridge's history, forecast, risks and options, and why it is funded or not."""
    from tasks.report.bridge_facts import find_bridge
    from tasks.terminal.console import say
    from tasks.terminal.explanation import show_bridge
    from tasks.workspaces import existing_workspace
    from warehouse.publishing.feed import open_feed

    with open_feed(existing_workspace(folder).latest) as feed:
        found = find_bridge(feed, bridge_id)
        show_bridge(feed, found)
        if html:
            from tasks.report.page import write_bridge_page

            write_bridge_page(feed, html, found)
            say(f"\nThe page is {html}")
        else:
            say("\nAdd --html FILE for a page with charts.")


@app.command()
def sql(
    folder: Folder,
    query: Annotated[str, typer.Argument(help='Such as "FROM ranked_plan LIMIT 5".')],
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV, for programs.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Query the published marts, read-only."""
    from tasks.terminal.query import show_query
    from tasks.workspaces import existing_workspace

    form = "json" if as_json else "csv" if as_csv else "table"
    show_query(existing_workspace(folder), query, form)


@app.command()
def rollback(folder: Folder, run_id: RunId) -> None:
    """Put an earlier run's plan back in force."""
    from tasks.publish.revision import roll_back
    from tasks.terminal.console import say
    from tasks.workspaces import open_workspace

    roll_back(*open_workspace(folder), run_id)
    say(f"Run {run_id} is in force. It stands until a later run has new results.")


@app.command()
def pin(
    folder: Folder,
    run_id: RunId,
    undo: Annotated[bool, typer.Option("--undo", help="Let the run expire again.")] = False,
) -> None:
    """Keep a run for good, as the adopted plan."""
    from tasks.publish.revision import pin_run
    from tasks.terminal.console import say
    from tasks.workspaces import open_workspace

    workspace, settings = open_workspace(folder)
    pin_run(workspace, settings, run_id, pinned=not undo)
    say(f"Run {run_id} is {'no longer pinned' if undo else 'pinned'}.")


def main() -> None:
    # Or Python spends seconds at exit on collecting the libraries' objects.
    atexit.register(gc.freeze)
    try:
        app()
    except Exception as error:
        from tasks.terminal.failure import report_failure

        sys.exit(report_failure(error))


if __name__ == "__main__":
    main()
