"""`python -m toyvm`, which works where pip's folder for commands is not on the path."""

from toyvm._commands import hand_over

if __name__ == "__main__":
    hand_over("toyvm")
