"""The same program, handed in as a Python file."""

Product = """
00 read  r1
01 read  r2
02 setn  r3 0
03 jeqzn r1 07
04 add   r3 r3 r2
05 addn  r1 -1
06 jumpn 03
07 write r3
08 halt
"""
