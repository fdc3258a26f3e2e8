"""The forms that edit the project."""
