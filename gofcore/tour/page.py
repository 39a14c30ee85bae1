"""The tour's markup, style and script, and one offline page made of them."""

import json
import re
from collections.abc import Iterable
from functools import cache
from html import escape
from importlib.resources import files
from typing import Any

_MODULES = (
    *("geometry", "indices", "model", "surface", "cloud", "dial", "lines", "list", "legend"),
    *("gauge", "pursuit", "explorer"),
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


@cache
def asset(name: str) -> str:
    return files(__package__).joinpath("static", name).read_text("utf-8")


def style() -> str:
    return "".join(asset(f"{name}.css") for name in ("explorer", "gauge", "layout"))


def script() -> str:
    """The modules as one, which defines ``Explorer``. They import only from each other."""
    joined = "\n".join(asset(f"{name}.js") for name in _MODULES)
    return re.sub(r"(?m)^import [^;]*;\n|^export ", "", joined)


def offline_page(title: str, headline: str, remarks: Iterable[str], payload: dict[str, Any]) -> str:
    inert = json.dumps(payload, allow_nan=False).replace("<", "\\u003c")
    paragraphs = "".join(f'<p class="remark">{escape(each)}</p>' for each in remarks)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>{asset("offline.css")}{style()}</style>
</head>
<body>
<h1>{escape(headline)}</h1>
{asset("explorer.html")}
{paragraphs}
<script type="application/json" id="sample">{inert}</script>
<script type="module">
{script()}
const root = document.querySelector(".explorer");
root.explorer = new Explorer(root);
root.explorer.show(JSON.parse(document.getElementById("sample").textContent));
</script>
</body>
</html>
"""
