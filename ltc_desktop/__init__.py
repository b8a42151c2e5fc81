"""The LTC Desktop application: its window and its command line. All of it is internal."""
