"""`python -m pace` is the `pace` command."""

from pace.cli import main

main()
