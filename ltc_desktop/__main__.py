"""`python -m ltc_desktop` opens the window."""

from ltc_desktop.launch import main

raise SystemExit(main())
