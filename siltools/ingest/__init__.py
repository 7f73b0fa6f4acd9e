"""From a project's files to typed rows, in three steps with a plain value between them.

bytes --opening--> grids --recognising--> layout --extracting--> rows, and each cell's fate
"""
