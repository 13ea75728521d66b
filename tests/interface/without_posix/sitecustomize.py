"""Takes from elasp what only POSIX has, in each Python that has this folder on its path.

The standard library and other packages keep it all, since they have code of their own for other
systems. elasp is also made to ground every program in a worker process.
"""

import builtins
import multiprocessing
import os
import select
import signal
import sys
import time
import warnings
from importlib.util import find_spec
from types import ModuleType

PACKAGE = os.path.dirname(find_spec("elasp").origin) + os.sep
POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}

# What elasp may use of the modules that are only partly portable. `os.getppid` and `select.select`
# exist on Windows, but the first goes on naming a dead parent, and the second takes no pipes.
PORTABLE = {
    os: """PathLike W_OK _exit access chmod cpu_count curdir environ fsdecode fsencode fspath fsync
        getcwd getpid listdir makedirs name path pathsep replace sep stat times unlink urandom""",
    select: "",
    signal: "SIGINT SIGTERM SIG_DFL SIG_IGN default_int_handler getsignal signal",
    time: "monotonic perf_counter process_time sleep strftime time",
}


def is_asked_by_elasp():
    return sys._getframe(2).f_code.co_filename.startswith(PACKAGE)


def restrict(module, allowed):
    class Restricted(ModuleType):
        def __getattribute__(self, name):
            if name not in allowed and not name.startswith("__") and is_asked_by_elasp():
                raise AttributeError(f"{module.__name__}.{name} is not known to be portable")
            return super().__getattribute__(name)

    module.__class__ = Restricted


def portable_import(name, *arguments, original=builtins.__import__, **options):
    if name in POSIX_MODULES and is_asked_by_elasp():
        raise ModuleNotFoundError(f"Only POSIX has {name}")
    return original(name, *arguments, **options)


for module, names in PORTABLE.items():
    restrict(module, set(names.split()))
builtins.__import__ = portable_import
multiprocessing.set_start_method("spawn")
warnings.filterwarnings("ignore", category=EncodingWarning)
warnings.filterwarnings("error", category=EncodingWarning, module="elasp")

if not any(argument.endswith("backend.py") for argument in sys.orig_argv):
    from elasp.asp import Solver

    def in_a_worker(self, *arguments, original=Solver.__init__, **options):
        original(self, *arguments, **options | {"may_explode": True})

    Solver.__init__ = in_a_worker
