"""The notebooks run, and what is committed is what they show."""

import re
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def execute(notebook, folder):
    # With no folders to search, the only kernel is that of this interpreter.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=600, resources={"metadata": {"path": folder}})
    return client.execute(cleanup_kc=True)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def findings(notebook):
    """Each cell's kinds of output, its verdicts, and its numbers of 12 digits or more."""
    found = []
    for cell in code_cells(notebook):
        data = [output.get("data", {"stream": ""}) for output in cell.outputs]
        text = "".join(each.get("text/markdown", "") for each in data)
        facts = re.findall(r"\b(?:proved|agrees|refuted|undecided)\b|\d+\.\d{11,}", text)
        found.append(({kind for each in data for kind in each}, facts))
    return found


@each_notebook
def test_a_notebook_gives_its_committed_results(path, tmp_path):
    committed = nbformat.read(path, as_version=4)
    assert findings(execute(nbformat.read(path, as_version=4), tmp_path)) == findings(committed)


@each_notebook
def test_a_notebook_is_committed_executed_and_small(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = code_cells(notebook)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not [cell.metadata for cell in cells if cell.metadata]
    assert not [output for cell in cells for output in cell.outputs if output.get("name") == "stderr"]
    assert path.stat().st_size < 150_000


def test_every_paper_has_a_notebook():
    papers = {path.stem for path in (FOLDER.parent / "derivations").glob("[!_]*.py")}
    assert papers | {"tour", "extending"} == {path.stem for path in NOTEBOOKS}


def test_the_time_limit_works_inside_jupyter(tmp_path):
    sources = [
        "import sys\nprint(sys.prefix)",
        "from symmaint.algebra import within\n"
        "def forever():\n    while True:\n        pass\n"
        "print(within(0.05, forever, default='stopped'))",
        "print(within(60, sum, [1, 2]))",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    printed = ["".join(output.text for output in cell.outputs) for cell in execute(notebook, tmp_path).cells]
    assert [text.strip() for text in printed] == [sys.prefix, "stopped", "3"]
