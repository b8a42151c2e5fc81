"""The bundle's windowed program."""

from ltc_desktop.launch import main

raise SystemExit(main())
