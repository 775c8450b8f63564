"""`python -m batten`."""

import sys

from batten.cli import main

if __name__ == "__main__":
    sys.exit(main())
