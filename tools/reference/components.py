"""The page on the ledger's services and components, with their Spanish names."""

from cuadre.core.components import components
from cuadre.core.services import services
from tools.reference.markdown import markdown_table

_OPENING = """\
# Services and components

<!-- Written by `python -m tools.generate` from the seed `services` and assets/components.toml. -->

Each line of the ledger has one service and one component. [Rules](rules.md) gives their formulas.
"""


def components_page() -> str:
    parts = [_OPENING]
    for service in services().values():
        own = [component for component in components().values() if component.service == service.code]
        rows = [(f"`{component.code}`", component.name, component.name_es) for component in own]
        parts.append(f"## {service.name}\n\nThe service `{service.code}`. In Spanish: {service.name_es}.\n")
        parts.append(markdown_table(("component", "name", "in Spanish"), rows) + "\n")
    return "\n".join(parts)
