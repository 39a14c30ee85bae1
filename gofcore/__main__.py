from gofcore.cli import main

raise SystemExit(main())
