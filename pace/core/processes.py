"""What worker processes share."""

import multiprocessing
import os
import signal
import threading


def end_with_parent() -> None:
    """However the parent ends, its worker follows. Ctrl-C is for the parent to handle."""
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=follow, daemon=True).start()
