from mfa.cli import main

raise SystemExit(main())
