"""`python -m parserstats` is the `parserstats` command."""

from ._cli import main

if __name__ == "__main__":
    main()
