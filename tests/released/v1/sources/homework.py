"""Two programs."""

Double = """
0 read r1
1 add r1 r1 r1
2 write r1
3 halt
"""

Echo = "0 read r1\n1 write r1\n2 halt\n"

# RunThis = Echo
RunThis = Double
