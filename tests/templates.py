"""Every Message template in the source, for checking the catalogues against."""

import ast
from pathlib import Path

ROOT = Path(__file__).parent.parent
FOLDERS = (
    *("api", "support", "fem", "physics", "geometry", "model"),
    *("variants", "labs", "report", "cli", "web"),
)
    "api",
    "support",
    "fem",
    "physics",
    "geometry",
    "model",
    "variants",
    "labs",
    "report",
    "cli",
    "web",
]


def templates(paths=None):
    """Template: the file where it first stands."""
    found = {}
    for path in paths or [p for name in FOLDERS for p in sorted((ROOT / name).rglob("*.py"))]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message":
                first = node.args[0]
                if isinstance(first, ast.Constant):
                    found.setdefault(first.value, path)
    return found
