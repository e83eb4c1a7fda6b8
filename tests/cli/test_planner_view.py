from pathlib import Path

from tests.command_line import lsopt, result

BAKERY = Path(__file__).parents[2] / "examples" / "bakery.xlsx"


def test_a_run_tells_of_undelivered_demand_prices_and_notes(tmp_path):
    arguments = (f"instance={BAKERY}", "algo=mip", "tlim=600", "hydra.run.dir=run")
    done = lsopt(tmp_path, *arguments)
    assert "1,090 units are never delivered" in done.stdout and "deliver_all=true" in done.stdout
    assert "An hour saves up to" in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")

    done = lsopt(tmp_path, *arguments, "deliver_all=true", "gap=0.5")
    [note] = result(tmp_path / "run")["notes"]
    assert f"Note: {note}" in done.stderr
    assert "never delivered" not in done.stdout
