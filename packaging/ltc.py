"""The bundle's console program."""

from ltc_desktop.cli.main import main

raise SystemExit(main())
