"""The answers of `debug` and `explain`, and their reports.

`running` drives the searches of `elasp.debug`, and gives `Conflicts` or `Justifications`. What is
found becomes a list of sections, in `diagnosis_report` or `explanation_report`. `sections` lays
those out as text or Markdown, and `page` as HTML.
"""

from elasp.results.debugging.running import Listener, Printer, debug, explain

__all__ = ["Listener", "Printer", "debug", "explain"]
