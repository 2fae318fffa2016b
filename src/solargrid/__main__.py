"""``python -m solargrid``, for when the scripts folder is not on the PATH."""

from solargrid._cli.main import main

if __name__ == "__main__":
    main()
