"""`python -m finefocus.workflow ACTION`."""

import sys

from finefocus.workflow.actions import main

sys.exit(main(sys.argv[1:]))
