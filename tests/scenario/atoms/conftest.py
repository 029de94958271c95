collect_ignore = ["make_table.py"]  # it needs ARC, which the tests do not
