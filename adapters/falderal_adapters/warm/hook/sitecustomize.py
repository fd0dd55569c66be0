"""Python imports this at start-up, from PYTHONPATH. It must parse in any version, even 2."""

import os
import sys

if sys.hexversion < 0x03080000:
    os.write(1, b"refused it needs Python 3.8 or later\n")
    os._exit(1)

__import__("falderal_fork_server").install()

# Make way for the installation's own sitecustomize. If it has none, Python ignores the error.
del sys.modules["sitecustomize"]
__import__("sitecustomize")
