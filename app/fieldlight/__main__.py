import sys

from fieldlight.cli.main import main

sys.exit(main())
