"""Starting Jupyter's kernel for a notebook that the workbench runs: a stage, or homework."""

import os
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

# A socket's path may have 104 bytes on macOS and 108 on Linux, and Jupyter adds a suffix.
_LONGEST_SOCKET_PATH = 96


def kernel_manager_class(private: Path) -> type[AsyncKernelManager]:
    """A manager that keeps its files in `private`. It is a class, since papermill asks for one."""

    class ThisPython(AsyncKernelManager):
        """Starts our own interpreter, whatever kernel the user has installed as "python3"."""

        def __init__(self, **options: Any) -> None:
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)
            self.connection_file = str(private / "kernel.json")
            # Sockets in the folder, which no other user can reach; or else Jupyter's loopback.
            sockets = str(private / "k")
            if os.name == "posix" and len(os.fsencode(sockets)) <= _LONGEST_SOCKET_PATH:
                self.transport, self.ip = "ipc", sockets

    return ThisPython
