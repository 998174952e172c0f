"""The outside programs that read a report: TeX and a browser."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

# Loads the report in a frame, works its filter as a reader would, and writes down what is then to be seen.
READER = """<iframe src="%s" width="900" height="700"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, seen = {};
  const all = query => [...page.querySelectorAll(query)];
  const visible = query => all(query).filter(each => each.checkVisibility());
  const facts = {
    text: page.body.innerText,
    headings: visible("h2").map(each => each.innerText),
    tags: [...new Set(all("*").map(each => each.localName))],
    figures: [...page.images].filter(each => each.naturalWidth > 0).length,
    too_wide: visible("html, .equation, .table").filter(box => box.scrollWidth > box.clientWidth + 1).length,
    lost_glyphs: all("use").filter(each => !page.getElementById(each.href.baseVal.slice(1))).length,
  };
  for (const label of page.querySelectorAll("#filter label")) {
    label.click();
    seen[label.innerText] = visible("[data-verdict]").map(each => each.dataset.verdict);
  }
  document.querySelector("pre").innerText = JSON.stringify({...facts, seen});
};
</script>"""
QUIET = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync"


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"needs {names[0]}")


@pytest.fixture
def typeset():
    """Compile a .tex file, which must give no error, and return TeX's complaints about the lines."""

    def typeset(path):
        command = [program("pdflatex"), "-no-shell-escape", "-interaction=nonstopmode", path.name]
        done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, re.findall(r"^!.*\n.*", done.stdout, re.MULTILINE)
        log = path.with_suffix(".log").read_text(errors="replace")
        return re.findall(r"^(?:Overfull \\hbox|Formula shrunk|Missing character).*", log, re.MULTILINE)

    return typeset


@pytest.fixture
def pdf_text():
    def pdf_text(path):
        done = subprocess.run([program("pdftotext"), path, "-"], capture_output=True, check=True)
        return " ".join(done.stdout.decode().split())

    return pdf_text


@pytest.fixture
def browse(tmp_path):
    def browse(path):
        reader = tmp_path / "reader.html"
        reader.write_text(READER % path.as_uri())
        command = [program("chromium", "chromium-browser", "google-chrome"), *QUIET.split()]
        command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command += [f"--user-data-dir={tmp_path / 'profile'}", "--allow-file-access-from-files"]
        done = subprocess.run([*command, "--dump-dom", reader.as_uri()], capture_output=True, timeout=300)
        found = re.search(r"<pre>(.+?)</pre>", done.stdout.decode(), re.DOTALL)
        assert found, done.stderr.decode()[-2000:]
        return json.loads(unescape(found[1]))

    return browse
