"""The notebooks run, and what is stored in them reads well on a code host."""

import json
import re
import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(path.name for path in FOLDER.glob("*.ipynb"))
NEEDS = {
    "2-iran-and-isfahan.ipynb": "native/wmo_normals_9120_TSUN.csv",
    "5-typical-year.ipynb": "series/de_bilt_hourly.csv.gz",
}
PRIVATE_NAME = re.compile(r"(\.|import |from )_[a-zA-Z]")
MACHINE_TRACE = re.compile(r"\.py:\d+|site-packages|(?<![\w<²%°])/\w+/\w+|[A-Z]:\\|\d\d:\d\d:\d\d| at 0x")


def stored(name):
    return json.loads((FOLDER / name).read_text(encoding="utf-8"))


def code_cells(notebook):
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell["outputs"]]


def count_pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def failures(notebook):
    return [out for out in outputs(notebook) if out["output_type"] == "error" or out.get("name") == "stderr"]


@pytest.fixture
def execute(tmp_path, tables, monkeypatch):
    """Run a notebook in a copy that holds only the notebooks and the bundled tables."""
    import nbclient
    import nbformat

    copy = shutil.copytree(FOLDER, tmp_path / "notebooks", ignore=shutil.ignore_patterns("out"))
    shutil.copytree(tables, tmp_path / "data" / "tables")

    def run(name, data):
        monkeypatch.setenv("SOLARGRID_DATA", str(data))
        notebook = nbformat.read(copy / name, as_version=4)
        return nbclient.execute(notebook, cwd=str(copy), timeout=300)

    return run


def test_the_index_links_every_notebook():
    index = (FOLDER / "README.md").read_text(encoding="utf-8")
    assert re.findall(r"\]\((\S+\.ipynb)\)", index) == NOTEBOOKS
    assert set(NEEDS) < set(NOTEBOOKS)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_stored_notebook_is_one_clean_run_with_pictures(name):
    notebook = stored(name)
    counts = [cell["execution_count"] for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert not failures(notebook)
    assert count_pictures(notebook) >= 2
    assert (FOLDER / name).stat().st_size < 700_000
    for output in outputs(notebook):
        text = "".join(output.get("text") or output["data"]["text/plain"])
        assert not MACHINE_TRACE.search(text), text


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_uses_no_private_name(name):
    for cell in code_cells(stored(name)):
        source = "".join(cell["source"])
        assert not PRIVATE_NAME.search(source), source


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_runs(name, execute, shared, tmp_path):
    data = shared(NEEDS[name]).parents[1] if name in NEEDS else tmp_path / "absent"
    notebook = execute(name, data)
    assert count_pictures(notebook) == count_pictures(stored(name))
    assert any((tmp_path / "notebooks" / "out").iterdir())


@pytest.mark.slow
def test_an_absent_file_stops_the_notebook_with_advice(execute, tmp_path):
    from nbclient.exceptions import CellExecutionError

    with pytest.raises(CellExecutionError, match=r"de_bilt_hourly\.csv\.gz is absent"):
        execute("5-typical-year.ipynb", tmp_path / "absent")
