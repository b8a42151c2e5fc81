from ltc_desktop.cli.main import main

raise SystemExit(main())
