"""The Java virtual machine that MPXJ runs in. A process can start only one, and only once."""

import threading
from typing import Any

from tautplan.errors import InputError, import_extra

# Without a logger of its own, Log4j complains on standard output, where results go.
_QUIET = (
    "-Dlog4j2.loggerContextFactory=org.apache.logging.log4j.simple.SimpleLoggerContextFactory",
    "-Dorg.apache.logging.log4j.simplelog.level=OFF",
    "-Djava.awt.headless=true",
)
# One file is read and the process ends, so a quick start counts for more than peak speed.
_QUICK = ("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
_STARTING = threading.Lock()


def java_class(name: str) -> Any:
    """A class of Java or MPXJ, by its full name. Starts Java if need be."""
    purpose = "Reading this kind of file"
    jpype = import_extra("jpype", "mpp", purpose)
    import_extra("mpxj", "mpp", purpose)
    with _STARTING:
        if not jpype.isJVMStarted():
            try:
                jpype.startJVM(*_QUIET, *_QUICK, interrupt=False)
            except (ValueError, OSError, RuntimeError, jpype.JVMNotSupportedException) as error:
                raise InputError(
                    f"{purpose} needs Java, which could not be started. Install Java 11 or later and set "
                    "JAVA_HOME to it, or save the plan as MS Project XML, which needs no Java."
                ) from error
            system = jpype.JClass("java.lang.System")
            system.setOut(system.err)
    return jpype.JClass(name)
