"""The frames around the HTML page and the LaTeX note."""

from jinja2 import Environment, PackageLoader, StrictUndefined

_ENVIRONMENT = Environment(
    loader=PackageLoader("loopcheck.report.forms", "."),
    undefined=StrictUndefined,
    keep_trailing_newline=True,
    variable_start_string="<<",
    variable_end_string=">>",
    comment_start_string="<#",
    comment_end_string="#>",
    block_start_string="<%",
    block_end_string="%>",
)


def framed(template: str, **parts: str) -> str:
    """A template around parts that are escaped already."""
    return _ENVIRONMENT.get_template(template).render(parts)
