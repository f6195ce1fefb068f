"""The `certify` command: one thin module a subcommand, each importing its work when run."""
