"""``python -m solargrid``, for systems where the ``solargrid`` script is not on the path."""

from solargrid._cli.main import main

if __name__ == "__main__":
    main()
