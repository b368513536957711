import sys

from typeapproval.cli import main

sys.exit(main())
