"""`python -m fem` is the `quayfem` command, for when pip's scripts are not on the PATH."""

from fem.cli import main

if __name__ == "__main__":
    main()
