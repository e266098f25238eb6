rules:
  unpinned-uses:
    config:
      policies:
        # The actions of GitHub and of the Python Packaging Authority are followed by their tags.
        actions/*: ref-pin
        pypa/*: ref-pin
