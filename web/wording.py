"""The solver's remedies name keys and flags. Here are the page's own, for those it can meet."""

from ..support.messages import Message


def for_the_page(text: str) -> str:
    if not isinstance(text, Message):
        return text
    values = {
        name: for_the_page(value) if isinstance(value, str) else value
        for name, value in text.values.items()
    }
    return _reworded(text.template, values) or Message(text.template, **values)


def _reworded(template: str, values: dict[str, object]) -> Message | None:
    begins = template.startswith
    if begins(("'{text}' is not arithmetic.", "'{name}' is not in [parameters].")):
        return Message("type a number.")
    if begins("'{text}' has a decimal comma."):
        return Message("the comma in '{text}' is unclear. Write 1500, or 1.5.", **values)
    if begins("{value:g} is not positive."):
        return Message("{value:g} is not above zero, as it must be.", **values)
    if begins("boundaries.{name}: starting at {place}, it touches no outline."):
        return Message(
            "boundaries.{name}: it has no edge left at {place}. Click an edge and give it this "
            "condition, or remove the boundary with ×.",
            **values,
        )
    if begins("No block covers the enclosed gap"):
        return Message(
            "No region covers the gap at {place}, of {area:.3g} {units}². It is treated as a hole.",
            **values,
        )
    if begins("The drawing states no units"):
        return Message(
            "The drawing states no units. It was opened in {units}, which made it {size}. If that "
            "is wrong, change 'Coordinates are in'.",
            **values,
        )
    if "--max-nodes" in template and "cap" in values:
        return Message(
            "It needs more than the workbench's {cap} nodes. Download the model, and use "
            "'coldbridge solve'.",
            **values,
        )
    return None
