"""`python -m symmaint`."""

from symmaint.cli import main

if __name__ == "__main__":
    main()
