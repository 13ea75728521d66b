"""`python -m elasp` is the `elasp` command."""

from __future__ import annotations

from elasp.cli import main

if __name__ == "__main__":
    main()
