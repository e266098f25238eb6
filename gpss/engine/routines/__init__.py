"""The seldom-used parts of the language, which are not compiled."""
