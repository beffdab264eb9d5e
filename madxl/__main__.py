import sys

from madxl.cli import main

sys.exit(main())
