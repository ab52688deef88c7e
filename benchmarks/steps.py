"""The error of each mesh step over all 20 variants."""

import json
from statistics import median

from .timing import process


def main() -> None:
    answer = json.loads(process("coldbridge", "steps", "--json", *map(str, range(1, 21))))
    groups: dict[str, list[dict[str, float]]] = {}
    for row in answer["rows"]:
        groups.setdefault("student" if row["student"] else f"{row['step']:g}", []).append(row)
    print("| step, m | nodes | error, K | worst error, K | order | flow order | seconds |")
    for step, rows in groups.items():
        middle = {
            key: "–" if rows[0][key] is None else f"{median(row[key] for row in rows):{form}}"
            for key, form in [
                ("nodes", ".0f"),
                ("error", ".2g"),
                ("order", ".1f"),
                ("heat_flow_order", ".1f"),
                ("seconds", ".3f"),
            ]
        }
        cells = [step, *middle.values()]
        cells.insert(3, f"{max(row['error'] for row in rows):.2g}")
        print("|", " | ".join(cells), "|")
