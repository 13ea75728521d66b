"""Checks on what callers pass from Python, so that a wrong value is an `InputError`."""

from __future__ import annotations

from numbers import Integral, Real

from elasp.errors import InputError


def require_seconds(timeout: object) -> None:
    """Raise `InputError` unless `timeout` is None or a number that is not negative."""
    if timeout is not None and (not isinstance(timeout, Real) or not float(timeout) >= 0):
        raise InputError(f"The timeout is {timeout!r}", cure="Give a number of seconds, or None")


def require_count(name: str, value: object, least: int) -> None:
    """Raise `InputError` unless the argument called `name` is a whole number, `least` or more."""
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}", cure=f"Give a whole number, {least} or more")


def require_executor(executor: object) -> None:
    """Raise `InputError` unless `executor` is None or has an Executor's method `submit`."""
    if executor is not None and not hasattr(executor, "submit"):
        cure = "Give a concurrent.futures.Executor, or None"
        raise InputError(f"The executor is {executor!r}", cure=cure)
