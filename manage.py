#!/usr/bin/env python
"""Django's commands. `typeapproval manage` is the same."""

import sys

from typeapproval.cli.manage import main

if __name__ == "__main__":
    main(sys.argv[1:])
