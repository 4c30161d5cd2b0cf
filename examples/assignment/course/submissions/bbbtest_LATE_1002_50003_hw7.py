Power = """
0 read  r1
1 read  r2
2 setn  r3 1
3 jeqzn r2 7
4 mul   r3 r3 r1
5 addn  r2 -1
6 jumpn 3
7 write r3
8 halt
"""

Fibonacci = """
0 read  r1        # how many
1 setn  r2 1      # the one before
2 jeqzn r1 9      # all written?
3 add   r4 r2 r3  # the next
4 copy  r2 r3     # move on
5 copy  r3 r4     # move on
6 write r2        # one more
7 addn  r1 -1     # count it
8 jumpn 2         # again
9 halt
"""
