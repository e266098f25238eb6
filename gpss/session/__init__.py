"""One model being run. The API, the command line and the studio all drive the engine through it."""

from gpss.session.finished import Results
from gpss.session.listener import Listener
from gpss.session.running import Session

__all__ = ["Listener", "Results", "Session"]
