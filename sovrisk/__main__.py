from sovrisk.cli.app import main

raise SystemExit(main())
