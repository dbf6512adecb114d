"""Sets the stored tables against one another, to catch a file that reads well and means something else.

The units and times of publishers' files are fixed by their formats, so those are not doubted.
"""
